// Joins the manifests of the parts of a mend.
import { mendedSplit, type MendManifest, type Shard, shardsOf } from "./mended.ts";
import { type Agreement, inOrder, joinInput, type NamedPart } from "./parts.ts";

const AGREEMENTS: Agreement<MendManifest>[] = [
  ["the number of parts", ({ part }) => part!.count],
  ["their options", ({ options, earlier, splitBy }) => [options, earlier, splitBy]],
  ["their splits", ({ splits }) => splits.map(({ name, shards }) => [name, shards.length])],
  [
    "the inputs",
    (manifest) =>
      shardsOf(manifest).map(({ inputs, part, dialect }) => [
        dialect,
        // Every part reads the whole of what is not divided.
        inputs.map(({ path, size, crc32 }) => [path, size, part ? undefined : crc32]),
      ]),
  ],
];

/** Takes the records that the parts have of one shard, and returns those that have files. */
function joinShard(ofParts: Shard[]): Shard[] {
  if (ofParts[0].part) joinInput(ofParts.map(({ inputs }) => inputs[0]));
  return ofParts.filter(({ files }) => files.length);
}

export function joinMended(given: NamedPart<MendManifest>[]): MendManifest {
  const all = inOrder(given, AGREEMENTS).map(({ manifest }) => manifest);
  const { part, splits, ...common } = all[0];
  return {
    ...common,
    parts: part!.count,
    splits: splits.map(({ name, shards }, split) =>
      mendedSplit(name, shards.flatMap((_, i) => joinShard(all.map(({ splits }) => splits[split].shards[i]))))
    ),
  };
}
