// Reads what comes before the rows of an input: its mark, its preamble and its header.
import { concatenate, PeekableReader } from "../../codecs/byte_reader.ts";
import { splitExtension } from "../../disk/paths.ts";
import { DataError } from "../../errors.ts";
import { briefKernel } from "../../kernel/slot.ts";
import type { Content } from "../../sources/content.ts";
import { encodingName } from "../../sources/encoding.ts";
import { refuseBinary } from "../../sources/signatures.ts";
import { decodeText } from "../../text.ts";
import { type Dialect, isTable, type ReadOptions, recordLimit } from "../dialect.ts";
import type { Doubt, Head, Known, Probe, TextFormat } from "./format.ts";
import { TEXT_FORMAT_LIST, textFormatOf } from "./kinds/list.ts";
import { recordTooLong } from "./record_errors.ts";
import { countLine } from "./sniff/count_line.ts";
import { isUnlinedDocument, JsonDocumentFound } from "./sniff/json_document.ts";
import { sniffLineEnd } from "./sniff/line_end.ts";
import { Sample } from "./sniff/sample.ts";
import { CR, LF, nextLine } from "./syntax.ts";

export type { Head, Known };

const SAMPLE_SIZE: number = 2 ** 20;
const LATER_SAMPLE_SIZE: number = 2 ** 16;
/** A sample grows to this size to see a few records, and past it only to see the first. */
const LARGE_SAMPLE_SIZE: number = 2 ** 24;
const LINES_KEPT = 30;
const BYTE_ORDER_MARK: number[] = [0xef, 0xbb, 0xbf];

/** What is wrong with `--header` or `-n`, for a format that leaves no choice. */
export function headerConflict({ title, hasHeader }: TextFormat, { header }: ReadOptions): Doubt | undefined {
  if (hasHeader === undefined || header === undefined || header === hasHeader) return undefined;
  return header
    ? { message: `a file of ${title} has no header`, hint: "drop --header" }
    : { message: `a file of ${title} always has a header`, hint: "drop -n" };
}

function plainLines(given: ReadOptions, lineEnd: Dialect["lineEnd"]): Dialect {
  const encoding = encodingName(given.encoding ?? "auto");
  return {
    format: "lines",
    delimiter: null,
    quote: null,
    escape: "double",
    lineEnd,
    header: given.header ?? false,
    rowNames: false,
    emptyRows: "keep",
    encoding: encoding.startsWith("utf-16") ? "auto" : encoding,
  };
}

/** What the flags leave open is recognised by the first format that takes the input for its own. */
function recognise(probe: Probe, lineEnd: Dialect["lineEnd"]): Dialect {
  const { sample, name, given } = probe;
  const plain = plainLines(given, lineEnd);
  if (given.format) return textFormatOf({ format: given.format }).recognise(probe, plain)!;
  refuseBinary(sample.bytes, name);
  const hasFields = Boolean(given.delimiter || given.quote || given.escape);
  for (const format of TEXT_FORMAT_LIST.filter(({ isDelimited }) => isDelimited || !hasFields)) {
    const dialect = format.recognise(probe, plain);
    if (!dialect) continue;
    const conflict = headerConflict(format, given);
    if (conflict) throw new DataError(`${name}: ${conflict.message}`, conflict.hint);
    return dialect;
  }
  return plain;
}

/** The line end that stops at `end`. */
function newlineAt(bytes: Uint8Array, end: number): Uint8Array {
  if (bytes[end - 1] === CR) return Uint8Array.of(CR);
  return bytes[end - 2] === CR ? Uint8Array.of(CR, LF) : Uint8Array.of(LF);
}

