// Pages that wait to be compressed or decompressed, in shared memory. Threads take them from there without a
// message, so they go on while the main thread is busy, and that takes some itself whenever it would wait.
import { instantiate } from "../../kernel/module.ts";
import type { Service, ThreadPool } from "../../threads/pool.ts";
import { CODEC_NAMES } from "./metadata/constants.ts";
import { createPageCodec, type KernelSetup, type PageJob } from "./page_codecs.ts";

/** A job that has been queued. Its memory must not be freed until it is done. */
export interface Ticket {
  /** Whether it is done. The first time that it is found to be, its callback is called. */
  poll(): boolean;
  /** Until it is done. */
  wait(): Promise<void>;
}

/** A ring of jobs. Only the main thread adds, and any thread takes. */
interface Ring {
  /** How many jobs have been taken, and how many added. */
  counts: Int32Array;
  /** For each slot: a codec's number, then the job's start, end, to, room, and level or -1. */
  jobs: Int32Array[];
  /** For each slot: the length of the output, -1 for damaged data, or PENDING. */
  results: Int32Array;
}

interface Shared extends KernelSetup {
  /** Decompression comes first, as the main thread needs it sooner. */
  rings: Ring[];
  codecs: typeof CODEC_NAMES;
  /** It changes with each job that is added. */
  bell: Int32Array;
  /** For each thread: 1 from when it is asked to work until it stops. */
  working: Int32Array;
  /** How much of the memory the run is sure to use. */
  needed: number;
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

/** Does the next job, if there is one. It travels to other threads: see `ThreadPool.service`. */
function doNextJob({ rings, codecs }: Shared, run: (job: PageJob) => number): boolean {
  for (const { counts, jobs, results } of rings) {
    for (
      let taken = Atomics.load(counts, 0);
      taken < Atomics.load(counts, 1);
      taken = Atomics.load(counts, 0)
    ) {
      if (Atomics.compareExchange(counts, 0, taken, taken + 1) !== taken) continue;
      const slot = taken % jobs.length;
      const [codec, start, end, to, room, level] = jobs[slot];
      const job = { codec: codecs[codec], start, end, to, room, level: level < 0 ? undefined : level };
      Atomics.store(results, slot, run(job));
      Atomics.notify(results, slot);
      return true;
    }
  }
  return false;
}

/** A thread's side. It gives the thread back to the pool once there has been no job for a moment. */
function createWorker(
  shared: Shared,
  start: typeof instantiate,
  createCodec: typeof createPageCodec,
  doNext: typeof doNextJob,
): (thread: number) => void {
  const run = createCodec(shared, start);
  const bytes = new Uint8Array(shared.memory.buffer);
  let touched = 0;
  /** The first write to memory is slow, so it spares the main thread those, with writes that change nothing. */
  function touchSome(): boolean {
    const stop = Math.min(touched + 2 ** 18, shared.needed);
    for (; touched < stop; touched += 4096) Atomics.or(bytes, touched, 0);
    return touched < shared.needed;
  }
  return (thread) => {
    while (true) {
      const rung = Atomics.load(shared.bell, 0);
      if (doNext(shared, run) || (thread === 0 && touchSome())) continue;
      if (Atomics.wait(shared.bell, 0, rung, 25) === "timed-out") break;
    }
    Atomics.store(shared.working, thread, 0);
  };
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
    this.#shared = { ...setup, rings, codecs: CODEC_NAMES, bell: sharedIntegers(1), working, needed };
    this.#service = pool.service(createWorker, this.#shared, instantiate, createPageCodec, doNextJob);
    this.#runHere = runHere;
    this.#enlist(1);
  }

  /** Returns nothing, and does nothing, if the queue is full. */
  add(job: PageJob, onDone: (length: number) => void): Ticket | undefined {
    const { codec, start, end, to, room, level } = job;
    const { rings, bell } = this.#shared;
    const which = level === undefined ? 0 : 1;
    const { counts, jobs, results } = rings[which];
    const slot = counts[1] % SLOTS;
    if (this.#tickets[which][slot]?.poll() === false) return undefined;
    jobs[slot].set([CODEC_NAMES.indexOf(codec), start, end, to, room, level ?? -1]);
    Atomics.store(results, slot, PENDING);
    const waiting = Atomics.add(counts, 1, 1) + 1 - Atomics.load(counts, 0);
    Atomics.add(bell, 0, 1);
    Atomics.notify(bell, 0, 1);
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
