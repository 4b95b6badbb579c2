// How an input is written, and the options that say so.
import { checkInteger } from "../context.ts";
import { UsageError } from "../errors.ts";
import type { ContentOptions } from "../sources/content.ts";
import { encodingName } from "../sources/encoding.ts";
import { quoted } from "../text.ts";

export type Format =
  | "csv"
  | "tsv"
  | "jsonl"
  | "json"
  | "coco"
  | "lines"
  | "paragraphs"
  | "fasta"
  | "fastq"
  | "arff"
  | "parquet"
  | "files";

/** How to read the inputs. Any option that you leave out is detected from their names and content. */
export interface ReadOptions extends ContentOptions {
  /** Read the inputs side by side, as the columns of one table. Default: only in an audit, where they seem to be. */
  aligned?: boolean;
  format?: Format;
  /** Up to 16 bytes of text, or "whitespace" for any run of spaces and tabs. */
  delimiter?: string;
  /** One ASCII character, or `null` when quotes are ordinary text. */
  quote?: string | null;
  /** How a quote is written inside a quoted field. */
  escape?: "double" | "backslash";
  /** With "lf", LF and CRLF end a row. With "cr", a lone CR does too. */
  lineEnd?: "lf" | "cr";
  /** Whether the first row names the columns. Default: true for a table, unless that row is plainly data. */
  header?: boolean;
  /** For a header that is one field short: true if each row's first field has no name, false if its last has none. */
  rowNames?: boolean;
  /** Whether a comma in a number is its decimal mark, even in "1,234". Default: where the column shows it. */
  decimalComma?: boolean;
  /** Lines to drop from the top of each input. Giving it turns off the search for titles and comments. */
  skip?: number;
  /** The longest record, in bytes. Default: 64 MiB. Beyond 256 MiB it has no effect. */
  maxRecord?: number;
}

/** A folder of a former split, and what stands for it in a path. Both are empty or end in a slash. */
export interface PooledFolder {
  from: string;
  to: string;
  /** The number of the former split, from 1. */
  split: number;
}

/** Everything that decides what the rows of an input are, and what their fields say. */
export interface Dialect {
  format: Format;
  delimiter: string | null;
  quote: string | null;
  escape: "double" | "backslash";
  lineEnd: "lf" | "cr";
  header: boolean;
  /** Whether rows start with a field that the header does not name, as R writes them. */
  rowNames: boolean;
  /** With "skip-bare", only a line with no byte at all is empty; with "skip", also one of delimiters and spaces. */
  emptyRows: "keep" | "skip-bare" | "skip";
  /** How fields become text. With "auto", as UTF-8, or as Windows-1252 where a field is not UTF-8. */
  encoding: string;
  /** In a folder of files: whether any file can be a sample, or only an image, audio or video. */
  samples?: "any" | "media";
  /** In a folder of files: set if the samples have labels that make a column. */
  labels?: "yolo" | "voc";
  /** In a folder of files: set if companions were taken from beside the input, other than labels/X for images/X. */
  beside?: true;
  /** In a folder of files: set if any table is read that is not just a metadata.csv or .jsonl with its file_name. */
  tables?: true;
  /** In a folder of files: the folders of its former splits, which --resplit takes out of the paths. */
  pooled?: PooledFolder[];
  /** In a folder of files: set if files that annotate many samples were divided with them. */
  annotations?: "coco";
  /** Set if the header is copied from a later input, as the first is only a header without a line end. */
  laterHeader?: true;
}

/** The dialect of a format that is not text, for which the other fields mean nothing. */
export function binaryDialect(format: Format): Dialect {
  return {
    format,
    delimiter: null,
    quote: null,
    escape: "double",
    lineEnd: "lf",
    header: false,
    rowNames: false,
    emptyRows: "keep",
    encoding: "utf-8",
  };
}

