// The threads of one run. All its work shares them, so `--threads` bounds the lot.
import { codeOf } from "../generated/thread_code.ts";
import { errorOf, type Reply, type Request, type WorkerModule } from "./protocol.ts";
import { awaitedLater } from "./read_ahead.ts";

export interface Placement {
  /** Buffers of the job that are moved to the thread. */
  transfer?: Transferable[];
  /** Jobs with the same number run on the same thread, in the order given. */
  thread?: number;
  /** Runs on one of the first so many threads, where more would not pay for their start. */
  among?: number;
  /** Goes before the waiting jobs that are not urgent. */
  urgent?: boolean;
}

/** Jobs that share state, and so run on one thread, in order. */
export interface Sequence<Job, Result> {
  /** No other sequence of the run has it. */
  id: number;
  run(job: Job): Promise<Result>;
}

/** One kind of work. Disposing of it frees what the threads hold for it. */
export interface Service<Job, Result> extends Disposable {
  /** Does a job on one of the pool's threads, or on the caller's while `ThreadPool.count` is 0. */
  run(job: Job, placement?: Placement): Promise<Result>;
  runHere(job: Job): Promise<Result>;
  sequence(): Sequence<Job, Result>;
}

interface Task extends Placement {
  service: { id: number; module: { readonly code: string }; setup: unknown };
  job: unknown;
  outcome: PromiseWithResolvers<unknown>;
}

interface Thread {
  worker: Worker;
  /** The services that it has been sent. */
  knows: Set<number>;
  running: Task[];
}

/** A thread holds its next job too, so that it does not idle while this one hears of the last. */
const JOBS_HELD = 2;
/** Starting a thread takes about as long as splitting this many blocks of plain text. */
const WORTH_A_THREAD = 16;
/**
 * Starting a thread holds this one up for tens of milliseconds, so a short run is slower for starting many. Past the
 * first few, the next start waits this many times as long as the last took.
 */
const PAUSE_AFTER_START = 2;
const STARTED_AT_ONCE = 2;

const urls = new Map<string, string>();

/** Such a URL needs no file and no permission, so it works from a checkout, a URL, the bundle or a binary. */
export function urlOf(code: string): string {
  if (!urls.has(code)) {
    urls.set(code, `data:text/javascript;base64,${new TextEncoder().encode(code).toBase64()}`);
  }
  return urls.get(code)!;
}

export class ThreadPool implements Disposable {
  /** The most threads that it starts. With 1 it starts none, and every job runs on the caller's. */
  readonly size: number;
  readonly #threads: (Thread | undefined)[] = [];
  readonly #waiting: Task[] = [];
  #workToStart: number;
  #services = 0;
  #sequences = 0;
  #nextStart = 0;
  #closed = false;

  constructor(size: number, blockSize: number) {
    this.size = size;
    this.#workToStart = WORTH_A_THREAD * blockSize;
  }

  /** Tells of work to come, as the bytes of plain text that take as long to split. It adds up over the run. */
  expect(work: number): void {
    this.#workToStart -= work;
  }

