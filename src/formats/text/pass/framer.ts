// Reads blocks on this thread: all of a small input, and of a large one the first, the last, and any that is out of the
// ordinary. The next is read, into the kernel's other input buffer, while the caller works on one.
import { type PeekableReader, readFully } from "../../../codecs/byte_reader.ts";
import { awaitedLater } from "../../../threads/read_ahead.ts";
import type { Context } from "../../../context.ts";
import type { DataError } from "../../../errors.ts";
import type { Checksum } from "../../../kernel/checksum.ts";
import type { Pointer } from "../../../kernel/exports.ts";
import { type Kernel, MAX_ROWS } from "../../../kernel/kernel.ts";
import { describeLine, type Position, TextBlock } from "../block.ts";
import type { Head } from "../format.ts";
import { textFormatOf } from "../kinds/list.ts";
import type { IrregularRows } from "../irregular_rows.ts";
import { recordTooLong, unclosedQuote } from "../record_errors.ts";
import { countLines, CR, LF } from "../syntax.ts";
import { frame, type Framing, refuseLongRecords } from "./frame.ts";

/** One pass over one input. Each block moves it on. */
export interface PassState extends Framing {
  position: Position;
  checksum: Checksum;
  /** Absent if an earlier pass or run has examined the rows. */
  irregular?: IrregularRows;
}

/** An input buffer of a kernel, once it has been filled. */
interface FilledBuffer {
  kernel: Kernel;
  side: 0 | 1;
  size: number;
  /** Whether the content ends with it. */
  ended: boolean;
}

/** Readies the end of a buffer for framing, and returns how many of its bytes to frame. */
function seal(buffer: Uint8Array, size: number, ended: boolean, head: Head): number {
  const { dialect, newline } = head;
  const last = size ? buffer[size - 1] : LF;
  const crEnds = last === CR && dialect.lineEnd === "cr";
  // The LF of a CRLF may come with the next read.
  if (!ended) return crEnds ? size - 1 : size;
  const missing = last === LF || crEnds ? [] : last === CR ? [LF] : newline;
  buffer.set(missing, size);
  const lined = size + missing.length;
  const closing = textFormatOf(dialect).closing?.(buffer.subarray(0, lined), head) ?? [];
  buffer.set([...closing, 0], lined);
  return lined + closing.length;
}

export class Framer implements Disposable {
  /** The longest start of a record that a buffer has ended with. */
  longestCarry = 0;
  /** Whether a read into the kernel is under way. */
  #isReading = false;
  /** The buffer that is being filled, unless all has been read. */
  #next?: Promise<FilledBuffer>;
  readonly #reader: PeekableReader;
  readonly #reading: PassState;
  readonly #context: Context;
  #unread: number;
  /** Set while reading past `length` to finish a record. */
  #isOverrunning = false;

  /** Only records that start within `length` bytes are taken. */
  constructor(reader: PeekableReader, length: number, reading: PassState, context: Context) {
    this.#reader = reader;
    this.#reading = reading;
    this.#context = context;
    this.#unread = length;
    this.#startFill(0, new Uint8Array());
  }

  get isOver(): boolean {
    return !this.#next;
  }

  /** Fills a buffer that opens with `carry`, the start of a record. Long records double the read. */
  #startFill(side: 0 | 1, carry: Uint8Array): void {
    const { head, maxRecord } = this.#reading;
    const { blockSize, kernels } = this.#context;
    const held = carry.length;
    const wanted = Math.min(Math.max(blockSize, Math.min(held, maxRecord + 1 - held)), this.#unread);
    const kernel = kernels.atLeast(Math.max(held + wanted, head.header.length) + 1);
    const start = kernel.inputs[side];
    if (carry.buffer !== kernel.bytes.buffer || carry.byteOffset !== start) kernel.bytes.set(carry, start);
    this.#isReading = true;
    this.#next = readFully(this.#reader, kernel.bytes.subarray(start + held, start + held + wanted)).then(
      (count) => {
        this.#isReading = false;
        this.#unread -= count;
        return { kernel, side, size: held + count, ended: count < wanted };
      },
    );
    awaitedLater(this.#next);
  }

