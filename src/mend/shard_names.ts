// Where each file goes: into the folder of its split, under the name that it has.
import type { AuditedFile } from "../finding/audited_files.ts";
import {
  type Compression,
  OUTPUT_CODECS,
  type OutputCodec,
  suffixOf,
  withoutCompressionSuffix,
} from "../codecs/list.ts";
import { folded } from "../disk/files.ts";
import { splitExtension, splitPath } from "../disk/paths.ts";
import { DataError, UsageError } from "../errors.ts";
import type { Dataset } from "../formats/dataset.ts";
import { formatNamed, isOfFolders } from "../formats/list.ts";
import type { Part } from "../formats/parts.ts";
import { inventoryBeside, isShardPath } from "../output/kept_names.ts";
import { partTag } from "../output/layout.ts";
import { isSplitName } from "../strategies/setup/sizes.ts";
import { listSome, quoted } from "../text.ts";

/** The compression of an input if ttv writes that, and else gzip. A zip archive's file is written plain. */
export function codecFor(compression: readonly string[] = []): OutputCodec | undefined {
  const codecs = compression.filter((codec) => codec !== "zip" satisfies Compression);
  return codecs.length ? OUTPUT_CODECS.find((codec) => codec === codecs.at(-1)) ?? "gzip" : undefined;
}

function nameOf({ sources, starts, dialect }: Dataset, input: number, part?: Part): string {
  const { name, size } = sources[input];
  const given = splitExtension(withoutCompressionSuffix(splitPath(starts[input]?.entry ?? name).name));
  const isNameless = size === undefined && !given.extension;
  const { stem, extension } = isNameless
    ? { stem: "data", extension: formatNamed(dialect.format).extension }
    : given;
  const { array = "" } = starts[input] ?? {};
  const own = isSplitName(array) ? array : stem;
  const codec = codecFor(starts[0]?.compression);
  return `${own}${partTag({ part })}${extension && `.${extension}`}${codec ? suffixOf(codec) : ""}`;
}

/** Where two files of a split have one name, all are numbered, so that their order stays too. */
function pathsInSplit(split: string, files: AuditedFile[]): string[][] {
  const pathsWith = (nextPrefix: () => string): string[][] =>
    files.map(({ dataset, part }) =>
      dataset.sources.map((_, input) => {
        const folder = [split, dataset.starts[input]?.partition].filter(Boolean).join("/");
        return `${folder}/${nextPrefix()}${nameOf(dataset, input, part)}`;
      })
    );
  const areDistinct = (paths: string[]): boolean => new Set(paths.map(folded)).size === paths.length;
  const plain = pathsWith(() => "");
  if (areDistinct(plain.flat())) return plain;
  let count = 0;
  const digits = Math.max(4, String(plain.flat().length).length);
  return pathsWith(() => `${String(count++).padStart(digits, "0")}-`);
}

export function holdsSamples({ dataset }: AuditedFile): boolean {
  return isOfFolders(dataset.dialect);
}

/** For each file, the path of each of its inputs, relative to the manifest. */
export function shardPaths(names: string[], files: AuditedFile[]): Map<AuditedFile, string[]> {
  const unfit = names.find((name) => !isSplitName(name));
  if (unfit !== undefined) {
    throw new UsageError(
      `${quoted(unfit)} cannot name a split's folder`,
      "name each split, as in train=PATH",
    );
  }
  const seen = new Set<string>();
  const twin = names.find((name) => seen.size === seen.add(folded(name)).size);
  if (twin !== undefined) {
    throw new UsageError(
      `${quoted(twin)} and another split differ only in case, which many disks ignore`,
      "rename one",
    );
  }
  const all = new Map<AuditedFile, string[]>();
  for (const [split, ofSplit] of Map.groupBy(files, ({ split }) => split)) {
    if (ofSplit.some(holdsSamples)) {
      if (ofSplit.length > 1) {
        throw new UsageError(
          `${names[split]} has ${
            listSome(ofSplit.map(({ name }) => name), 3)
          }, but a split of samples is mended as one folder`,
          "name the folder that holds them, or give each a split's name of its own",
        );
      }
      all.set(ofSplit[0], [inventoryBeside(names[split])]);
      continue;
    }
    for (const [i, paths] of pathsInSplit(names[split], ofSplit).entries()) {
      const odd = paths.find((path) => !isShardPath(names[split], path));
      if (odd) throw new DataError(`${ofSplit[i].name} cannot be written as ${quoted(odd)}`, "rename it");
      all.set(ofSplit[i], paths);
    }
  }
  return all;
}
