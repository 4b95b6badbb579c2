// The interface between a format and the rest. A format supplies keys and copies rows, and knows no strategy.
import type { Compression } from "../codecs/list.ts";
import type { Context, Progress } from "../context.ts";
import type { Source } from "../sources/source.ts";
import { sum } from "../text.ts";
import type { Block } from "./block.ts";
import type { Schema } from "./columns.ts";
import type { Dialect, ReadOptions } from "./dialect.ts";
import type { Part } from "./parts.ts";
import type { Sinks } from "./sink.ts";

/** What was found on opening an input. */
export interface InputStart {
  /** The layers of compression, outermost first. */
  compression: Compression[];
  /** The file that was read inside a zip archive. */
  entry?: string;
  /** If the input is a JSON object: the name of the array that was read. */
  array?: string;
  /** The encoding that was converted to UTF-8. */
  convertedFrom?: string;
  /** Lines dropped above the header. */
  skippedLines: number;
  /** The Hive folders that hold it and count as columns, such as "year=2020/lang=en". */
  partition?: string;
}

/** What a pass found in one input. */
export interface InputFacts extends InputStart {
  /** The length and CRC-32 of the content, after decompression and conversion. */
  bytes: number;
  crc32: string;
  rows: number;
  emptyRows: number;
  /** The bytes of the file that a part read, if not all of them. */
  range?: [number, number];
}

export interface FileRecord {
  /** Relative to the manifest. */
  path: string;
  rows: number;
  /** The length and the CRC-32 of the content, before any compression around it. */
  bytes: number;
  crc32: string;
  /**
   * For a format whose bytes may differ between releases: a hash of the numbers that its rows have in the inputs,
   * in their order. A replay compares this instead of the bytes.
   */
  rowsHash?: string;
}

/** One of several inputs that are read side by side. */
export interface AlignedInput {
  /**
   * The part of the file's name that differs from the other inputs' names. It names the column unless the file has
   * a header.
   */
  name: string;
  /** The extension of this input's output files. */
  extension: string;
  dialect: Dialect;
  /** Set if each line starts with a key, which is the same in all inputs. */
  keyed?: true;
}

/** Selects the rows that have this value in this column, ignoring case and surrounding spaces. */
export interface RowsWhere {
  column: string;
  value: string;
}

/** What a split does about the folders in which a data set keeps its own splits. */
export interface FormerSplits {
  /** If not, they get a warning. */
  arePooled: boolean;
  /** The word that makes a name that of a split, if it has one. */
  wordIn(name: string): string | undefined;
}

export interface DatasetOptions extends ReadOptions {
  formerSplits?: FormerSplits;
  /** Whether the file is opened only to see what it is, and so is no input of the run. */
  isProbe?: boolean;
  /** Whether there will be more than one pass. */
  repeats?: boolean;
  part?: Part;
  /** Changes the dialect that was recognised. */
  adjust?: Partial<Dialect>;
  /** How an earlier run read these inputs. Nothing is then recognised anew, or doubted, or reported. */
  recorded?: { dialect: Dialect; inputs: Partial<InputStart>[]; aligned?: AlignedInput[] };
  /** With `aligned`: the name of each input. Default: what differs in their paths. */
  alignedNames?: string[];
  /** With `aligned`: whether each line starts with a key, as in Kaldi's files. */
  areKeyed?: boolean;
  /** Whether a lone line of JSON may be a document of rows. Among many files, it is one row. */
  mayBeDocument?: boolean;
  /** Whether a pass also works out `Dataset.digest`. */
  digests?: boolean;
  /** For files that were found in a split's folder: that folder, below which `key=value` folders are columns. */
  root?: string;
}

/** Any number past the last split. */
export const LEFT_OUT = 0xffff;

/** How the files of a sample get into their split. */
export const PLACES = ["copy", "hardlink", "symlink", "list"] as const;
export type Place = typeof PLACES[number];

/** What a format may need in order to describe a whole result to its loaders. */
export interface ResultOutline {
  stem: string;
  splits: { name: string; role?: "training" | "evaluation" }[];
}

/** Where the rows of each lot go, and how they are laid out in files. */
export interface Copying {
  splits: number;
  /** Each layer sends each lot to a split, or to `LEFT_OUT`. No two layers use the same split. */
  layers: Uint16Array[];
  /** The most that a chunk holds; bytes count before compression. A chunk always takes one row. */
  limits: { rows: number; bytes: number };
  /**
   * A file's place in the manifest. Chunks count from 0; `partition` is such as "year=2020/lang=en". Aligned inputs
   * each have files of their own, and `aligned` is the number of that source.
   */
  pathOf(split: number, chunk: number, partition?: string, aligned?: number): string;
  /** For a format with `codecs` of its own: the one that was asked for. */
  compress?: string;
  level?: number;
  /** For a folder of files. */
  place?: Place;
  result?: ResultOutline;
  /** For a shuffle: the halves of a 64-bit key for each row. Rows are written in the order of their keys. */
  sortKeys?(block: Block): Int32Array;
  sinks: Sinks;
  /** If given, nothing need reach `sinks`. It gets, by path, the `Dataset.digest` that each file would have. */
  digests?: Map<string, string>;
}

/** How many annotated objects of each class the splits have. */
export interface Instances {
  names: string[];
  /** By split, and then by class. */
  counts: number[][];
}

