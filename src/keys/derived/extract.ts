// --extract NAME=COL:REGEX: a column that holds what a regular expression finds in another.
import { DataError, UsageError } from "../../errors.ts";
import type { Block } from "../../formats/block.ts";
import { type Column, findOneColumn, hasColumn, type Schema } from "../../formats/columns.ts";
import { decodeText, quoted } from "../../text.ts";
import type { KeyTexts } from "./key_texts.ts";
import { watchForStop } from "../../threads/stop_watcher.ts";
import { visitInTime } from "./time_limit.ts";

const FORM_HINT = "write NAME=COL:REGEX, such as 'subject=name:^(.*)_'";

/** JavaScript's syntax, with Python's spellings of a named group and of a leading flag. */
function compile(pattern: string): RegExp {
  const [prefix = "", flags = ""] = /^\(\?([ims]+)\)/.exec(pattern) ?? [];
  const source = pattern.slice(prefix.length).replace(
    /\\.|\(\?P</gs,
    (text) => text === "(?P<" ? "(?<" : text,
  );
  try {
    return new RegExp(source, `${flags}u`);
  } catch (error) {
    // The older syntax allows \_ and [\w-.], but would take \A or \p{L} for plain letters.
    if (/(?<!\\)(\\\\)*\\[AZzpP]|\[:\w+:\]/.test(source)) throw error;
    return new RegExp(source, flags);
  }
}

function checkPattern(pattern: string): void {
  try {
    compile(pattern);
  } catch (error) {
    const cause = (error as Error).message.split(": ").at(-1)!.toLowerCase();
    throw new UsageError(
      `--extract: ${quoted(pattern)} is no regular expression: ${cause}`,
      "the syntax is JavaScript's; quote it against the shell, and put \\ before a bracket that is meant as text",
    );
  }
}

function parse(spec: string): { name: string; rest: string } {
  const [, name, rest] = /^([^=]+)=(.+:.+)$/s.exec(spec) ?? [];
  if (!name) throw new UsageError(`--extract ${quoted(spec)} is not understood`, FORM_HINT);
  if (/,|^\s*\d*\s*$/.test(name)) {
    throw new UsageError(`--extract: ${quoted(name)} cannot be a column's name`, "use a word without commas");
  }
  return { name, rest };
}

/** Refuses what is wrong whatever the input. */
export function checkExtractions(specs: readonly string[] = []): void {
  specs.forEach(parse);
}

/** The column that "COL:REGEX" starts with. Its name may hold colons too. */
function findSource(text: string, schema: Schema): { source: Column; pattern: string } {
  const colons = Array.from(text.matchAll(/:/g), ({ index }) => index);
  const colon = colons.find((colon) => hasColumn(text.slice(0, colon), schema, "--extract")) ?? colons[0];
  return { source: findOneColumn(text.slice(0, colon), schema, "--extract"), pattern: text.slice(colon + 1) };
}

function withExtraction(schema: Schema, spec: string): Schema {
  const { name, rest } = parse(spec);
  const { extracted = [] } = schema;
  if (schema.names.includes(name) || extracted.some((column) => column.name === name)) {
    throw new UsageError(
      `--extract: there is already a column ${quoted(name)}`,
      "give the new one another name",
    );
  }
  const { source, pattern } = findSource(rest, schema);
  checkPattern(pattern);
  watchForStop();
  const column: Column = { name, index: -1, derived: { kind: "extract", from: [source], pattern } };
  return { ...schema, extracted: [...extracted, column] };
}

/** The schema with a column for each --extract. A later one can draw on an earlier one. */
export function withExtractions(schema: Schema, specs: readonly string[] = []): Schema {
  return specs.reduce(withExtraction, schema);
}

/** Where each key starts in the decoded text of all, which must be sound UTF-8. */
function boundsInText({ kernel: { bytes, keys }, rows }: Block): Int32Array {
  const bounds = new Int32Array(rows + 1);
  let units = 0;
  for (let row = 0; row < rows; row++) {
    for (let at = keys[row]; at < keys[row + 1]; at++) {
      // A byte from 0x80 to 0xbf continues a character, and one from 0xf0 on starts a surrogate pair.
      if (bytes[at] >> 6 !== 2) units += bytes[at] < 0xf0 ? 1 : 2;
    }
    bounds[row + 1] = units;
  }
  return bounds;
}

/** The key of each row as a string. Decoding a whole block at once is many times faster than row by row. */
function keyStrings(block: Block): (row: number) => string {
  const { kernel: { bytes, keys }, rows } = block;
  const start = keys[0];
  const text = decodeText(bytes.subarray(start, keys[rows]));
  if (text.length === keys[rows] - start) {
    return (row) => text.slice(keys[row] - start, keys[row + 1] - start);
  }
  if (text.includes("\ufffd")) return (row) => decodeText(bytes.subarray(keys[row], keys[row + 1]));
  const bounds = boundsInText(block);
  return (row) => text.slice(bounds[row], bounds[row + 1]);
}

function firstCapture(match: RegExpExecArray): string {
  for (let group = 1; group < match.length; group++) if (match[group] !== undefined) return match[group];
  return match[0];
}

function isPadding(code: number): boolean {
  return code === 0x20 || code === 0x09;
}

/** As every key, it loses its outer spaces and tabs. A regular expression would be quadratic in a run of inner ones. */
function trimmed(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && isPadding(text.charCodeAt(start))) start++;
  while (start < end && isPadding(text.charCodeAt(end - 1))) end--;
  return text.slice(start, end);
}

/** Takes the keys that were last read. A row without a match gets an empty key. */
export function extract(block: Block, pattern: string, into: KeyTexts): void {
  const expression = compile(pattern);
  const keyOf = keyStrings(block);
  const { empty } = block.kernel;
  const slowRow = visitInTime(block.rows, (row) => {
    // An attempt that was cut off may have left part of this key.
    into.length = into.bounds[row];
    const match = empty[row] ? null : expression.exec(keyOf(row));
    if (match) into.appendText(trimmed(firstCapture(match)));
    into.endRow(row);
  });
  if (slowRow === undefined) return;
  throw new DataError(
    `${block.locate(slowRow)}: the --extract pattern ${quoted(pattern)} takes more than a second on ${
      quoted(keyOf(slowRow))
    }`,
    "a repeat inside a repeat, as in (\\w+\\s?)+, can take for ever where nothing matches; write it as one, such as " +
      "[\\w\\s]+, and start the pattern with ^",
  );
}
