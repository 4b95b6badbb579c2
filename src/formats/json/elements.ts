// Cuts a JSON array into blocks of whole elements, on this thread.
import { type PeekableReader, readFully } from "../../codecs/byte_reader.ts";
import type { Context } from "../../context.ts";
import { DataError } from "../../errors.ts";
import type { Checksum } from "../../kernel/checksum.ts";
import type { Pointer } from "../../kernel/exports.ts";
import { type Kernel, MAX_ROWS } from "../../kernel/kernel.ts";
import { decodeText, quoted } from "../../text.ts";
import { awaitedLater } from "../../threads/read_ahead.ts";
import type { Dialect } from "../dialect.ts";
import { frameCounts, TextBlock } from "../text/block.ts";
import { recordTooLong } from "../text/record_errors.ts";
import { configure, countLines, LF, Mode } from "../text/syntax.ts";

/** The keys of an element are read as those of a row of JSON Lines are. */
export const AS_JSON_LINES: Dialect = {
  format: "jsonl",
  delimiter: null,
  quote: null,
  escape: "double",
  lineEnd: "lf",
  header: false,
  rowNames: false,
  emptyRows: "skip",
  encoding: "auto",
};

/** How far the reading of a document has come. */
export interface Cursor {
  readonly name: string;
  readonly reader: PeekableReader;
  /** It has every byte that was taken. */
  readonly checksum: Checksum;
  readonly maxRecord: number;
  line: number;
}

export class ElementBlock extends TextBlock {
  override text(row: number): string {
    return super.text(row).replace(/\r?\n\s*/g, " ");
  }
}

/** `rest` starts with what JSON does not allow there. */
export function notJson(name: string, line: number, rest: Uint8Array): DataError {
  const found = quoted(decodeText(rest.subarray(0, 30)).split(/[\r\n]/)[0]);
  const problem = rest[0] === LF ? "a string is not closed on its line" : `JSON does not allow ${found} here`;
  return new DataError(
    `${name}, line ${line}: ${problem}`,
    "mend the file; if it is plain text, pass --format lines",
  );
}

export function cutShort({ name, line }: Cursor): DataError {
  return new DataError(
    `${name} stops in the middle of its JSON, which is whole up to line ${line}`,
    "the file may be cut short, or a bracket or quote may be missing",
  );
}

/** An input buffer of a kernel, once it has been filled. */
interface FilledBuffer {
  kernel: Kernel;
  side: 0 | 1;
  end: Pointer;
  /** Whether the content ends with it. */
  ended: boolean;
}

/** Fills a buffer that opens with `carry`, the start of an element. Long ones double the read. */
async function fill(
  { reader }: Cursor,
  side: 0 | 1,
  carry: Uint8Array,
  context: Context,
): Promise<FilledBuffer> {
  const wanted = Math.max(context.blockSize, Math.min(carry.length, 2 ** 24));
  const kernel = context.kernels.atLeast(carry.length + wanted + 1);
  const start = kernel.inputs[side] + carry.length;
  kernel.bytes.set(carry, kernel.inputs[side]);
  const count = await readFully(reader, kernel.bytes.subarray(start, start + wanted));
  return { kernel, side, end: start + count, ended: count < wanted };
}

/** Throws unless more of the content can make an element of the bytes from `start` on. */
function checkRest(cursor: Cursor, { kernel, end, ended }: FilledBuffer, start: Pointer): void {
  const { name, line, maxRecord } = cursor;
  const fault = kernel.wasm.jsonFault.value;
  if (fault) {
    throw notJson(
      name,
      line + countLines(kernel.bytes, start, fault, "lf"),
      kernel.bytes.subarray(fault, end),
    );
  }
  if (end - start > maxRecord) throw recordTooLong(`${name}, line ${line}`, maxRecord, false);
  if (ended) throw cutShort(cursor);
}

/** Frames one block from `start` on, and moves the cursor to where it stops. */
function frame(
  cursor: Cursor,
  { kernel, end }: FilledBuffer,
  start: Pointer,
  row: number,
  isFirst: boolean,
): { block: ElementBlock; stop: Pointer } {
  const { name, line, maxRecord } = cursor;
  const { wasm, bytes, starts, ends } = kernel;
  configure(kernel, { mode: Mode.jsonLines, dialect: AS_JSON_LINES, width: 1 });
  const stop = wasm.frameElements(start, end, MAX_ROWS, isFirst);
  const origin = { name, dialect: AS_JSON_LINES };
  const block = new ElementBlock(kernel, frameCounts(wasm), origin, { row, line, address: start });
  for (let i = 0; stop - start > maxRecord && i < block.rows; i++) {
    if (ends[i] - starts[i] > maxRecord) throw recordTooLong(block.locate(i), maxRecord, false);
  }
  cursor.line += wasm.innerLines.value;
  cursor.checksum.add(bytes.subarray(start, stop));
  return { block, stop };
}

/**
 * Takes the array at the cursor, from bracket to bracket. The next buffer is read while the caller works on a
 * block.
 */
export async function* elementsAt(
  cursor: Cursor,
  firstRow: number,
  context: Context,
): AsyncGenerator<ElementBlock> {
  let next: Promise<FilledBuffer> | undefined = awaitedLater(fill(cursor, 0, new Uint8Array(), context));
  let row = firstRow;
  try {
    while (next) {
      const filled: FilledBuffer = await context.unlessStopped(next);
      const { kernel: { wasm, bytes, inputs }, side, end } = filled;
      next = undefined;
      let isLast = false;
      for (let start = inputs[side]; !isLast;) {
        const { block, stop } = frame(cursor, filled, start, row, row === firstRow);
        const rest = bytes.subarray(stop, end);
        isLast = block.rows < MAX_ROWS;
        if (wasm.arrayClosed.value) cursor.reader.putBack(rest);
        else if (isLast) {
          checkRest(cursor, filled, stop);
          next = awaitedLater(fill(cursor, side ? 0 : 1, rest, context));
        }
        row += block.rows;
        start = stop;
        if (block.rows) yield block;
      }
      await context.checkpoint();
    }
  } finally {
    if (next) context.kernels.abandon();
  }
}
