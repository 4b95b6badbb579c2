// The threads of one run. Decoding, framing and compressing all share them, so `--threads` bounds the lot.
import { DataError } from "../errors.ts";

// deno-lint-ignore no-explicit-any
type Portable = (...parameters: any[]) => unknown;

/** Does one job. It pushes to `transfer` the buffers of its result that may be moved rather than copied. */
export type Handler<Job, Result> = (job: Job, transfer: Transferable[]) => Result | Promise<Result>;

export interface Placement {
  /** Buffers of the job that are moved to the thread. */
  transfer?: Transferable[];
  /** Jobs with the same number run on the same thread, in the order given, and so can share state. */
  thread?: number;
  /** Goes before the waiting jobs that are not urgent. */
  urgent?: boolean;
}

/** One kind of work. */
export interface Service<Job, Result> {
  /** Does a job on one of the pool's threads, or here if the pool has none. */
  run(job: Job, placement?: Placement): Promise<Result>;
  /** Does a job on this thread, for work too small to be worth starting another. */
  runHere(job: Job): Promise<Result>;
}

interface Definition {
  id: number;
  source: string;
  setup: unknown;
}

interface Task extends Placement {
  definition: Definition;
  job: unknown;
  outcome: PromiseWithResolvers<unknown>;
}

interface Thread {
  worker: Worker;
  /** The services that it has been sent. */
  knows: Set<number>;
  running: Task[];
}

type Request = { id: number; job: unknown; definition?: Definition };
type Failure = { name: string; message: string; code?: string; hint?: string; stack?: string };
type Reply = { result: unknown } | { failure: Failure };

interface Port {
  onmessage: ((event: MessageEvent<Request>) => void) | null;
  postMessage(message: Reply, transfer: Transferable[]): void;
}

/** A thread's side. It answers its requests one at a time, in order. */
function serve(port: Port): void {
  const handlers = new Map<number, Handler<unknown, unknown>>();
  const answer = async ({ id, job, definition }: Request): Promise<void> => {
    try {
      if (definition) handlers.set(id, await new Function("setup", definition.source)(definition.setup));
      const transfer: Transferable[] = [];
      const result = await handlers.get(id)!(job, transfer);
      port.postMessage({ result }, transfer);
    } catch (error) {
      const { name, message, code, hint, stack } = error as Failure;
      port.postMessage({ failure: { name, message, code, hint, stack } }, []);
    }
  };
  let queue = Promise.resolve();
  port.onmessage = ({ data }): void => {
    queue = queue.then(() => answer(data));
  };
}

function errorOf(failure: Failure): Error {
  if (failure.name === "DataError") return new DataError(failure.message, failure.hint);
  return Object.assign(failure.name === "RangeError" ? new RangeError() : new Error(), failure);
}

/** A thread holds its next job too, so that it does not idle while this one hears of the last. */
const JOBS_HELD = 2;
/**
 * Starting a thread holds this one up for tens of milliseconds, so a short run is slower for starting many. Past the
 * first few, the next start waits this many times as long as the last took.
 */
const PAUSE_AFTER_START = 2;
const STARTED_AT_ONCE = 2;

export class ThreadPool implements Disposable {
  /** The most threads that it starts. With 1 it starts none, and every job runs on the caller's. */
  readonly size: number;
  readonly #threads: (Thread | undefined)[] = [];
  readonly #waiting: Task[] = [];
  #services = 0;
  #nextStart = 0;
  #closed = false;

  constructor(size: number) {
    this.size = size;
  }

  /**
   * Each thread calls `create(setup, ...helpers)` once, and gives its jobs to the result. The functions travel
   * as source text, so they may use only their parameters and globals. In return no file or URL is loaded, and
   * threads start the same way from a checkout, a URL, the bundle or a binary, with no permission. An error
   * keeps its message and `code`; one whose `name` is "DataError" arrives as a DataError, with its `hint`.
   */
  service<Job, Result, Setup, Helpers extends Portable[]>(
    create: (setup: Setup, ...helpers: Helpers) => Handler<Job, Result> | Promise<Handler<Job, Result>>,
    setup: Setup,
    ...helpers: Helpers
  ): Service<Job, Result> {
    const source = `return (${create})(setup, ${helpers.join(", ")});`;
    const definition = { id: this.#services++, source, setup };
    let handler: ReturnType<typeof create> | undefined;
    let queue: Promise<unknown> = Promise.resolve();
    const runHere = (job: Job): Promise<Result> => {
      const result = queue.then(async () => {
        handler ??= create(setup, ...helpers);
        return await (await handler)(job, []);
      }).catch((error) => Promise.reject(error.name === "DataError" ? errorOf(error) : error));
      queue = result.catch(() => {});
      return result;
    };
    const run = (job: Job, placement?: Placement): Promise<Result> => {
      const outcome = Promise.withResolvers<unknown>();
      this.#enqueue({ ...placement, definition, job, outcome });
      return outcome.promise as Promise<Result>;
    };
    return { runHere, run: this.size > 1 ? run : runHere };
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

  #leastBusy(): number {
    const mayStart = performance.now() >= this.#nextStart;
    let best = 0;
    for (let index = 1; index < this.size; index++) {
      const isAtHand = mayStart || index < STARTED_AT_ONCE || this.#threads[index];
      if (isAtHand && this.#load(index) < this.#load(best)) best = index;
    }
    return best;
  }

  #dispatch(): void {
    for (let position = 0; position < this.#waiting.length;) {
      const task = this.#waiting[position];
      const index = task.thread === undefined ? this.#leastBusy() : task.thread % this.size;
      if (this.#load(index) < JOBS_HELD) {
        this.#waiting.splice(position, 1);
        this.#send(task, this.#threadAt(index));
      } else if (task.thread === undefined) return;
      else position++;
    }
  }

  #send(task: Task, { worker, knows, running }: Thread): void {
    const { definition, job, transfer = [] } = task;
    const { id } = definition;
    worker.postMessage({ id, job, definition: knows.has(id) ? undefined : definition }, transfer);
    knows.add(id);
    running.push(task);
  }

  #threadAt(index: number): Thread {
    const started = this.#threads[index];
    if (started) return started;
    const source = encodeURIComponent(`(${serve})(self);`);
    const before = performance.now();
    const worker = new Worker(`data:text/javascript,${source}`, { type: "module" });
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
    for (const { outcome } of [...this.#waiting.splice(0), ...threads.flatMap(({ running }) => running)]) {
      outcome.promise.catch(() => {}); // Whoever asked for it may have given up already.
      outcome.reject(reason);
    }
  }

  [Symbol.dispose](): void {
    this.#close(new Error("the run is over"));
  }
}
