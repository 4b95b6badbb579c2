// JSON Lines: one JSON value a line. Its columns are dotted paths.
import { DataError } from "../../../errors.ts";
import { decodeText, formatCount, quoted } from "../../../text.ts";
import type { Block } from "../../block.ts";
import type { Schema } from "../../columns.ts";
import type { Dialect, ReadOptions } from "../../dialect.ts";
import type { Doubt, Head, KeyAccess, OddRow, Probe, TextFormat, Top } from "../format.ts";
import { JsonDocumentFound } from "../sniff/json_document.ts";
import { Mode, Oddity } from "../syntax.ts";

const EXTENSIONS: string[] = ["jsonl", "ndjson", "jsonlines", "ldjson", "json"];
/** The records whose paths are taken for the columns. */
const RECORDS_LISTED = 50;
/** Repeats MAX_DEPTH of the kernel's json.ts. */
const DEEPEST = 1000;
const TWO_BYTE_ENCODINGS: string[] = ["Shift-JIS", "GBK", "Big5"];
const OPEN_ARRAY = 0x5b;
const CLOSE_ARRAY = 0x5d;

const encoder = new TextEncoder();

/** A record's JSON value, or undefined. Python's NaN and Infinity are taken for null. */
function parseJson(text: string): unknown {
  try {
    return JSON.parse(text.replace(/([:,[]\s*)(NaN|-?Infinity)/g, "$1null"));
  } catch {
    return undefined;
  }
}

/** Throws if the sample is one JSON document, whose lines are not rows. */
function isJsonLines({ sample, start, name, extension, given }: Probe, dialect: Dialect): boolean {
  const byName = given.format !== undefined || EXTENSIONS.includes(extension);
  const [first, second] = sample.records(dialect, start, 2);
  if (!first) return byName;
  const opening = sample.text(first.start, first.start + 4096).trimStart();
  if (!/^[[{]/.test(opening)) return byName;

  const value = parseJson(sample.text(first.start, first.end));
  if (Array.isArray(value)) {
    if (!second && sample.complete) throw new JsonDocumentFound(name);
    return byName || !second || typeof parseJson(sample.text(second.start, second.end)) === "object";
  }
  if (value !== undefined) return true;
  if ((byName && opening[0] === "[") || /^\[\s*(\{\s*"|\[\s*[-\d"{[]|[\r\n])/.test(opening)) {
    throw new JsonDocumentFound(name);
  }
  const goesOn = /^\{\s*"/.test(opening) && /[,[{]$/.test(sample.lineText(first).trimEnd());
  if (/^\{\s*[\r\n]\s*"/.test(opening) || (goesOn && extension === "json")) throw new JsonDocumentFound(name);
  return byName || /^\{\s*"[^"]*"\s*:/.test(opening);
}

function recognise(probe: Probe, plain: Dialect): Dialect | undefined {
  const dialect: Dialect = { ...plain, format: "jsonl", emptyRows: "skip" };
  return isJsonLines(probe, dialect) ? dialect : undefined;
}

function readTop({ sample, start }: Probe, dialect: Dialect): Top {
  const firstRecords = sample.records(dialect, start, RECORDS_LISTED)
    .map((record) => sample.text(record.start, record.end));
  return {
    dialect,
    start,
    rowsStart: start,
    isEmpty: !firstRecords.length,
    columns: [],
    width: 1,
    firstRecords,
  };
}

/** The dotted paths to the members and elements of JSON records, and of those inside them. */
function pathsIn(records: readonly string[]): string[] {
  const paths = new Set<string>();
  const visit = (value: unknown, prefix: string, depth: number): void => {
    if (typeof value !== "object" || value === null || depth > 20) return;
    for (const [key, inner] of Array.isArray(value) ? value.slice(0, 3).entries() : Object.entries(value)) {
      paths.add(prefix + key);
      visit(inner, `${prefix}${key}.`, depth + 1);
    }
  };
  for (const record of records) visit(parseJson(record), "", 0);
  return [...paths];
}

export function schemaOfRecords(firstRecords: readonly string[]): Schema {
  const names = pathsIn(firstRecords);
  const known = new Set(names);
  // The name may be in that record, and reading the keys will say what is wrong with it.
  const hasUnreadRecord = firstRecords.some((record) =>
    record.includes("\ufffd") && parseJson(record) === undefined
  );
  const parentOf = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf(".")));
  return {
    names,
    width: 0,
    isByPath: true,
    comparableColumns: names.filter((path) => !known.has(parentOf(path))),
    // Only the first elements of arrays are listed, so a later one is taken on trust.
    accepts: (name) =>
      !names.length || hasUnreadRecord || known.has(name.replace(/(?<=^|\.)\d+(?=\.|$)/g, "0")),
  };
}

function depthOf(text: string): number {
  let depth = 0;
  let deepest = 0;
  let inString = false;
  for (let i = 0; i < text.length; i++) {
    if (text[i] === '"') inString = !inString;
    else if (inString) i += Number(text[i] === "\\");
    else if (text[i] === "[" || text[i] === "{") depth++;
    else if (text[i] === "]" || text[i] === "}") depth--;
    deepest = Math.max(deepest, depth);
  }
  return deepest;
}

function decodeStrictly(record: Uint8Array, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(record);
  } catch {
    return undefined;
  }
}

/** Why the kernel refuses a record that is sound JSON to its writer. */
function hiddenCause(record: Uint8Array): Doubt | undefined {
  const text = decodeText(record);
  if (depthOf(text) > DEEPEST && parseJson(text) !== undefined) {
    return {
      message: `this JSON is nested more than ${formatCount(DEEPEST)} levels deep, which is the limit`,
      hint: "flatten or remove the line, or pass --format lines to take each line as it is",
    };
  }
  if (decodeStrictly(record, "utf-8") !== undefined) return undefined;
  const encoding = TWO_BYTE_ENCODINGS.find((name) =>
    parseJson(decodeStrictly(record, name) ?? "") !== undefined
  );
  return encoding === undefined ? undefined : {
    message:
      `this line is not UTF-8, as JSON must be: it reads as ${encoding}, where half of a character can be a backslash`,
    hint: `convert the file first: iconv -f ${encoding} -t UTF-8, or from the encoding that it really has`,
  };
}

function badJson(block: Block, row: number): DataError {
  const { bytes, starts, ends } = block.kernel;
  const { message, hint } = hiddenCause(bytes.subarray(starts[row], ends[row])) ??
    { message: "this line is not valid JSON", hint: "mend or remove the line" };
  return new DataError(`${block.locate(row)}: ${message}`, hint);
}

const KEYS_BY_PATH: KeyAccess = {
  passColumns: (kernel, columns) => kernel.passTexts(columns.map(({ name }) => encoder.encode(name))),
  failure(block, row, column): DataError {
    if (!column) return badJson(block, row);
    return new DataError(
      `${block.locate(row)}: this row has no column ${quoted(column.name)}`,
      "give the row that key (null will do), or remove it",
    );
  },
  fingerprintRows(block, { ignoredPaths, renames = [] }): void {
    const { kernel, rows } = block;
    const paths = kernel.passTexts([...ignoredPaths, ...renames.flat()].map((path) => encoder.encode(path)));
    const failed = kernel.wasm.fingerprintJson(
      rows,
      paths,
      ignoredPaths.length,
      renames.length,
      kernel.scratch,
    );
    if (failed < rows) throw badJson(block, failed);
  },
};

function doubtValue({ record, oddities }: OddRow, _: Head, given: ReadOptions): Doubt | undefined {
  const holdsCr = oddities & Oddity.holdsCr;
  const isArray = record[0] === OPEN_ARRAY && record.findLast((byte) => byte > 32) === CLOSE_ARRAY;
  if (given.format || (isArray && !holdsCr) || parseJson(decodeText(record)) !== undefined) return undefined;
  if (holdsCr && decodeText(record).includes("}\r{")) {
    return { message: "rows here end in a lone CR, unlike those above", hint: "pass --line-end cr" };
  }
  return hiddenCause(record) ?? {
    message: "this line is not one whole JSON value",
    hint: "mend the line, or pass --format lines to split the lines whatever they hold",
  };
}

export const JSON_LINES: TextFormat = {
  name: "jsonl",
  title: "JSON Lines",
  extension: "jsonl",
  rowKind: "jsonl",
  since: 1,
  mode: Mode.jsonLines,
  hasHeader: false,
  recognise,
  readTop,
  schema: ({ firstRecords = [] }) => schemaOfRecords(firstRecords),
  keys: KEYS_BY_PATH,
  doubts: [doubtValue],
  describe: () => [],
};
