// What the operands of `ttv audit` stand for.
import { withoutCompressionSuffix } from "../codecs/list.ts";
import { statOf } from "../disk/files.ts";
import { realName, splitExtension } from "../disk/paths.ts";
import { UsageError } from "../errors.ts";
import type { SplitOptions } from "../finding/audited_splits.ts";

/** Each file's name without its extension or, where two would be equal, its path. */
function namesAfter(paths: string[]): string[] {
  const stems = paths.map((path) => {
    const name = withoutCompressionSuffix(realName(path));
    return statOf(path)?.isDirectory ? name : splitExtension(name).stem;
  });
  return stems.map((stem, i) => stems.indexOf(stem) === stems.lastIndexOf(stem) ? stem : paths[i]);
}

/** A path can hold "=" too, as those of partitions do. */
function asNamed(word: string): [name: string, path: string] | undefined {
  const [, name, path] = /^([^=]+)=(.+)$/s.exec(word) ?? [];
  return path === undefined || (!statOf(path) && statOf(word)) ? undefined : [name, path];
}

/**
 * One path is a manifest or a folder. Otherwise each word is a split, and a repeated name adds a file to it. With
 * --split-column the paths are one table.
 */
export function splitsNamedBy(words: string[], { splitColumn }: SplitOptions): SplitOptions {
  const named = words.map(asNamed);
  if (splitColumn !== undefined && !named.some(Boolean)) return { inputs: words };
  if (words.length === 1 && (!named[0] || words[0].endsWith(".ttv.json"))) return { manifest: words[0] };
  const manifest = words.find((word, i) => !named[i] && word.endsWith(".ttv.json"));
  if (manifest) throw new UsageError(`${manifest} is a manifest, which must be the only operand`);
  const unnamed = namesAfter(words.filter((_, i) => !named[i]));
  const splits = new Map<string, string[]>();
  for (const [name, path] of words.map((word, i) => named[i] ?? [unnamed.shift()!, word])) {
    splits.set(name, [...splits.get(name) ?? [], path]);
  }
  return { splits: [...splits].map(([name, inputs]) => ({ name, inputs })) };
}