  /** How much more work must be expected before threads are worth starting. */
  get workToStart(): number {
    return this.size > 1 ? Math.max(this.#workToStart, 0) : 0;
  }

  /** How many threads take jobs. While it is 0, the caller's does them. */
  get count(): number {
    return this.size > 1 && !this.workToStart ? this.size : 0;
  }

  /** Whether a job for one of the first so many threads would start at once. */
  hasIdleThread(among: number): boolean {
    return !this.#waiting.length && !this.#load(this.#leastBusy({ among }));
  }

  /** A `Placement.thread`. Threads take turns at being the one. */
  nextThread(): number {
    return this.#sequences++;
  }

  /** `setup` and the jobs are copied to the threads as `postMessage` does, so shared memory stays shared. */
  service<Setup, Job, Result>(module: WorkerModule<Setup, Job, Result>, setup: Setup): Service<Job, Result> {
    const service = { id: this.#services++, module, setup };
    let handler: ReturnType<typeof module.create> | undefined;
    let latest: Promise<unknown> = Promise.resolve();
    const runHere = (job: Job): Promise<Result> => {
      const result = latest.then(async () => {
        handler ??= module.create(setup);
        return await (await handler)(job, []);
      });
      latest = result.catch(() => {});
      return result;
    };
    const run = (job: Job, placement?: Placement): Promise<Result> => {
      if (!this.count) return runHere(job);
      const outcome = Promise.withResolvers<unknown>();
      this.#enqueue({ ...placement, service, job, outcome });
      return outcome.promise as Promise<Result>;
    };
    const sequence = (): Sequence<Job, Result> => {
      const id = this.nextThread();
      return { id, run: this.count ? (job) => run(job, { thread: id }) : runHere };
    };
    return { run, runHere, sequence, [Symbol.dispose]: () => this.#forget(service.id) };
  }

  #forget(service: number): void {
    for (const task of this.#waiting.filter((task) => task.service.id === service)) {
      this.#waiting.splice(this.#waiting.indexOf(task), 1);
      giveUp(task, new Error("the job is no longer wanted"));
    }
    for (const thread of this.#threads) {
      if (thread?.knows.delete(service)) {
        thread.worker.postMessage({ service, isOver: true } satisfies Request);
      }
    }
  }

  #enqueue(task: Task): void {
    if (this.#closed) return task.outcome.reject(new Error("the run is over"));
    const firstOrdinary = task.urgent ? this.#waiting.findIndex(({ urgent }) => !urgent) : -1;
    this.#waiting.splice(firstOrdinary < 0 ? this.#waiting.length : firstOrdinary, 0, task);
    this.#dispatch();
  }

  #load(index: number): number {
    return this.#threads[index]?.running.length ?? 0;
  }

  #leastBusy({ among = this.size }: Placement): number {
    const mayStart = performance.now() >= this.#nextStart;
    let best = 0;
    for (let index = 1; index < Math.min(among, this.size); index++) {
      const isAtHand = mayStart || index < STARTED_AT_ONCE || this.#threads[index];
      if (isAtHand && this.#load(index) < this.#load(best)) best = index;
    }
    return best;
  }

  #dispatch(): void {
    for (let position = 0; position < this.#waiting.length;) {
      const task = this.#waiting[position];
      const index = task.thread === undefined ? this.#leastBusy(task) : task.thread % this.size;
      if (this.#load(index) < JOBS_HELD) {
        this.#waiting.splice(position, 1);
        this.#send(task, this.#threads[index] ?? this.#start(index));
      } else if (task.thread === undefined) return;
      else position++;
    }
  }

  #send(task: Task, { worker, knows, running }: Thread): void {
    const { service: { id, module, setup }, job, transfer = [] } = task;
    const introduction = knows.has(id) ? {} : { url: urlOf(module.code), setup };
    worker.postMessage({ service: id, job, ...introduction } satisfies Request, transfer);
    knows.add(id);
    running.push(task);
  }

  #start(index: number): Thread {
    const before = performance.now();
    const worker = new Worker(urlOf(codeOf("threads/thread.ts")), { type: "module" });
    const after = performance.now();
    this.#nextStart = after + PAUSE_AFTER_START * (after - before);
    const thread: Thread = { worker, knows: new Set(), running: [] };
    worker.onmessage = ({ data }: MessageEvent<Reply>): void => {
      const { outcome } = thread.running.shift()!;
      if ("failure" in data) outcome.reject(errorOf(data.failure));
      else outcome.resolve(data.result);
      this.#dispatch();
    };
    worker.onerror = (event): void => {
      event.preventDefault();
      this.#close(new Error(event.message));
    };
    this.#threads[index] = thread;
    return thread;
  }

  #close(reason: Error): void {
    this.#closed = true;
    const threads = this.#threads.splice(0).filter((thread) => thread !== undefined);
    for (const { worker } of threads) {
      worker.onmessage = null;
      worker.terminate();
    }
    const unfinished = [...this.#waiting.splice(0), ...threads.flatMap(({ running }) => running)];
    for (const task of unfinished) giveUp(task, reason);
  }

  [Symbol.dispose](): void {
    this.#close(new Error("the run is over"));
  }
}

/** Whoever asked for the job may have stopped waiting for it. */
function giveUp({ outcome }: Task, reason: Error): void {
  awaitedLater(outcome.promise);
  outcome.reject(reason);
}
