// The files under audit, and a pass over them.
import type { Progress } from "../context.ts";
import { UsageError } from "../errors.ts";
import type { Block } from "../formats/block.ts";
import type { Schema } from "../formats/columns.ts";
import type { Dataset } from "../formats/dataset.ts";
import type { PartOfMany } from "../formats/parts.ts";
import { overFiles } from "../formats/progress.ts";
import { Misses } from "../keys/derived/misses.ts";
import type { Input } from "../sources/find_sources.ts";
import { sum } from "../text.ts";

export interface NamedInputs {
  name: string;
  inputs: Input[];
  /** The folder below which `key=value` folders in the inputs' paths are columns. Default: an input that is a folder. */
  root?: string;
  /** For an input that is a JSON object: the arrays in it that hold this split. */
  arrays?: string[];
}

/** Something that lies in a folder beside audited files, and was not read. */
export interface UnreadEntry {
  dir: string;
  name: string;
}

/** One file, one array of a JSON object, or a set of aligned files. */
export interface AuditedFile {
  split: number;
  /** Of aligned files, that of the largest, or of the first if their lines start with a key. */
  name: string;
  dataset: Dataset;
  /** That of the data set, under the names of --rename and with the columns of --extract. */
  schema: Schema;
  misses: Misses;
  /** The share of it that is read, in a cluster run. */
  part?: PartOfMany;
  /** If ttv wrote it: the tables that its rows came from, where the paths in its cells start. */
  origins?: string[];
}

export function auditedFile(split: number, dataset: Dataset): AuditedFile {
  const largest = dataset.sources.reduce((a, b) => (b.size ?? 0) > (a.size ?? 0) ? b : a);
  const { name } = dataset.aligned?.[0].keyed ? dataset.sources[0] : largest;
  return { split, name, dataset, schema: dataset.schema, misses: new Misses() };
}

/** The names of all that was read for a split. */
export function fileNamesOf(files: AuditedFile[], split: number): string[] {
  const sources = files.filter((file) => file.split === split).flatMap(({ dataset }) => dataset.sources);
  return [...new Set(sources.map(({ name }) => name))];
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
  const next = overFiles(files.map(({ dataset }) => sum(dataset.sources.map(({ size }) => size ?? NaN))));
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