/** The writing of one run's splits. */
export interface Copy extends AsyncDisposable {
  /** The rows written to each split so far. */
  readonly rows: readonly number[];
  /** Takes every block of one pass, with its lots filled in, and returns each split's files: at least one. */
  write(blocks: AsyncIterable<Block>): Promise<FileRecord[][]>;
  /** After `write`, for rows that have annotations. */
  instances?(): Instances | undefined;
}

/** What `inspect` shows that only the format knows. */
export interface Preview {
  /** What the first input's bytes are, such as "utf-8", "utf-16le" or "windows-1252". */
  encoding: string;
  byteOrderMark: boolean;
  lineEnds: "LF" | "CRLF" | "CR";
  /** The header's names; numbers if there is none; for JSON Lines, the paths in the first records. */
  columns: string[];
  /** The fields of the first five rows, each cut to 200 characters. Other than in tables a row is one field. */
  firstRows: string[][];
  /** Further facts about the format, keyed by the label under which they are shown. */
  details?: Record<string, string>;
}

/** The inputs as one sequence of rows, which can be passed over again and again. It owns its sources. */
export interface Dataset extends Disposable {
  readonly sources: readonly Source[];
  /** By source, once it has been opened. */
  readonly starts: readonly (InputStart | undefined)[];
  /** By source, once a pass has read it. A part has none for the inputs of other parts. */
  readonly facts: readonly (InputFacts | undefined)[];
  /** That of the content of the first input that is not empty. */
  readonly fileName: string;
  readonly dialect: Dialect;
  /** By source, if they are side by side rather than end to end. `dialect` is then that of the first. */
  readonly aligned?: readonly AlignedInput[];
  /** Set if it is only some of the rows of its sources. */
  readonly where?: RowsWhere;
  readonly schema: Schema;
  /** Whether there is neither a header nor a row. */
  readonly isEmpty: boolean;
  /** Whether inputs without rows are sound, as empty shards with a schema are, and give empty splits. */
  readonly splitsWithoutRows?: boolean;
  /** The rows that the last whole pass found. */
  readonly rows: number;
  /** With `digests`, after a pass: equal for two files, within one process, just when they hold the same rows. */
  readonly digest?: string;

  /** One pass over all rows. It fails if an input differs from what an earlier pass found. */
  blocks(phase: Progress["phase"], amend?: (progress: Progress) => Progress): AsyncGenerator<Block>;
  /** `amend` adds the rows written to the progress that a copy reports itself, as it does when it shuffles. */
  startCopy(copying: Copying, amend: (progress: Progress) => Progress): Copy;
  /** Makes a whole pass, and shows `see` each block. Aligned inputs take a second pass for that. */
  preview(see?: (block: Block) => void): Promise<Preview>;
  /** Closes what it holds open until a pass needs it, as an audit may have thousands of data sets. */
  release(): void;
}

/** One way to store rows. `FORMAT_LIST` has them all. */
export interface FormatDefinition {
  /** For `--format` and the manifest. */
  name: string;
  title: string;
  /** For output whose input has none. */
  extension: string;
  /** Formats whose rows an audit can compare have the same kind. */
  rowKind: string;
  /** The oldest manifest format that can name it. */
  since: 1 | 2 | 3 | 4;
  /** The same for columns that it has had only since a later one. */
  laterColumns?: Record<string, 2 | 3>;
  /** For a binary format: whether an input that starts with these `MAGIC_LENGTH` bytes is of it. */
  recognises?(start: Uint8Array, name: string): boolean;
  /** For a format that compresses inside its files: each codec, with its highest level or 0 if it has none. */
  codecs?: Record<string, number>;
  /** Set if a row is a sample in a folder. Each split is then a folder too, with an inventory beside it. */
  folders?: FolderTraits;
  /** The options of writing that make no sense for it, and the reason that a refusal gives. */
  refuses?: { options: readonly WritingOption[]; reason: string };
  /** The options without which another tool's splits would not be read in this dialect, if there are any. */
  readingOf?(dialect: Dialect): ReadOptions | undefined;
  open(sources: Source[], options: DatasetOptions, context: Context): Promise<Dataset>;
}

export type WritingOption = "chunkSize" | "chunkBytes" | "compress" | "shuffle" | "compat";

/** What is said of a format whose inputs and splits are folders. */
export interface FolderTraits {
  /** What may have happened to a folder whose size or CRC-32 is no longer the recorded one. */
  changes: string;
  /** Adds what loaders need to a mend in the folder `dir`, once each of its data sets has been copied. */
  finishMend?(
    result: ResultOutline,
    datasets: Dataset[],
    target: { dir: string; sinks: Sinks },
    context: Context,
  ): Promise<void>;
  /** What `verify` knows of the samples once a split's inventory has passed. */
  describeIntact(place: Place): string;
}

export const MAGIC_LENGTH = 8;

/**
 * The tables from which the paths in the cells of these sources start. A pipe stands in the working folder, and a
 * folder of samples has its table inside it.
 */
export function tablesOf(sources: readonly Source[]): string[] {
  return sources.map(({ path, size, isFolder }) => {
    if (isFolder) return `${path}/metadata`;
    return size === undefined ? "-" : path!;
  });
}

/** The lines above headers, and the empty rows, of some inputs together. */
export function skippedIn(inputs: Partial<InputFacts>[]): { lines: number; emptyRows: number } {
  return {
    lines: sum(inputs.map((input) => input.skippedLines ?? 0)),
    emptyRows: sum(inputs.map((input) => input.emptyRows ?? 0)),
  };
}
