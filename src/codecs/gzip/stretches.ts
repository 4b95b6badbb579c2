// Cuts deflate data into stretches, each of which a thread can work on.
import { type Context, perRun } from "../../context.ts";
import { type ByteReader, readFully } from "../byte_reader.ts";
import type { InflateRequest } from "./inflate_worker.ts";

/** The most bytes in a stretch, and how many of the next it also holds, to finish its last block with. */
export const LONGEST_STRETCH: number = 2 ** 20 + 2 ** 17 + 8;
export const OVERLAP: number = 2 ** 17 - 8;

const spareBuffersOf: (context: Context) => Uint8Array[] = perRun(() => []);

/** Positions are counted from the start of the data: in bytes, or where the name says so in bits. */
export class Stretch {
  readonly start: number;
  /** Where the next starts, which for the last is Infinity. */
  readonly end: number;
  /** From `start` to the end of the overlap, in shared memory. */
  readonly bytes: Uint8Array;
  readonly #spares: Uint8Array[];

  constructor(start: number, end: number, bytes: Uint8Array, spares: Uint8Array[]) {
    this.start = start;
    this.end = end;
    this.bytes = bytes;
    this.#spares = spares;
  }

  /** Its bits, unlike the arguments, count from the start of the stretch. */
  request(isGzip: boolean, startBit: number, stopBit: number, endBit: number = Infinity): InflateRequest {
    const within = (bit: number, most: number): number => Math.min(bit - this.start * 8, most);
    const bits = this.bytes.length * 8;
    return {
      input: this.bytes,
      isGzip,
      startBit: within(startBit, bits),
      stopBit: within(stopBit, bits + 1),
      endBit: within(endBit, bits),
    };
  }

  /** Any job that has yet to read it must be one whose result is dropped. */
  release(): void {
    this.#spares.push(new Uint8Array(this.bytes.buffer));
  }
}

/** `endOf` says where the stretch with this start should end. Starts are multiples of 8, which copy fastest. */
export async function* stretchesOf(
  reader: ByteReader,
  context: Context,
  endOf: (start: number) => number,
): AsyncGenerator<Stretch> {
  const spares = spareBuffersOf(context);
  const take = (): Uint8Array =>
    spares.pop() ?? new Uint8Array(new SharedArrayBuffer(LONGEST_STRETCH + OVERLAP));
  let buffer = take();
  let held = 0;
  for (let start = 0;; held = OVERLAP) {
    const size = Math.max(8, Math.floor(Math.min(endOf(start) - start, LONGEST_STRETCH) / 8) * 8);
    const filled = held + await readFully(reader, buffer.subarray(held, size + OVERLAP));
    const bytes = buffer.subarray(0, filled);
    if (filled < size + OVERLAP) return yield new Stretch(start, Infinity, bytes, spares);
    buffer = take();
    buffer.set(bytes.subarray(size));
    yield new Stretch(start, start + size, bytes, spares);
    start += size;
  }
}
