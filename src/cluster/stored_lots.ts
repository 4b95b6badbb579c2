// The lot of every row in a plan, in as few bits as they need. Frames are of one size, so a part reads only its own.
import { MAX_ROWS } from "../kernel/kernel.ts";
import type { Stretch } from "../strategies/strategy.ts";
import { FIRST_FRAME, FRAME_HEAD, type FrameReader, type FrameWriter } from "./frames.ts";

export const FRAME_ROWS: number = MAX_ROWS;

/** A power of two, so that no lot straddles two words. */
function bitsFor(lotCount: number): number {
  return [1, 2, 4, 8].find((bits) => lotCount <= 2 ** bits) ?? 16;
}

/** Takes up to `FRAME_ROWS` lots. The first row has the lowest bits. */
export function writeLots(frames: FrameWriter, lots: Uint16Array, lotCount: number): void {
  const bits = bitsFor(lotCount);
  const words = new Int32Array(Math.ceil(lots.length * bits / 32));
  // A shift counts modulo 32.
  for (let row = 0; row < lots.length; row++) words[row * bits >> 5] |= lots[row] << row * bits;
  frames.add(words);
}

/** Fills the lots of stretches, whose rows are numbered from `firstRow` on. */
export function lotReader(
  frames: FrameReader,
  lotCount: number,
  firstRow: number,
): (stretch: Stretch) => void {
  const bits = bitsFor(lotCount);
  const mask = 2 ** bits - 1;
  function read(first: number, lots: Uint16Array): number {
    const within = first % FRAME_ROWS;
    const rows = Math.min(lots.length, FRAME_ROWS - within);
    frames.offset = FIRST_FRAME + (first - within) / FRAME_ROWS * (FRAME_HEAD + FRAME_ROWS * bits / 8);
    const { buffer, length } = frames.next();
    const words = new Int32Array(buffer, 0, length >> 2);
    if ((within + rows) * bits > 32 * words.length) throw frames.invalid("it has too few rows");
    for (let row = 0; row < rows; row++) {
      const bit = (within + row) * bits;
      lots[row] = (words[bit >> 5] >>> bit) & mask;
      if (lots[row] >= lotCount) throw frames.invalid("it sends a row to no split of its own");
    }
    return rows;
  }
  return ({ firstRow: first, rows, lots }) => {
    for (let done = 0; done < rows;) done += read(firstRow + first + done, lots.subarray(done, rows));
  };
}
