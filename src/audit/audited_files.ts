// The files under audit, and a pass over them.
import type { Progress } from "../context.ts";
import { UsageError } from "../errors.ts";
import type { Block } from "../formats/block.ts";
import type { Schema } from "../formats/columns.ts";
import type { Dataset } from "../formats/dataset.ts";
import { overFiles } from "../formats/progress.ts";
import type { Misses } from "../keys/derived/misses.ts";
import type { Input } from "../sources/find_sources.ts";

export interface NamedInputs {
  name: string;
  inputs: Input[];
  /** The folder below which `key=value` folders in the inputs' paths are columns. Default: an input that is a folder. */
  root?: string;
}

/** Something that lies in a folder beside audited files, and was not read. */
export interface Unread {
  dir: string;
  name: string;
}

export interface AuditedFile {
  split: number;
  name: string;
  dataset: Dataset;
  /** That of the data set, under the names of --rename and with the columns of --extract. */
  schema: Schema;
  misses: Misses;
}

/** Looks for columns, and says in which file they were not found. */
export function inFile<Found>({ name }: AuditedFile, find: () => Found): Found {
  try {
    return find();
  } catch (error) {
    throw error instanceof UsageError ? new UsageError(`${name}: ${error.message}`, error.hint) : error;
  }
}

/** A block of a file under audit. `firstRow` numbers its rows within their split. */
export interface AuditedBlock {
  block: Block;
  file: AuditedFile;
  firstRow: number;
}

/** One pass, file by file. The blocks of each must be taken before the next file is. */
export function* passOver(
  files: AuditedFile[],
  phase: Progress["phase"] = "checking",
): Generator<[AuditedFile, AsyncGenerator<AuditedBlock>]> {
  const next = overFiles(files.map(({ dataset }) => dataset.sources[0].size ?? NaN));
  let before = 0;
  async function* blocksIn(file: AuditedFile): AsyncGenerator<AuditedBlock> {
    for await (const block of file.dataset.blocks(phase, next())) {
      yield { block, file, firstRow: before + block.firstRow };
    }
    before += file.dataset.rows;
  }
  for (const [i, file] of files.entries()) {
    if (files[i - 1]?.split !== file.split) before = 0;
    yield [file, blocksIn(file)];
  }
}

export async function* blocksOf(files: AuditedFile[]): AsyncGenerator<AuditedBlock> {
  for (const [, blocks] of passOver(files)) yield* blocks;
}
