// Rows that do not fit the dialect: which of them stop the run, and which are only reported.
import { DataError } from "../errors.ts";
import { formatBytes, formatCount } from "../text.ts";
import type { Block } from "./block.ts";
import { type Dialect, LONGEST_RECORD, type ReadOptions } from "./dialect.ts";
import type { Head } from "./head.ts";
import { countLines, CR, decodeText, fieldsOf, hasEscapedQuote, linesFit, Oddity } from "./syntax.ts";

const AS_TEXT = "if quotes are ordinary text in this file, pass --quote none";

function quoteHint(dialect: Dialect, record: Uint8Array): string {
  if (!hasEscapedQuote(record.subarray(0, 1 << 16), dialect.quote!)) return AS_TEXT;
  return dialect.escape === "double"
    ? `if a backslash escapes quotes in this file, pass --escape backslash; ${AS_TEXT}`
    : `if a backslash is ordinary text in this file, pass --escape double; ${AS_TEXT}`;
}

export function unclosedQuote(where: string, dialect: Dialect, rest: Uint8Array): DataError {
  return new DataError(`${where}: a quoted field starts here and is never closed`, quoteHint(dialect, rest));
}

export function recordTooLong(where: string, limit: number, inQuotes: boolean): DataError {
  const size = limit % 2 ** 20 ? formatBytes(limit) : `${limit / 2 ** 20} MiB`;
  const raise = limit < LONGEST_RECORD
    ? "if records really are this long, raise --max-record"
    : "--max-record cannot raise the limit further";
  return inQuotes
    ? new DataError(
      `${where}: a quoted field starts here and is not closed within ${size}`,
      `${AS_TEXT}; ${raise}`,
    )
    : new DataError(`${where}: this record is longer than ${size}`, raise);
}

/** How many rows are odd in one way, and where the first is. */
export class Tally {
  count = 0;
  where = "";

  add(block: Block, row: number): void {
    if (!this.count++) this.where = block.locate(row);
  }
}

/**
 * Examines the rows that the kernel found odd. A row stops the run when it suggests that records are being
 * merged or cut, unless the option that settles the doubt was given.
 */
export class MisfitCheck {
  readonly ragged: Tally = new Tally();
  readonly repeatedHeaders: Tally = new Tally();
  readonly withCr: Tally = new Tally();
  readonly #given: ReadOptions;

  constructor(given: ReadOptions) {
    this.#given = given;
  }

  examine(block: Block, head: Head): void {
    const { odd, wasm, bytes, starts, ends } = block.kernel;
    for (let i = 0, end = wasm.oddRows.value * 3; i < end && odd[i] < block.rows; i += 3) {
      const row = odd[i], oddities = odd[i + 1];
      if (oddities & Oddity.ragged) this.ragged.add(block, row);
      if (oddities & Oddity.repeatsHeader && ends[row] - starts[row] === head.header.length) {
        if (head.header.every((byte, j) => byte === bytes[starts[row] + j])) {
          this.repeatedHeaders.add(block, row);
        }
      }
      if (oddities === Oddity.repeatsHeader) continue;
      if (oddities === Oddity.multiline && head.dialect.delimiter !== "\t") continue;
      if (head.dialect.format === "lines") {
        if (oddities & Oddity.holdsCr) this.withCr.add(block, row);
        continue;
      }
      const doubt = head.dialect.format === "jsonl"
        ? this.#doubtJson(block.record(row), oddities)
        : this.#doubtRow(block, row, head, oddities, odd[i + 2]);
      if (doubt) throw new DataError(`${block.locate(row)}: ${doubt[0]}`, doubt[1]);
    }
  }

  #doubtJson(record: Uint8Array, oddities: number): [string, string] | undefined {
    if (this.#given.format) return undefined;
    const last = record.findLast((byte) => byte > 32);
    if (!(oddities & Oddity.holdsCr) && record[0] === 0x5b && last === 0x5d) return undefined;
    try {
      JSON.parse(decodeText(record));
    } catch {
      return oddities & Oddity.holdsCr && /\}\r\{/.test(decodeText(record))
        ? ["rows here end in a lone CR, unlike those above", "pass --line-end cr"]
        : [
          "this line is not one whole JSON value",
          "mend the line, or pass --format lines to split the lines whatever they hold",
        ];
    }
  }

  #doubtRow(
    block: Block,
    row: number,
    head: Head,
    oddities: number,
    fields: number,
  ): [string, string] | undefined {
    const { dialect, width } = head;
    const record = block.record(row);
    const quoteIsOpen = this.#given.quote === undefined;
    if (dialect.quote && oddities & ~Oddity.multiline && this.#given.escape === undefined && quoteIsOpen) {
      if (
        hasEscapedQuote(record, dialect.quote) &&
        (dialect.escape === "backslash" || oddities & ~Oddity.ragged || fields > width)
      ) {
        return dialect.escape === "double"
          ? [
            "a backslash seems to escape a quote here, unlike in the rows above",
            "pass --escape backslash if it does, or --escape double if it is ordinary text",
          ]
          : [
            "a backslash before a quote seems to be ordinary text here, unlike in the rows above",
            "pass --escape double if it is, or --escape backslash if it escapes the quote",
          ];
      }
    }
    if (dialect.quote && quoteIsOpen) {
      const confirm = `${
        quoteHint(dialect, record)
      }; to read it as it stands, pass --quote '${dialect.quote}'`;
      if (oddities & Oddity.runawayQuote) {
        const lines = formatCount(countLines(record, 0, record.length, dialect.lineEnd));
        return [
          `a quoted field runs over ${lines} lines and closes in mid-field, which would merge rows`,
          confirm,
        ];
      }
      if (
        dialect.delimiter === "\t" && oddities & (Oddity.multiline | Oddity.ragged) &&
        linesFit(record, dialect, width)
      ) {
        return [
          "a quote here swallows tabs or line ends, yet each line would be a whole row without it",
          confirm,
        ];
      }
    }
    if (fields < width && quoteIsOpen && record.includes(34)) {
      const { kernel } = block;
      const last = fieldsOf(kernel, kernel.starts[row], kernel.ends[row]).at(-1)!;
      const wasQuoted = dialect.quote !== null && record.findLast((byte) => byte > 32) === 34;
      if (!wasQuoted && /^\s*"/.test(last) && last.split('"').length % 2 === 0) {
        return [
          "this short row ends inside quotes, so a field may go on in the next line and the row be cut",
          `pass --quote '"' if a quote that starts a field is quoting, or --quote none if quotes are text`,
        ];
      }
    }
    if (fields > width && this.#given.lineEnd === undefined && dialect.lineEnd === "lf") {
      if (record.subarray(0, -2).includes(CR) && !(oddities & Oddity.multiline)) {
        return [
          "this long row holds a lone CR, so it may be several rows",
          "pass --line-end cr if a lone CR ends a row, or --line-end lf if it is text",
        ];
      }
    }
  }
}