const TEXT_FLAGS: [keyof ReadOptions, string][] = [
  ["delimiter", "--delimiter"],
  ["quote", "--quote"],
  ["escape", "--escape"],
  ["lineEnd", "--line-end"],
  ["header", "--header or --no-header"],
  ["rowNames", "--row-names or --no-row-names"],
  ["decimalComma", "--decimal-comma"],
  ["encoding", "--encoding"],
  ["skip", "--skip"],
  ["entry", "--entry"],
  ["maxRecord", "--max-record"],
];

/** `reason` says what the input is instead, as in "a.parquet is Parquet". */
export function refuseTextOptions(options: ReadOptions, reason: string): void {
  const [, flag] = TEXT_FLAGS.find(([option]) => options[option] !== undefined) ?? [];
  if (flag) throw new UsageError(`${flag} says how to read text, but ${reason}`, "leave it out");
}

/** The `delimiter` that stands for any run of spaces and tabs. */
export const WHITESPACE = "whitespace";
/** In bytes. */
export const LONGEST_DELIMITER = 16;

export const LONGEST_RECORD: number = 256 * 2 ** 20;

export function recordLimit(options: ReadOptions): number {
  return Math.min(options.maxRecord ?? 64 * 2 ** 20, LONGEST_RECORD);
}

export function isTable({ format }: { format?: Format }): boolean {
  return format === "csv" || format === "tsv";
}

export function hasDelimiter({ format }: { format?: Format }): boolean {
  return isTable({ format }) || format === "arff";
}

export function isMark(text: string): boolean {
  return text.length === 1 && text > "\0" && text < "\x7f" && text !== "\n" && text !== "\r";
}

export function isDelimiter(text: string): boolean {
  const { length } = new TextEncoder().encode(text);
  return length === 1 ? isMark(text) : length > 1 && length <= LONGEST_DELIMITER && !/[\0\r\n]/.test(text);
}

export function checkReadOptions(options: ReadOptions): void {
  const { format, delimiter, quote, escape } = options;
  checkInteger("--skip", options.skip, 0);
  checkInteger("--max-record", options.maxRecord, 1);
  if (options.encoding !== undefined) encodingName(options.encoding);
  if (typeof delimiter === "string" && !isDelimiter(delimiter)) {
    throw new UsageError(
      `--delimiter must be 1 to ${LONGEST_DELIMITER} bytes of text without a line end, not ${
        quoted(delimiter)
      }`,
    );
  }
  if (typeof quote === "string" && !isMark(quote)) {
    throw new UsageError(`--quote must be one ASCII character other than a line end, not ${quoted(quote)}`);
  }
  const delimiting = delimiter === WHITESPACE ? " \t" : delimiter;
  if (quote !== null && delimiting?.includes(quote ?? '"')) {
    throw new UsageError("--delimiter and --quote must differ");
  }
  if (options.rowNames && options.header === false) {
    throw new UsageError("--row-names says what the header names, so it cannot go with -n");
  }
  if (escape === "backslash" && quote === null) {
    throw new UsageError(
      "--escape says how a quote is written inside quotes, so it cannot go with --quote none",
    );
  }
  if (format && !isTable(options) && (delimiter || quote || escape)) {
    const reason = hasDelimiter(options) ? "has its own rules" : "has no fields";
    throw new UsageError(`--format ${format} ${reason}, so --delimiter, --quote and --escape do not apply`);
  }
  if (format && !isTable(options) && (options.rowNames || options.decimalComma)) {
    throw new UsageError(`--row-names and --decimal-comma are for CSV and TSV, not for --format ${format}`);
  }
}

const DELIMITER_NAMES: Record<string, string> = {
  ",": "comma",
  ";": "semicolon",
  "\t": "tab",
  "|": "pipe",
  [WHITESPACE]: WHITESPACE,
};

export function delimiterName(delimiter: string): string {
  return Object.hasOwn(DELIMITER_NAMES, delimiter) ? DELIMITER_NAMES[delimiter] : quoted(delimiter);
}
