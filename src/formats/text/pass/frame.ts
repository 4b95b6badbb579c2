// Makes a block of the whole records in some bytes of a kernel. Every thread frames with this.
import type { Pointer } from "../../../kernel/exports.ts";
import { type Kernel, MAX_ROWS } from "../../../kernel/kernel.ts";
import { type FrameCounts, frameCounts, type Origin, type TextBlock } from "../block.ts";
import type { Head } from "../format.ts";
import { recordTooLong } from "../record_errors.ts";
import { configure } from "../syntax.ts";

/** What it takes to frame the rows of one input. It is plain data. */
export interface Framing {
  head: Head;
  origin: Origin;
  maxRecord: number;
}

export interface Framed extends FrameCounts {
  start: Pointer;
  /** Where the first record that is left over starts. */
  stop: Pointer;
}

/** Fills the row table, which may be full before `end`. `ended` says that the content stops there. */
export function frame(
  kernel: Kernel,
  head: Head,
  start: Pointer,
  end: Pointer,
  ended: boolean = false,
): Framed {
  configure(kernel, head);
  const stop = kernel.wasm.frame(start, end, MAX_ROWS, ended);
  return { ...frameCounts(kernel.wasm), start, stop };
}

export function refuseLongRecords(block: TextBlock, { start, stop }: Framed, maxRecord: number): void {
  const { starts, ends } = block.kernel;
  for (let row = 0; stop - start > maxRecord && row < block.rows; row++) {
    if (ends[row] - starts[row] > maxRecord) throw recordTooLong(block.locate(row), maxRecord, false);
  }
}
