// Pages that wait to be compressed or decompressed, in shared memory. Threads take them from there without a
// message, so they go on while the main thread is busy, and that takes some itself whenever it would wait.
import type { Service, ThreadPool } from "../../threads/pool.ts";
import { CODEC_NAMES } from "./metadata/constants.ts";
import type { KernelSetup, PageJob } from "./page_codecs.ts";
import { WORKER } from "./page_worker.built.ts";
import { doNextJob, type Ring, type Shared } from "./page_worker.ts";

/** A job that has been queued. Its memory must not be freed until it is done. */
export interface Ticket {
  /** Whether it is done. The first time that it is found to be, its callback is called. */
  poll(): boolean;
  /** Until it is done. */
  wait(): Promise<void>;
}

const SLOTS = 256;
const PENDING = -2;
/** With Snappy or LZ4 this many threads keep up with the main one, and each further one would only take memory. */
const LIGHT_THREADS = 3;

function sharedIntegers(count: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4 * count));
}

function createRing(): Ring {
  const fields = sharedIntegers(6 * SLOTS);
  const jobs = Array.from({ length: SLOTS }, (_, slot) => fields.subarray(6 * slot, 6 * slot + 6));
  return { counts: sharedIntegers(2), jobs, results: sharedIntegers(SLOTS) };
}

export class PageQueue {
  readonly #shared: Shared;
  readonly #service: Service<number, void>;
  readonly #runHere: (job: PageJob) => number;
  /** By ring and slot: the latest. */
  readonly #tickets: (Ticket | undefined)[][] = [[], []];
  /** Of a thread, whose job will then never be done. */
  #failure?: unknown;

  /** The main thread counts as one of the pool's size. */
  constructor(setup: KernelSetup, needed: number, runHere: (job: PageJob) => number, pool: ThreadPool) {
    const rings = [createRing(), createRing()];
    const working = sharedIntegers(pool.size - 1);
    this.#shared = { ...setup, rings, additions: sharedIntegers(1), working, needed };
    this.#service = pool.service(WORKER, this.#shared);
    this.#runHere = runHere;
    this.#enlist(1);
  }

  /** Returns nothing, and does nothing, if the queue is full. */
  add(job: PageJob, onDone: (length: number) => void): Ticket | undefined {
    const { codec, start, end, to, room, level } = job;
    const { rings, additions } = this.#shared;
    const which = level === undefined ? 0 : 1;
    const { counts, jobs, results } = rings[which];
    const slot = counts[1] % SLOTS;
    if (this.#tickets[which][slot]?.poll() === false) return undefined;
    jobs[slot].set([CODEC_NAMES.indexOf(codec), start, end, to, room, level ?? -1]);
    Atomics.store(results, slot, PENDING);
    const waiting = Atomics.add(counts, 1, 1) + 1 - Atomics.load(counts, 0);
    Atomics.add(additions, 0, 1);
    Atomics.notify(additions, 0, 1);
    this.#enlist(codec === "snappy" || codec.endsWith("lz4") ? Math.min(waiting, LIGHT_THREADS) : waiting);
    const ticket = this.#ticket(results, slot, onDone);
    this.#tickets[which][slot] = ticket;
    return ticket;
  }

  #enlist(threads: number): void {
    const { working } = this.#shared;
    for (let thread = 0; thread < Math.min(threads, working.length); thread++) {
      if (Atomics.exchange(working, thread, 1)) continue;
      this.#service.run(thread, { thread }).catch((error) => this.#failure = error);
    }
  }

  #ticket(results: Int32Array, slot: number, onDone: (length: number) => void): Ticket {
    let isDone = false;
    const poll = (): boolean => {
      const length = isDone ? PENDING : Atomics.load(results, slot);
      if (length === PENDING) return isDone;
      isDone = true;
      onDone(length);
      return true;
    };
    const wait = async (): Promise<void> => {
      // The caller may first queue more work.
      await Promise.resolve();
      while (!poll()) {
        if (this.#failure) throw this.#failure;
        if (doNextJob(this.#shared, this.#runHere)) continue;
        // A turn of the event loop brings the news of a thread that has failed.
        if (Atomics.wait(results, slot, PENDING, 50) === "timed-out") {
          await new Promise((resolve) => setTimeout(resolve));
        }
      }
    };
    return { poll, wait };
  }
}
