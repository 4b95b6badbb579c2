// Forms the buckets of vectors. They have hundreds of bands, whose keys would take more room than the vectors do. So
// only the sketches are kept, and the threads sort them by one band after another.
import type { Context } from "../../context.ts";
import { WASM } from "../../generated/vectors_kernel.ts";
import type { Pointer } from "../../kernel/exports.ts";
import { compileKernel, instantiate } from "../../kernel/module.ts";
import { awaitedLater } from "../../threads/read_ahead.ts";
import type { Service } from "../../threads/pool.ts";
import { type BandJob, type BandSetup, WORKER } from "./band_worker.ts";
import { type Bands, MOST_BANDS } from "./bands.ts";
import { SKETCH_BYTES, STATIC_SIZE, type VectorExports } from "./kernel/exports.ts";
import type { SketchStore } from "./sketch_store.ts";

const MASKS: Pointer = STATIC_SIZE;
const SKETCHES: Pointer = MASKS + MOST_BANDS * SKETCH_BYTES;
/** What a thread's room has for each sketch, and besides. See `searchBand`. */
const ROOM = { work: 40, found: 24, counts: 2 ** 13, moreFound: 2 ** 18 } as const;
/** A thread seldom touches more of its room than this, and pages that are not touched cost nothing. */
const USUAL_ROOM = 20;
const LARGEST_MEMORY: number = 2 ** 31 - 2 ** 29;
/** The work grows with the number of parts, so this many sketches are held whatever the budget. */
const LEAST_HELD: number = 2 ** 16;
/** Sorting a sketch by one band takes as long as splitting this many bytes of text. */
const COST_OF_A_KEY = 16;

/** How many sketches fit in the memory at once. */
function capacityFor(memory: number, rooms: number): number {
  const withinBudget = Math.max(LEAST_HELD, memory / (SKETCH_BYTES + rooms * USUAL_ROOM));
  return Math.floor(
    Math.min(withinBudget, LARGEST_MEMORY / (SKETCH_BYTES + rooms * (ROOM.work + ROOM.found))),
  );
}

/** Sets of at most `capacity` ascending rows, such that any two rows are together in one. */
function* setsOf(rows: Int32Array, capacity: number): Generator<Int32Array> {
  if (rows.length <= capacity) return yield rows;
  const size = Math.ceil(rows.length / Math.ceil(rows.length / Math.floor(capacity / 2)));
  const both = new Int32Array(2 * size);
  for (let first = 0; first < rows.length; first += size) {
    for (let second = first + size; second < rows.length; second += size) {
      const later = rows.subarray(second, second + size);
      both.set(rows.subarray(first, first + size));
      both.set(later, size);
      yield both.subarray(0, size + later.length);
    }
  }
}

export class BandSearch implements Disposable {
  readonly #store: SketchStore;
  readonly #capacity: number;
  readonly #context: Context;
  readonly #wasm: VectorExports;
  readonly #service: Service<BandJob, Int32Array>;
  /** By row: the position of its sketch among those that are held. */
  readonly #positions: Int32Array;
  /** The job whose buckets are being given out. */
  #latest!: BandJob;

  /** It can search among `rows`, which ascend, or among some of them. */
  constructor(store: SketchStore, rows: Int32Array, memory: number, context: Context) {
    this.#store = store;
    this.#context = context;
    this.#positions = new Int32Array((rows.at(-1) ?? 0) + 1);
    // The main thread has a room too, for the jobs that it does before the others have started.
    const threads = context.pool.size + 1;
    this.#capacity = Math.min(rows.length, capacityFor(memory, threads));
    const roomSize = this.#capacity * (ROOM.work + ROOM.found) + ROOM.counts + ROOM.moreFound;
    const firstRoom = SKETCHES + this.#capacity * SKETCH_BYTES;
    const rooms: BandSetup["rooms"] = Array.from({ length: threads }, (_, thread) => {
      const found = firstRoom + thread * roomSize;
      return { found, work: found + this.#capacity * ROOM.found + ROOM.moreFound };
    });
    const kernel = compileKernel(WASM, firstRoom + threads * roomSize, true);
    this.#wasm = instantiate<VectorExports>(kernel);
    const { memory: shared } = this.#wasm;
    const roomsTaken = new Int32Array(new SharedArrayBuffer(4));
    const setup = { kernel, memory: shared, sketches: SKETCHES, masks: MASKS, rooms, roomsTaken };
    this.#service = context.pool.service(WORKER, setup);
  }

  /** Whether two rows of the latest bucket are to be compared. */
  isCandidate(row: number, other: number): boolean {
    const { band, headLimit, limit } = this.#latest;
    const own = SKETCHES + this.#positions[row] * SKETCH_BYTES;
    const theirs = SKETCHES + this.#positions[other] * SKETCH_BYTES;
    return this.#wasm.isCandidate(own, theirs, MASKS, band, headLimit, limit);
  }

  *#bucketsIn(lists: Int32Array, held: Int32Array): Generator<Int32Array> {
    for (let at = 0; at < lists.length; at += 1 + lists[at]) {
      const bucket = lists.subarray(at + 1, at + 1 + lists[at]);
      for (let i = 0; i < bucket.length; i++) bucket[i] = held[bucket[i]];
      yield bucket;
    }
  }

  /** The buckets of each band, less the rows that are close to no other. */
  async *buckets(
    rows: Int32Array,
    { count: bands, masks, headLimit, limit }: Bands,
  ): AsyncGenerator<Iterable<Int32Array>> {
    const context = this.#context;
    const bytes = new Uint8Array(this.#wasm.memory.buffer);
    bytes.set(masks, MASKS);
    context.pool.expect(rows.length * bands * COST_OF_A_KEY);
    for (const held of setsOf(rows, this.#capacity)) {
      this.#store.copy(held, bytes.subarray(SKETCHES));
      for (let position = 0; position < held.length; position++) this.#positions[held[position]] = position;
      const jobOf = (band: number): BandJob => ({ band, count: held.length, headLimit, limit });
      const jobs: Promise<Int32Array>[] = [];
      for (let band = 0; band < bands; band++) {
        while (band + jobs.length < bands && jobs.length <= 2 * context.pool.count) {
          jobs.push(awaitedLater(this.#service.run(jobOf(band + jobs.length))));
        }
        const lists = await context.unlessStopped(jobs.shift()!);
        this.#latest = jobOf(band);
        yield this.#bucketsIn(lists, held);
      }
    }
  }

  [Symbol.dispose](): void {
    this.#service[Symbol.dispose]();
  }
}
