// --time over several columns: joins their values to one text, which is then read as any time is.
// The parts of the date are joined by spaces, and those of the clock by colons: 2010, 1, 5, 13 is "2010 1 5 13".
import { DataError } from "../../errors.ts";
import type { Block } from "../../formats/block.ts";
import { shellFlag } from "../../shell.ts";
import { decodeText, quoted } from "../../text.ts";
import type { KeyTexts } from "./key_texts.ts";

const SPACE = 0x20;
const HYPHEN = 0x2d;
const DOT = 0x2e;
const SLASH = 0x2f;
const ZERO = 0x30;
const COLON = 0x3a;
const MIDNIGHT: Uint8Array = new TextEncoder().encode("00:00:00");

function isDigit(byte: number): boolean {
  return byte >= ZERO && byte <= ZERO + 9;
}

/** One column's value in one row. */
class Part {
  bytes!: Uint8Array;
  start = 0;
  end = 0;
  /** Whether it is nothing but digits. */
  isNumber = false;

  /** A whole number loses the ".0" that it gets in a column of floats. */
  moveTo({ bytes, bounds }: KeyTexts, row: number): void {
    this.bytes = bytes;
    this.start = bounds[row];
    this.end = bounds[row + 1];
    let at = this.start;
    while (at < this.end && isDigit(bytes[at])) at++;
    if (at + 2 === this.end && bytes[at] === DOT && bytes[at + 1] === ZERO) this.end = at;
    this.isNumber = at === this.end;
  }

  /** pandas stores a date as a timestamp at midnight. */
  dropMidnight(): void {
    const clock = this.end - MIDNIGHT.length;
    if (clock <= this.start || isDigit(this.bytes[clock - 1])) return;
    for (let i = 0; i < MIDNIGHT.length; i++) if (this.bytes[clock + i] !== MIDNIGHT[i]) return;
    this.end = clock - 1;
  }

  /** How many of year, month and day it holds: its runs of digits or letters, of which 20100105 is three. */
  get fields(): number {
    if (this.isNumber) return this.end - this.start === 8 ? 3 : 1;
    let runs = 0;
    let before = 0;
    for (let at = this.start; at < this.end; at++) {
      const kind = isDigit(this.bytes[at]) ? 1 : this.bytes[at] > 0x40 ? 2 : 0;
      if (kind && kind !== before) runs++;
      before = kind;
    }
    return runs;
  }

  /** Whether it is a date or a Unix time, which no clock or zone looks like. */
  get isDate(): boolean {
    if (this.isNumber) return this.end - this.start >= 8;
    let marks = 0;
    let dots = 0;
    for (let at = this.start; at < this.end && this.bytes[at] !== COLON; at++) {
      marks += Number(this.bytes[at] === HYPHEN || this.bytes[at] === SLASH);
      dots += Number(this.bytes[at] === DOT);
    }
    const hasYearLast = dots === 2 && this.end - this.start >= 8 && !this.isDottedClock;
    return isDigit(this.bytes[this.start]) && (marks >= 2 || hasYearLast);
  }

  /** Whether it is a clock such as 18.00.00. */
  get isDottedClock(): boolean {
    const { bytes, start, end } = this;
    return end - start >= 7 && end - start <= 8 && bytes[end - 3] === DOT && bytes[end - 6] === DOT;
  }
}

function unpaddedClock(block: Block, row: number, { bytes, start, end }: Part): DataError {
  return new DataError(
    `${block.locate(row)}: cannot read ${quoted(decodeText(bytes.subarray(start, end)))} as a time of day`,
    "a clock without a colon needs four digits, as 0517 has, since 17 alone is taken for an hour",
  );
}

function secondTime(block: Block, row: number, [first, second]: string[]): DataError {
  return new DataError(
    `${block.locate(row)}: ${quoted(first)} and ${
      quoted(second)
    } each hold a whole time, but --time joins its columns to one`,
    `if the second is when the row's label is known, pass ${shellFlag("--time", first)} ${
      shellFlag("--until", second)
    }`,
  );
}

function appendClock(part: Part, into: KeyTexts): void {
  into.appendBytes(part.bytes, part.start, part.end);
  if (!part.isDottedClock) return;
  into.bytes[into.length - 3] = COLON;
  into.bytes[into.length - 6] = COLON;
}

/** A time of which any column is empty is empty. */
export function joinTimes(columns: KeyTexts[], names: string[], block: Block, into: KeyTexts): void {
  const part = new Part();
  for (let row = 0; row < block.rows; row++) {
    let dateFields = 0;
    let continuesClock = false;
    let isEmpty = false;
    for (let i = 0; i < columns.length; i++) {
      part.moveTo(columns[i], row);
      isEmpty ||= columns[i].empty[row] === 1;
      if (i) into.appendByte(continuesClock && isDigit(part.bytes[part.start]) ? COLON : SPACE);
      const isSecondTime = i > 0 && (dateFields >= 3 || part.end - part.start > 8) && part.isDate;
      if (isSecondTime) throw secondTime(block, row, [names.slice(0, i).join(), names[i]]);
      if (dateFields < 3) {
        if (!part.isNumber) part.dropMidnight();
        dateFields += part.fields;
        into.appendBytes(part.bytes, part.start, part.end);
        continue;
      }
      if (part.isNumber && part.end - part.start === 3) throw unpaddedClock(block, row, part);
      continuesClock = part.isNumber && part.end - part.start <= 2;
      appendClock(part, into);
    }
    if (isEmpty) into.length = into.bounds[row];
    into.endRow(row);
  }
}
