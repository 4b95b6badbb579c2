// Tells the kernel about a dialect, and reads single records back from it as text.
import type { Pointer } from "../../kernel/exports.ts";
import type { Kernel } from "../../kernel/kernel.ts";
import { decodeText } from "../../text.ts";
import { type Dialect, isMark, LONGEST_DELIMITER, WHITESPACE } from "../dialect.ts";

export const LF = 10;
export const CR = 13;

/** The ways in which the kernel can frame records. */
export const Mode = { table: 0, jsonLines: 1, lines: 2, paragraphs: 3, fasta: 4, fastq: 5, arff: 6 } as const;

/** Why the kernel listed a row as odd. */
export const Oddity = {
  /** It has an unexpected number of fields. */
  ragged: 1,
  /** A field goes on after its closing quote. */
  strayQuote: 2,
  multiline: 4,
  /** A field spans lines and then goes on after its closing quote. */
  runawayQuote: 8,
  notAnObject: 16,
  holdsCr: 32,
  /** It starts with the same bytes as the header. */
  repeatsHeader: 64,
  /** It breaks the rules of FASTA or FASTQ. */
  malformed: 128,
} as const;

const BLANK_RULES: Dialect["emptyRows"][] = ["keep", "skip-bare", "skip"];
const Decoding = { asIs: 0, codePageUnlessUtf8: 1, codePage: 2 } as const;
const encoder = new TextEncoder();
const codePages = new Map<string, Uint16Array>();

function codePage(encoding: string): Uint16Array {
  if (!codePages.has(encoding)) {
    const text = new TextDecoder(encoding).decode(Uint8Array.from({ length: 128 }, (_, i) => 128 + i));
    codePages.set(encoding, Uint16Array.from(text, (character) => character.charCodeAt(0)));
  }
  return codePages.get(encoding)!;
}

/** All that the kernel needs to know to frame records and read their fields. */
export interface Syntax {
  /** One of `Mode`. */
  mode: number;
  dialect: Dialect;
  /** Rows with another number of fields, or that start like `header`, are listed as odd. */
  width: number;
  header?: Uint8Array;
}

/** Up to the first eight bytes of the header, and a mask with 0xff for each of them. */
function headerPattern(header: Uint8Array | undefined): [bigint, bigint] {
  // No bytes masked by 0 equal 1, so without a header no row repeats it.
  if (!header?.length) return [1n, 0n];
  const bytes = new Uint8Array(16);
  bytes.set(header.subarray(0, 8));
  bytes.fill(0xff, 8, 8 + header.length);
  const [start, mask] = new BigUint64Array(bytes.buffer);
  return [start, mask];
}

/** The length of a delimiter, and its bytes. Runs of spaces have none. */
function delimiterPattern(delimiter: string | null): [number, bigint, bigint] {
  if (delimiter === null || delimiter === WHITESPACE) return [0, 0n, 0n];
  const bytes = new Uint8Array(LONGEST_DELIMITER);
  const { written } = encoder.encodeInto(delimiter, bytes);
  const [low, high] = new BigUint64Array(bytes.buffer);
  return [written, low, high];
}

export function configure({ wasm }: Kernel, { mode, dialect, width, header }: Syntax): void {
  const { delimiter, quote, escape, lineEnd, emptyRows, encoding } = dialect;
  const quoteByte = quote?.charCodeAt(0) ?? -1;
  wasm.setDialect(mode, ...delimiterPattern(delimiter), quoteByte, escape === "backslash", lineEnd === "cr");
  wasm.setExpectations(BLANK_RULES.indexOf(emptyRows), width, ...headerPattern(header));
  if (encoding === "utf-8") return wasm.setDecoding(Decoding.asIs);
  const isGuessed = encoding === "auto";
  wasm.setDecoding(isGuessed ? Decoding.codePageUnlessUtf8 : Decoding.codePage);
  new Uint16Array(wasm.memory.buffer, wasm.CODE_PAGE.value).set(
    codePage(isGuessed ? "windows-1252" : encoding),
  );
}

/** The text of each field of a record. It overwrites the kernel's scratch region. */
export function fieldsOf(kernel: Kernel, start: Pointer, end: Pointer, most: number = Infinity): string[] {
  const listed = kernel.bytes.subarray(kernel.scratch, kernel.wasm.listFields(start, end, kernel.scratch));
  const fields: string[] = [];
  for (let from = 0; from < listed.length && fields.length < most;) {
    const to = listed.indexOf(0xff, from);
    fields.push(decodeText(listed.subarray(from, to)));
    from = to + 1;
  }
  return fields;
}

/** A space, a tab, a line end, or the end-of-file mark of DOS programs. */
export function isBlankByte(byte: number): boolean {
  return byte === 32 || byte === 9 || byte === LF || byte === CR || byte === 0x1a;
}

/** Where the line that includes `from` stops, after its line end; -1 if it has none before `end`. */
export function nextLine(bytes: Uint8Array, from: number, end: number, lineEnd: Dialect["lineEnd"]): number {
  if (lineEnd === "lf") {
    const found = bytes.subarray(from, end).indexOf(LF);
    return found < 0 ? -1 : from + found + 1;
  }
  for (let p = from; p < end; p++) {
    if (bytes[p] === LF || (bytes[p] === CR && bytes[p + 1] !== LF)) return p + 1;
  }
  return -1;
}

export function countLines(
  bytes: Uint8Array,
  from: number,
  end: number,
  lineEnd: Dialect["lineEnd"],
): number {
  let count = 0;
  for (let p = nextLine(bytes, from, end, lineEnd); p >= 0; p = nextLine(bytes, p, end, lineEnd)) count++;
  return count;
}

/** The fields of a line, when quotes are ordinary text. */
function countFields(line: Uint8Array, delimiter: string): number {
  if (delimiter === WHITESPACE) return decodeText(line).trim().split(/[ \t]+/).length;
  if (!isMark(delimiter)) return decodeText(line).split(delimiter).length;
  const mark = delimiter.charCodeAt(0);
  let fields = 1;
  for (let p = 0; p < line.length; p++) if (line[p] === mark) fields++;
  return fields;
}

/** Whether each complete line has `width` fields when quotes are ordinary text, and there is such a line. */
export function linesFit(bytes: Uint8Array, dialect: Dialect, width: number): boolean {
  let from = 0;
  while (true) {
    const to = nextLine(bytes, from, bytes.length, dialect.lineEnd);
    if (to < 0) return from > 0 && width > 1;
    const fields = countFields(bytes.subarray(from, to), dialect.delimiter!);
    const isBlank = bytes[from] === LF || bytes[from] === CR;
    if (fields !== width && !isBlank) return false;
    from = to;
  }
}

export function hasEscapedQuote(bytes: Uint8Array, quote: string): boolean {
  const mark = quote.charCodeAt(0);
  for (let p = bytes.indexOf(92); p >= 0; p = bytes.indexOf(92, p + 1)) {
    if (bytes[p + 1] === mark) return true;
  }
  return false;
}
