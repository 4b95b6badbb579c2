// Wildcards that no shell has expanded: those of Windows, of a quoted operand, and of a call from Python.
import { hasWildcard, isPresent } from "../disk/files.ts";
import { UsageError } from "../errors.ts";
import { listSome, plural } from "../text.ts";

/** The paths that a pattern matches. The name of a file that exists is no pattern, and matches none. */
async function matchesOf(pattern: string): Promise<string[]> {
  if (!hasWildcard(pattern) || isPresent(pattern)) return [];
  const { pathsMatching } = await import("../disk/wildcards.ts");
  return await pathsMatching(pattern);
}

/** A pattern that matches nothing stays as it is, and is later reported as a missing file. */
export async function expandPaths(words: readonly string[]): Promise<string[]> {
  const expanded: string[][] = [];
  for (const word of words) {
    const matches = await matchesOf(word);
    expanded.push(matches.length ? matches : [word]);
  }
  return expanded.flat();
}

/** For an operand that must be one path. */
export async function expandPath(word: string): Promise<string> {
  const paths = await expandPaths([word]);
  if (paths.length === 1) return paths[0];
  throw new UsageError(
    `${word} matches ${plural(paths.length, "path")}: ${listSome(paths, 3)}`,
    "name the one that you mean",
  );
}

/**
 * For operands that may be `name=path`, where each match gets the name. The whole word is tried first, as a shell
 * would try it, because `year=*` may mean the folders of partitions.
 */
export async function expandNamedPaths(words: readonly string[]): Promise<string[]> {
  const expanded: string[][] = [];
  for (const word of await expandPaths(words)) {
    const [, name, pattern] = /^([^=]+)=(.+)$/s.exec(word) ?? [];
    const mayBePattern = pattern !== undefined && hasWildcard(pattern) && !isPresent(word);
    const matches = mayBePattern ? await matchesOf(pattern) : [];
    expanded.push(matches.length ? matches.map((path) => `${name}=${path}`) : [word]);
  }
  return expanded.flat();
}