  /** Frames one block from `start` on, and returns it with where it stops. */
  #frame({ kernel, ended }: FilledBuffer, start: Pointer, end: Pointer): { block: TextBlock; stop: Pointer } {
    const { head, origin, position, maxRecord } = this.#reading;
    const framed = frame(kernel, head, start, end, ended);
    // The record that was being finished is the last that is ours.
    if (this.#isOverrunning && framed.rows) Object.assign(framed, { rows: 1, stop: kernel.ends[0] });
    const block = new TextBlock(kernel, framed, origin, position.startOfBlock(start));
    refuseLongRecords(block, framed, maxRecord);
    position.advance(framed);
    return { block, stop: framed.stop };
  }

  /** What is wrong with the bytes that are left over after a buffer's last record, if anything. */
  #errorIn(carry: Uint8Array, { kernel, ended }: FilledBuffer, isUnfinished: boolean): DataError | undefined {
    const { head: { dialect }, origin, position, maxRecord } = this.#reading;
    const openQuote = kernel.wasm.openQuote.value;
    if (carry.length <= maxRecord && !(ended && isUnfinished)) return undefined;
    const linesToQuote = openQuote && countLines(kernel.bytes, carry.byteOffset, openQuote, dialect.lineEnd);
    const where = describeLine(origin, position.line + linesToQuote);
    if (carry.length > maxRecord) return recordTooLong(where, maxRecord, openQuote !== 0);
    return textFormatOf(dialect).unfinished?.(where) ?? unclosedQuote(where, dialect, carry);
  }

  /** Starts to read what follows a buffer, unless nothing that is ours does. */
  #readOn({ kernel, side, ended }: FilledBuffer, carry: Uint8Array): void {
    if (ended || (!this.#unread && !carry.length)) return;
    this.longestCarry = Math.max(this.longestCarry, carry.length);
    if (!this.#unread) {
      this.#isOverrunning = true;
      this.#unread = Infinity;
    }
    // A buffer that gave no record is not in use, so it can go on being filled.
    const isUnused = carry.byteOffset === kernel.inputs[side];
    this.#startFill(isUnused ? side : side ? 0 : 1, carry);
  }

  *#blocksOf(filled: FilledBuffer): Generator<TextBlock> {
    const { kernel: { bytes, inputs }, side, size, ended } = filled;
    const { head, checksum, irregular } = this.#reading;
    const dataEnd = inputs[side] + size;
    const end = inputs[side] + seal(bytes.subarray(inputs[side]), size, ended, head);
    this.#next = undefined;
    let isLast = false;
    for (let start = inputs[side]; !isLast;) {
      const { block, stop } = this.#frame(filled, start, end);
      const carry = bytes.subarray(stop, dataEnd);
      const isFinished = this.#isOverrunning && block.rows > 0;
      isLast = block.rows < MAX_ROWS;
      const error = isLast && !isFinished ? this.#errorIn(carry, filled, stop < end) : undefined;
      if (isLast && !isFinished && !error) this.#readOn(filled, carry);
      checksum.add(bytes.subarray(start, Math.min(stop, dataEnd)));
      // The whole rows go first: a doubt about one of them explains more than what it leads to.
      irregular?.examine(block, head);
      if (block.rows) yield block;
      if (error) throw error;
      start = stop;
    }
  }

  /** The blocks of the next buffer: just one, unless it has more rows than the row table. */
  async next(): Promise<Generator<TextBlock>> {
    return this.#blocksOf(await this.#context.unlessStopped(this.#next!));
  }

  /** Gives the reader back what it has read ahead, and is then of no more use. Refuses if that is the end. */
  async handOver(): Promise<boolean> {
    const { kernel, side, size, ended } = await this.#context.unlessStopped(this.#next!);
    if (!ended) this.#reader.putBack(kernel.bytes.subarray(kernel.inputs[side]).subarray(0, size));
    return !ended;
  }

  [Symbol.dispose](): void {
    if (this.#isReading) this.#context.kernels.abandon();
  }
}
