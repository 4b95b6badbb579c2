// Copies one file under audit: its rows that stay to one file, and those that go to another.
import type { AuditedBlock, AuditedFile } from "../finding/audited_files.ts";
import { join, relativePath, splitPath } from "../disk/paths.ts";
import type { Block } from "../formats/block.ts";
import { type Copying, type FileRecord, tablesOf } from "../formats/dataset.ts";
import { inputRecords } from "../manifest/manifest.ts";
import type { Shard } from "../manifest/mended.ts";
import { folderBeside, removedPath } from "../output/kept_names.ts";
import { KEPT, REMOVED } from "./decide.ts";

export interface ShardTarget extends Pick<Copying, "sinks" | "digests" | "place"> {
  /** One for each input. */
  paths: string[];
  /** Whether its split gives way to any other. */
  mayLose: boolean;
}

export type Written = Pick<Shard, "files" | "removed">;

export const NOT_WRITTEN: Written = { files: [], removed: [] };

/** A copy of samples takes its folder and the name of its inventory as one path. */
function pathToCopyTo(path: string): string {
  const folder = folderBeside(path);
  return folder === undefined ? path : join(folder, splitPath(path).name);
}

export async function copyShard(
  { dataset }: AuditedFile,
  blocks: AsyncIterable<AuditedBlock>,
  { paths, mayLose, ...target }: ShardTarget,
): Promise<Written> {
  const pass = blocks[Symbol.asyncIterator]();
  await using _ = { [Symbol.asyncDispose]: async (): Promise<void> => void await pass.return?.() };
  // Only a pass tells whether a part takes a file, as that depends on whether it can be divided.
  const first = await pass.next();
  if (first.done && !dataset.facts[0]) return NOT_WRITTEN;
  async function* all(): AsyncGenerator<Block> {
    for (let next = first; !next.done; next = await pass.next()) yield next.value.block;
  }
  const lots = mayLose ? [KEPT, REMOVED] : [KEPT];
  await using copy = dataset.startCopy({
    ...target,
    splits: lots.length,
    layers: [Uint16Array.from(lots)],
    limits: { rows: Infinity, bytes: Infinity },
    pathOf: (lot, _chunk, _partition, input = 0) =>
      pathToCopyTo(lot === KEPT ? paths[input] : removedPath(paths[input])),
  }, (progress) => progress);
  const [files, removed = []]: FileRecord[][] = await copy.write(all());
  return { files, removed };
}

/** `dir` is the manifest's folder. */
export function shardRecord(
  { dataset, part, origins }: AuditedFile,
  written: Written,
  dir: string,
  readsFiles: boolean,
): Shard {
  const isPiped = dataset.sources.some(({ size }) => size === undefined);
  const tables = origins ?? (isPiped ? tablesOf(dataset.sources) : undefined);
  return {
    dialect: dataset.dialect,
    aligned: dataset.aligned?.slice(),
    where: dataset.where,
    part,
    inputs: inputRecords(dataset, dir),
    origins: readsFiles ? tables?.map((table) => relativePath(dir, table)) : undefined,
    ...written,
  };
}
