// The record of a split. docs/manifest.md describes it for users; released fields never change their meaning.
import { join, relativePath, resolveFrom } from "../disk/paths.ts";
import type { AlignedInput, Dataset, FileRecord, InputFacts, Instances, Place } from "../formats/dataset.ts";
import type { Dialect } from "../formats/dialect.ts";
import type { Part } from "../formats/parts.ts";
import { manifestFormatFor } from "../formats/list.ts";
import type { Layout } from "../output/layout.ts";
import type { Figures } from "../strategies/assigning/figures.ts";
import type { SplitFigures } from "../strategies/definition.ts";
import type { StrategyName, StrategyOptions } from "../strategies/list.ts";
import { flagsSetIn, formatNeededBy } from "../strategies/setup/options.ts";
import type { Summary } from "../strategies/strategy.ts";

/** The newest format. A run writes the oldest that can describe it, so that older releases can read it. */
export const MANIFEST_FORMAT = 4;

/** How the rows of each split are laid out in files. */
export interface Writing {
  /** At most this many rows a file. */
  chunkSize?: number;
  /** At most this many bytes a file, before compression and with the header. */
  chunkBytes?: number;
  /** Text takes "gzip" and "zstd"; Parquet takes the others too. */
  compress?: "gzip" | "zstd" | "snappy" | "brotli" | "lz4" | "none";
  /** gzip: 1 to 9. zstd: 1 to 19. Default: 3. */
  level?: number;
  /** Write each split's rows in random order. */
  shuffle?: boolean;
  /** How files get into their split. Default: "copy" for a folder of files; those that a table names stay where they are. */
  place?: Place;
}

/** Every option that decides the result, apart from the seed and the dialect. */
export interface RecordedOptions extends StrategyOptions, Writing {
  maxRecord?: number;
}

export interface SplitRecord extends SplitFigures {
  files: FileRecord[];
  /** With `placed`: the list of the files that lie beside its rows. Its `rows` counts those files. */
  inventory?: FileRecord;
}

export interface InputRecord extends Partial<InputFacts> {
  /** Relative to the manifest; null for standard input or a stream. */
  path: string | null;
  /** The file's size on disk; absent for a pipe. A part's manifest has no `bytes` for inputs that it did not read. */
  size?: number;
}

/** The plan that a part of a cluster run followed. */
export interface PlanRecord {
  /** The CRC-32 of the plan's header, which identifies the plan. */
  crc32: string;
  /** The number, from 0, of the part's first row among all. */
  firstRow: number;
  /** The figures of all parts together. Absent if each row is decided as it is written. */
  figures?: Figures;
}

export interface Manifest extends Summary {
  format: 1 | 2 | 3 | 4;
  /** In decimal, as JSON numbers cannot hold 64 bits. */
  seed: string;
  /** Data rows in the inputs. */
  rows: number;
  /** Rows that are in no split. */
  unassigned: number;
  skipped: { lines: number; emptyRows: number };
  strategy: StrategyName;
  options: RecordedOptions;
  dialect: Dialect;
  /** With `aligned`: each input. A split then lists a file for each, in this order, for one chunk after another. */
  aligned?: AlignedInput[];
  /** With `place`, for a table: the columns whose files went along. */
  placed?: string[];
  output: { stem: string; extension: string };
  /** In the manifest of one part of a cluster run. */
  part?: Part;
  plan?: PlanRecord;
  /** In a merged manifest: how many parts there were. */
  parts?: number;
  inputs: InputRecord[];
  /** For COCO. */
  instances?: Instances;
  splits: SplitRecord[];
}

export function manifestFormatOf(
  options: RecordedOptions,
  { dialect, aligned }: Pick<Dataset, "dialect" | "aligned">,
): Manifest["format"] {
  const flags = flagsSetIn(options);
  const columns = flags.filter(({ kind }) => kind !== "spec")
    .flatMap(({ option }) => String(options[option as keyof RecordedOptions]).split(","));
  const needs = [
    aligned ? 3 : 1,
    manifestFormatFor(dialect, columns),
    formatNeededBy(options),
  ];
  return Math.max(...needs) as Manifest["format"];
}

/** After a pass, for a manifest in the folder `dir`. */
export function inputRecords({ sources, facts, starts }: Dataset, dir: string): InputRecord[] {
  return sources.map(({ path, size }, index) => ({
    path: path === undefined || size === undefined ? null : relativePath(dir, path),
    size,
    ...facts[index] ?? starts[index],
  }));
}

/** The way from the folder `dir` to another. Neither need exist. */
function wayTo(folder: string, dir: string): string {
  return relativePath(dir, join(folder, "x")).slice(0, -2) || ".";
}

/** A manifest in the folder `dir` records the folders of --files relative to itself. */
export function filesToRecord(files: string[] | undefined, dir: string): string[] | undefined {
  return files?.length ? [...new Set(files.map((folder) => wayTo(folder, dir)))] : undefined;
}

/** The options of a manifest in the folder `dir`, with the folders of --files as they are reached from here. */
export function withFilesFrom<Options extends { files?: string[] }>(dir: string, options: Options): Options {
  return { ...options, files: options.files?.map((folder) => wayTo(resolveFrom(dir, folder), "")) };
}

/** Likewise, with the path of --extend too. */
export function withPathsFrom(dir: string, options: RecordedOptions): RecordedOptions {
  return { ...withFilesFrom(dir, options), extend: options.extend && resolveFrom(dir, options.extend) };
}

/** The paths of the inputs that a manifest in the folder `dir` lists, less the pipes. */
export function recordedTables(inputs: InputRecord[], dir: string): string[] {
  return inputs.flatMap(({ path }) => path === null ? [] : [resolveFrom(dir, path)]);
}

export function layoutOf({ output, part, aligned }: Manifest, dir: string): Layout {
  return {
    dir,
    stem: output.stem,
    extension: output.extension,
    aligned: aligned?.map(({ extension }) => extension),
    part,
  };
}

export function filesOf(manifest: Manifest): FileRecord[] {
  return manifest.splits.flatMap((split) => split.files);
}

/** The files of a split, chunk by chunk. A chunk is one file, or one for each aligned input. */
export function chunksOf({ aligned }: Manifest, { files }: SplitRecord): FileRecord[][] {
  return [...Map.groupBy(files, (_, index) => Math.floor(index / (aligned?.length ?? 1))).values()];
}

/** JSON drops what is undefined, so that callers get just what a manifest on disk holds. */
export function asStored(manifest: Manifest): Manifest {
  return JSON.parse(JSON.stringify(manifest));
}

export function serialize(manifest: object): string {
  return `${JSON.stringify(manifest, null, 2)}\n`;
}
