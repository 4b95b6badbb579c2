// Finds where a record starts in the middle of a file.
import { PeekableReader } from "../../codecs/byte_reader.ts";
import type { Kernel } from "../../kernel/kernel.ts";
import { briefKernel } from "../../kernel/slot.ts";
import type { Source } from "../../sources/source.ts";
import { LONGEST_RECORD } from "../dialect.ts";
import type { Head } from "./format.ts";
import { textFormatOf } from "./kinds/list.ts";
import { Sample } from "./sniff/sample.ts";
import { LF } from "./syntax.ts";

const WINDOW: number = 2 ** 20;

/**
 * Where a record seems to start, soon after the first line end in some bytes from the middle of the content, which are
 * `complete` if it ends with them. Nothing if it takes more bytes to tell. It overwrites the kernel's first input region.
 */
export function guessRecordStart(
  bytes: Uint8Array,
  head: Head,
  complete: boolean,
  kernel: Kernel,
): number | undefined {
  const line = bytes.indexOf(LF) + 1;
  if (!line) return complete ? bytes.length : undefined;
  const format = textFormatOf(head.dialect);
  const guess = format.guessRecordStart
    ? format.guessRecordStart(new Sample(bytes.subarray(line), complete, kernel), head)
    : 0;
  if (guess === undefined) return complete ? bytes.length : undefined;
  // A sample adds the line end that a last line lacks.
  return Math.min(line + guess, bytes.length);
}

/**
 * A record start at or soon after `offset`. That is a guess, and merging proves it: the part before, which does
 * know where its last record ends, must end there.
 */
export async function recordStartNear(source: Source, head: Head, offset: number): Promise<number> {
  if (offset <= head.rowsStart) return head.rowsStart;
  if (offset >= source.size!) return source.size!;
  const reader = new PeekableReader(await source.open(offset - 1));
  try {
    for (let size = WINDOW;; size *= 4) {
      const window = await reader.peek(size);
      const guess = guessRecordStart(
        window,
        head,
        window.length < size,
        briefKernel.atLeast(window.length + 2),
      );
      if (guess !== undefined || size >= LONGEST_RECORD) {
        return offset - 1 + (guess ?? window.indexOf(LF) + 1);
      }
    }
  } finally {
    reader.close();
  }
}
