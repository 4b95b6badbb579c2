// When decoding moves to the pool's threads. That is settled for the run, so that many small inputs add up.
import type { Context } from "../context.ts";
import type { Placement, Service } from "../threads/pool.ts";
import type { Packed } from "./codec.ts";

/** Makes something once for each run, when it is first asked for. */
export function perRun<T>(create: (context: Context) => T): (context: Context) => T {
  const made = new WeakMap<Context, T>();
  return (context) => {
    if (!made.has(context)) made.set(context, create(context));
    return made.get(context)!;
  };
}

/** Work is counted in stored bytes of gzip. Up to this much takes less time than starting a thread. */
const WORTH_A_THREAD: number = 2 ** 21;

export class DecodingThreads {
  static readonly of: (context: Context) => DecodingThreads = perRun((context) =>
    new DecodingThreads(context)
  );

  readonly #size: number;
  #work = 0;
  #turn = 0;

  private constructor(context: Context) {
    this.#size = context.pool.size;
  }

  /** How many threads decode. 0 means that the caller's does. */
  get count(): number {
    return this.#size > 1 && this.#work >= WORTH_A_THREAD ? this.#size : 0;
  }

  expect(work: number): void {
    this.#work += work;
  }

  /** Looks at how much data there is. A byte of it takes `cost` times as long as one of gzip. */
  async sizeUp({ reader }: Packed, cost: number): Promise<void> {
    if (this.#size === 1 || this.count) return;
    this.expect(cost * (await reader.peek(Math.ceil(WORTH_A_THREAD / cost))).length);
  }

  run<Job, Result>(service: Service<Job, Result>, job: Job, placement?: Placement): Promise<Result> {
    return this.count ? service.run(job, placement) : service.runHere(job);
  }

  /** A thread for jobs that must run in order. Threads take turns at being that one. */
  nextThread(): number {
    return this.#turn++;
  }

  /** For jobs that share state: they all run on one thread, in order. */
  lane<Job, Result>(service: Service<Job, Result>): Lane<Job, Result> {
    const id = this.nextThread();
    const isHere = !this.count;
    return { id, run: (job) => isHere ? service.runHere(job) : service.run(job, { thread: id }) };
  }
}

export interface Lane<Job, Result> {
  /** No other lane of the run has it. */
  id: number;
  run(job: Job): Promise<Result>;
}
