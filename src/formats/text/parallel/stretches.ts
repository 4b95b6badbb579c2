// Keeps the lanes filled with the next stretches of an input, and has a thread frame each.
import { type ByteReader, readFully } from "../../../codecs/byte_reader.ts";
import { awaitedLater } from "../../../threads/read_ahead.ts";
import type { Context } from "../../../context.ts";
import { MAX_ROWS } from "../../../kernel/kernel.ts";
import type { KernelSettings } from "../syntax.ts";
import type { Framed, Recipe } from "./lane_worker.ts";
import { type Lane, Lanes } from "./lanes.ts";

/** Some bytes of the content in a lane, from its `base` on. */
export interface Stretch {
  lane: Lane;
  length: number;
  /** Nothing for the last stretch of a stream, or if a file has become shorter. */
  framed: Promise<Framed | undefined>;
}

/** A plain file is read by the threads themselves, from `offset` on. */
export type Supply = { file: { path: string; offset: number } } | { reader: ByteReader };

const LEAST_LOOKBACK = 8192;
/** Blocks are made smaller where their rows would not fit the row table. */
const USUAL_ROWS: number = 0.75 * MAX_ROWS;

export class Stretches {
  /** Set these from the blocks that are done, so that later stretches suit their records. */
  longestCarry = 0;
  bytesPerRow: number;
  readonly #supply: Supply;
  readonly #lanes: Lanes;
  readonly #job: { settings: KernelSettings; recipes: Recipe[] };
  readonly #blockSize: number;
  readonly #ready: Stretch[] = [];
  #arrival = Promise.withResolvers<void>();
  #isStopped = false;
  #isOver = false;
  #isReading = false;
  readonly #filling: Promise<void>;

  /** It takes less than `length` bytes, so that the end is left to the caller. */
  constructor(
    supply: Supply,
    length: number,
    job: { settings: KernelSettings; recipes: Recipe[] },
    bytesPerRow: number,
    context: Context,
  ) {
    this.#supply = supply;
    this.#lanes = Lanes.of(context);
    this.#job = job;
    this.#blockSize = context.blockSize;
    this.bytesPerRow = bytesPerRow;
    this.#filling = this.#fill(length).finally(() => {
      this.#isOver = true;
      this.#arrival.resolve();
    });
    awaitedLater(this.#filling); // `next` reports it, after the stretches before.
  }

  /** Whether a read into a lane is under way. From a pipe it may never end. */
  get isReading(): boolean {
    return this.#isReading;
  }

  async #read(reader: ByteReader, into: Uint8Array): Promise<number> {
    this.#isReading = true;
    try {
      return await readFully(reader, into);
    } finally {
      this.#isReading = false;
    }
  }

  async #fill(length: number): Promise<void> {
    const supply = this.#supply;
    let tail: Uint8Array = new Uint8Array();
    for (let taken = 0; !this.#isStopped;) {
      const size = Math.min(this.#blockSize, Math.ceil(this.bytesPerRow * USUAL_ROWS / 4096) * 4096);
      if (taken + size >= length) return;
      const lane = await this.#lanes.take();
      const { bytes } = lane.kernel;
      const from = lane.base;
      const to = from + size;
      if (this.#isStopped) return lane.release();
      const wanted = Math.min(Math.max(LEAST_LOOKBACK, 4 * this.longestCarry), this.#lanes.headroom);
      const back = Math.min(wanted, "file" in supply ? taken : tail.length);
      const lookback = from - back;
      const job = { ...this.#job, from, to, lookback, isKnownStart: back === taken };
      if ("file" in supply) {
        const file = { path: supply.file.path, offset: supply.file.offset + taken - back };
        this.#add({ lane, length: size, framed: lane.holdFor(lane.frame({ ...job, file })) });
      } else {
        bytes.set(tail.subarray(tail.length - back), lookback);
        const count = await this.#read(supply.reader, bytes.subarray(from, to));
        if (count < size || this.#isStopped) {
          return this.#add({ lane, length: count, framed: Promise.resolve(undefined) });
        }
        tail = bytes.slice(Math.max(lookback, to - wanted), to);
        this.#add({ lane, length: size, framed: lane.holdFor(lane.frame(job)) });
      }
      taken += size;
    }
  }

  #add(stretch: Stretch): void {
    this.#ready.push(stretch);
    this.#arrival.resolve();
    this.#arrival = Promise.withResolvers();
  }

  /** The next stretch, whose lane the caller must release; nothing after the last. */
  async next(): Promise<Stretch | undefined> {
    while (!this.#ready.length && !this.#isOver) await this.#arrival.promise;
    if (!this.#ready.length) await this.#filling;
    return this.#ready.shift();
  }

  /** Starts no further stretch. Those that were started still come from `next`. */
  stop(): void {
    this.#isStopped = true;
  }

  /** Gives up the stretches that were not taken. */
  discard(): void {
    this.stop();
    for (const { lane } of this.#ready.splice(0)) lane.release();
  }
}