/** Returns a line number instead if the sample stops before the record on that line does. */
function readSample(input: Omit<Probe, "start">, known: Known): Head | number {
  const { sample, given } = input;
  const { bytes } = sample;
  const mark = BYTE_ORDER_MARK.every((byte, i) => bytes[i] === byte) ? BYTE_ORDER_MARK.length : 0;
  const lineEnd = known.dialect?.lineEnd ?? given.lineEnd ?? sniffLineEnd(bytes);
  let start = mark;
  for (let i = 0; i < (given.skip ?? 0) && start < bytes.length; i++) {
    start = sample.endOfLine(start, lineEnd);
  }
  if (start === bytes.length && !sample.complete) return sample.lineAt(start, lineEnd);
  const mayCount = given.skip === undefined &&
    (known.dialect ? known.countedRows : !given.format || isTable(given));
  const counted = mayCount ? countLine(sample, start, lineEnd) : undefined;

  const probe: Probe = { ...input, start: counted?.end ?? start, isCounted: Boolean(counted) };
  const dialect = known.dialect ?? recognise(probe, lineEnd);
  const top = textFormatOf(dialect).readTop(probe, dialect, known);
  const topLine = sample.lineAt(top.start, lineEnd);
  if (top.isEmpty && !sample.complete) return topLine;

  const header = bytes.slice(top.start, top.rowsStart);
  const firstLineEnd = header.length ? top.rowsStart : nextLine(bytes, top.start, bytes.length, lineEnd);
  return {
    ...top,
    mode: textFormatOf(top.dialect).mode,
    opening: concatenate([bytes.subarray(0, mark), header]),
    header,
    isBareHeader: header.length > 0 && top.rowsStart === bytes.length && sample.lackedLineEnd,
    newline: newlineAt(bytes, firstLineEnd),
    skippedLines: topLine - 1,
    countedRows: counted?.count,
    skippedText: sample.text(mark, Math.min(top.start, mark + 200)).trim().split(/[\r\n]/)[0],
    firstLines: sample.lines(mark, lineEnd).take(LINES_KEPT).map((line) => sample.lineText(line, 4096))
      .toArray(),
    rowsLine: sample.lineAt(top.rowsStart, lineEnd),
  };
}

function hasLines(bytes: Uint8Array, count: number): boolean {
  return [LF, CR].some((byte) => {
    let found = 0;
    for (let p = bytes.indexOf(byte); p >= 0 && found < count; p = bytes.indexOf(byte, p + 1)) found++;
    return found === count;
  });
}

async function peekHead(
  content: Content,
  name: string,
  given: ReadOptions,
  known: Known,
): Promise<Head> {
  const limit = recordLimit(given);
  const extension = splitExtension(content.fileName).extension.toLowerCase();
  const isOpen = !known.dialect && !given.format;
  const namesArray = isOpen && given.entry !== undefined && content.entry === undefined;
  if (namesArray && decodeText(await content.reader.peek(256)).trimStart().startsWith("{")) {
    throw new JsonDocumentFound(name);
  }
  const firstSize = known.dialect ? LATER_SAMPLE_SIZE : SAMPLE_SIZE;
  for (let size = firstSize;; size = Math.min(size * 4, limit + SAMPLE_SIZE)) {
    const peeked = await content.reader.peek(size);
    const complete = peeked.length < size;
    const canGrow = !complete && size <= limit;
    if (!hasLines(peeked, 3)) {
      const grows = canGrow && size < LARGE_SAMPLE_SIZE;
      // What has hardly a line end may be longer than any record, so it is judged on sight.
      if (isOpen) refuseBinary(peeked, name);
      const extent = complete ? "all" : grows ? "start" : "most";
      if (isOpen && isUnlinedDocument(peeked, extent, extension, given)) throw new JsonDocumentFound(name);
      if (grows) continue;
    }
    const sample = new Sample(peeked, complete, briefKernel.atLeast(peeked.length + 2));
    const head = readSample({ sample, name, extension, given }, known);
    if (typeof head === "number") {
      if (canGrow) continue;
      const mayBeQuoted = hasLines(peeked, head);
      throw recordTooLong(`${name}, line ${head}`, limit, mayBeQuoted);
    }
    if (head.header.length > limit) {
      throw recordTooLong(`${name}, line ${head.skippedLines + 1}`, limit, false);
    }
    return head;
  }
}

/** Peeks only: the content is left unread. A `JsonDocumentFound` takes it along. */
export async function readHead(
  content: Content,
  name: string,
  given: ReadOptions,
  known: Known,
): Promise<Head> {
  try {
    return await peekHead(content, name, given, known);
  } catch (error) {
    if (error instanceof JsonDocumentFound && !given.format) {
      error.content = { ...content };
      content.reader = new PeekableReader({ read: () => Promise.resolve(0), close(): void {} });
    }
    throw error;
  }
}
