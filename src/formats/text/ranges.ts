// Finds where a record starts in the middle of a file.
import { PeekableReader } from "../../codecs/byte_reader.ts";
import type { Source } from "../../sources/source.ts";
import { LONGEST_RECORD } from "../dialect.ts";
import type { Head } from "./format.ts";
import { textFormatOf } from "./kinds/list.ts";
import { Sample } from "./sniff/sample.ts";
import { LF } from "./syntax.ts";

const WINDOW: number = 2 ** 20;

/** Reads up to and including the next LF, and returns how many bytes that took. */
async function skipLine(reader: PeekableReader): Promise<number> {
  let skipped = 0;
  while (true) {
    const window = await reader.peek(WINDOW);
    const lf = window.indexOf(LF);
    skipped += reader.take(lf < 0 ? window.length : lf + 1).length;
    if (lf >= 0 || !window.length) return skipped;
  }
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
    const lineStart = offset - 1 + await skipLine(reader);
    const { guessRecordStart } = textFormatOf(head.dialect);
    if (!guessRecordStart) return lineStart;
    for (let size = WINDOW; size <= LONGEST_RECORD; size *= 4) {
      const window = await reader.peek(size);
      const sample = new Sample(window, window.length < size);
      const guess = guessRecordStart(sample, head) ?? (sample.complete ? window.length : undefined);
      // A sample adds the line end that a last line lacks.
      if (guess !== undefined) return Math.min(lineStart + guess, source.size!);
    }
    return lineStart;
  } finally {
    reader.close();
  }
}
