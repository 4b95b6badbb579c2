// A thread's part in compressing and decompressing pages: it takes them from the rings that `PageQueue` fills.
import { CODEC_NAMES } from "./metadata/constants.ts";
import { createPageCodec, type KernelSetup, type PageJob } from "./page_codecs.ts";

/** A ring of jobs. Only the main thread adds, and any thread takes. */
export interface Ring {
  /** How many jobs have been taken, and how many added. */
  counts: Int32Array;
  /** For each slot: a codec's number, then the job's start, end, to, room, and level or -1. */
  jobs: Int32Array[];
  /** For each slot: the length of the output, -1 for damaged data, or PENDING. */
  results: Int32Array;
}

export interface Shared extends KernelSetup {
  /** Decompression comes first, as the main thread needs it sooner. */
  rings: Ring[];
  /** It changes with each job that is added. */
  additions: Int32Array;
  /** For each thread: 1 from when it is asked to work until it stops. */
  working: Int32Array;
  /** How much of the memory the run is sure to use. */
  needed: number;
}

/** Does the next job, if there is one. */
export function doNextJob({ rings }: Shared, run: (job: PageJob) => number): boolean {
  for (const { counts, jobs, results } of rings) {
    for (
      let taken = Atomics.load(counts, 0);
      taken < Atomics.load(counts, 1);
      taken = Atomics.load(counts, 0)
    ) {
      if (Atomics.compareExchange(counts, 0, taken, taken + 1) !== taken) continue;
      const slot = taken % jobs.length;
      const [codec, start, end, to, room, level] = jobs[slot];
      const job = { codec: CODEC_NAMES[codec], start, end, to, room, level: level < 0 ? undefined : level };
      Atomics.store(results, slot, run(job));
      Atomics.notify(results, slot);
      return true;
    }
  }
  return false;
}

/** A thread's side. It gives the thread back to the pool once there has been no job for a moment. */
export default function createWorker(
  shared: Shared,
): (thread: number) => void {
  const run = createPageCodec(shared);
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
      const seen = Atomics.load(shared.additions, 0);
      if (doNextJob(shared, run) || (thread === 0 && touchSome())) continue;
      if (Atomics.wait(shared.additions, 0, seen, 25) === "timed-out") break;
    }
    Atomics.store(shared.working, thread, 0);
  };
}
