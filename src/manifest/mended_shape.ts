// What the manifest of a mend may hold.
import { PLACES } from "../formats/dataset.ts";
import { isOfFolders } from "../formats/list.ts";
import { checkPart, type Part } from "../formats/parts.ts";
import { inventoryBeside, isShardPath, removedPath } from "../output/kept_names.ts";
import { isSplitName } from "../strategies/setup/sizes.ts";
import { quoted } from "../text.ts";
import { checkDialect, DIALECT } from "./dialect_shape.ts";
import { mendedFiles, type MendedSplit, type MendManifest, shardsOf } from "./mended.ts";
import { ALIGNED, FILE, INPUT, PARTS, segment } from "./record_shapes.ts";
import { allOptional, count, listOf, object, oneOf, optional, type Shape, text, textThat } from "./shapes.ts";

const MENDED_BY: Shape = object(
  allOptional({ from: listOf(text, 1), with: listOf(text, 1), maxRecord: count }),
);

/** Even one input is read as aligned ones are, if its lines start with a key. */
const KEYED: Shape = listOf(
  object({ name: text, extension: segment, dialect: DIALECT, keyed: oneOf(true) }),
  1,
);

const SHARD: Shape = object({
  dialect: DIALECT,
  aligned: optional((value, at) => KEYED(value, at) && ALIGNED(value, at)),
  where: optional(object({ column: text, value: text })),
  part: optional(object({ index: count, count, among: object({ before: count, total: count }) })),
  inputs: listOf(INPUT, 1),
  origins: optional(listOf(text)),
  files: listOf(FILE),
  removed: listOf(FILE),
});

/** `splitBy` is the shape of a split's options. */
export function mendedShape(splitBy: Shape): Shape {
  return object({
    format: oneOf(3, 4),
    kind: oneOf("mend"),
    options: MENDED_BY,
    earlier: optional(listOf(MENDED_BY)),
    place: optional(oneOf(...PLACES)),
    splitBy: optional(splitBy),
    part: optional(object({ index: count, count })),
    parts: optional(PARTS),
    splits: listOf(
      object({
        name: textThat("a split's name", isSplitName),
        rows: count,
        removed: count,
        shards: listOf(SHARD, 1),
      }),
      2,
    ),
  });
}

function flawInSplit({ name, shards }: MendedSplit, part?: Part): string | undefined {
  for (const { dialect, inputs, aligned, files, removed } of shards) {
    const isOwn = (path: string): boolean =>
      isOfFolders(dialect) ? path === inventoryBeside(name) : isShardPath(name, path);
    const stray = files.find(({ path }) => !isOwn(path)) ??
      removed.find(({ path }, i) => path !== removedPath(files[i]?.path ?? "") || !files[i]);
    if (stray) return `it lists ${quoted(stray.path)}, which is not a file of split ${quoted(name)}`;
    const width = aligned?.length ?? 1;
    if (
      inputs.length !== width || !(files.length || part) ||
      [files, removed].some(({ length }) => length && length !== width)
    ) {
      return `split ${quoted(name)} does not have a file for each input`;
    }
  }
  return undefined;
}

/** It may also throw a `UsageError` that names the flaw. */
export function flawInMended(manifest: MendManifest): string | undefined {
  if (manifest.part) checkPart(manifest.part);
  for (const shard of shardsOf(manifest)) {
    if (shard.part) checkPart(shard.part);
    for (const { dialect } of [shard, ...shard.aligned ?? []]) checkDialect(dialect);
  }
  if (new Set(manifest.splits.map(({ name }) => name)).size < manifest.splits.length) {
    return "it has a split twice";
  }
  const seen = new Set<string>();
  const repeated = mendedFiles(manifest).find(({ path }) => seen.size === seen.add(path).size);
  return repeated
    ? `it lists ${quoted(repeated.path)} twice`
    : manifest.splits.map((split) => flawInSplit(split, manifest.part)).find(Boolean);
}
