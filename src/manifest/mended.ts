// The record of a mend. Unlike a split's, its files may each be of another format, so each has its own dialect.
import type { AlignedInput, FileRecord, Place, RowsWhere } from "../formats/dataset.ts";
import type { Dialect } from "../formats/dialect.ts";
import type { Part, PartOfMany } from "../formats/parts.ts";
import { MENDED_STEM } from "../output/kept_names.ts";
import type { Layout } from "../output/layout.ts";
import type { InputRecord, Manifest, RecordedOptions } from "./manifest.ts";

/** The options that decide which rows are removed. Most belong to checks, whose definitions validate them. */
export interface MendedBy {
  from?: string[];
  with?: string[];
  maxRecord?: number;
  /** Relative to the manifest. */
  files?: string[];
  // deno-lint-ignore no-explicit-any
  [optionOfCheck: string]: any;
}

/** One input, or one set of aligned inputs, and the files that it became. */
export interface Shard {
  dialect: Dialect;
  aligned?: AlignedInput[];
  /** With --split-column: the rows of the input that are of this split. Its `rows` count only those. */
  where?: RowsWhere;
  /** The share of the input that was read. */
  part?: PartOfMany;
  inputs: InputRecord[];
  /** If cells name files, and the inputs are copies or pipes: the tables where those paths start. */
  origins?: string[];
  /** One for each input, or none where another part writes them. A folder of samples has its inventory here. */
  files: FileRecord[];
  /** The files that hold the removed rows. A split that cannot lose rows to any other split has none. */
  removed: FileRecord[];
}

export interface MendedSplit {
  name: string;
  /** The rows that it has now, and those that it lost. */
  rows: number;
  removed: number;
  shards: Shard[];
}

export interface MendManifest {
  format: 3 | 4;
  kind: "mend";
  options: MendedBy;
  /** The keys of earlier mends of these splits, where `options` names another. They are checked too. */
  earlier?: MendedBy[];
  /** For folders of samples: how their files got here. */
  place?: Place;
  /** If ttv made the splits: the options that it used. The columns in them are checked too. */
  splitBy?: RecordedOptions;
  /** In the manifest of one part of a cluster run. */
  part?: Part;
  /** In a merged manifest: how many parts there were. */
  parts?: number;
  splits: MendedSplit[];
}

export function isMended(manifest: Manifest | MendManifest): manifest is MendManifest {
  return "kind" in manifest;
}

export function mendedLayout(dir: string, part?: Part): Layout {
  return { dir, stem: MENDED_STEM, extension: "", keepsNames: true, part };
}

export function shardsOf({ splits }: MendManifest): Shard[] {
  return splits.flatMap(({ shards }) => shards);
}

/** With those of the removed rows. */
export function mendedFiles(manifest: MendManifest): FileRecord[] {
  return shardsOf(manifest).flatMap(({ files, removed }) => [...files, ...removed]);
}

export function mendedSplit(name: string, shards: Shard[]): MendedSplit {
  const rowsIn = (side: "files" | "removed"): number =>
    shards.reduce((rows, shard) => rows + (shard[side][0]?.rows ?? 0), 0);
  return { name, rows: rowsIn("files"), removed: rowsIn("removed"), shards };
}
