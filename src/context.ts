import type { RunInput } from "./disk/overlap.ts";
import { UsageError } from "./errors.ts";
import { KernelSlot } from "./kernel/slot.ts";
import { ThreadPool } from "./threads/pool.ts";
import { MOST_AT_ONCE } from "./threads/turns.ts";

/** Something that the user should know, but that does not stop the run. */
export interface Notice {
  level: "warning" | "note" | "detail";
  message: string;
  hint?: string;
}

/** How far a run has come. */
export interface Progress {
  /** What the current pass over the data is for. */
  phase: "surveying" | "splitting" | "shuffling" | "checking";
  /** Bytes of this pass that are done, as stored (so before decompression). */
  bytes: number;
  /** All the bytes of this pass; unknown for a pipe. */
  totalBytes?: number;
  /** Rows of this pass that are done. */
  rows: number;
  /** While splitting, the rows written so far. */
  splits?: { name: string; rows: number }[];
}

/** What every library call accepts. None of it changes a result. */
export interface RunOptions {
  /** Stops the run, which then cleans up and rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Called after each block. */
  onProgress?: (progress: Progress) => void;
  onNotice?: (notice: Notice) => void;
  /** The most threads that decode, frame, route and compress. Default: one for each core, up to 16. */
  threads?: number;
  /** Bytes that shuffling, auditing and clustering may hold before they use temporary files. Default: 512 MB. */
  memory?: number;
  /** Where temporary files go. Default: the system's temporary folder. */
  tempDir?: string;
  /** Bytes read at a time. Default: 1 MiB. */
  blockSize?: number;
}

/** The files that the command line writes about a run: its list of matches and its page. */
export interface Reports<Outcome = unknown> extends Disposable {
  /** Throws if one of them would replace something that is read through this input. */
  refuseInput(input: RunInput): void;
  /** Throws if one of them would lie at, below or above one of these paths. */
  refuseAmong(owned: readonly string[]): void;
  /** Stores them under passing names. */
  write(outcome: Outcome): void;
  /** Gives all of them their names, or none. */
  publish(): void;
}

/** The key of the `Reports` among a call's options. It is no part of the library's interface. */
export const REPORTS: unique symbol = Symbol("reports");

/** Refuses an option that is given but is not a whole number within the bounds. */
export function checkInteger(flag: string, value: number | undefined, least: number, most?: number): void {
  if (value === undefined || (Number.isSafeInteger(value) && value >= least && value <= (most ?? value))) {
    return;
  }
  const range = most === undefined ? `of at least ${least}` : `from ${least} to ${most}`;
  throw new UsageError(`${flag} must be a whole number ${range}, not ${value}`);
}

/** The first call of `setTimeout` would load 22 of Deno's node: modules. */
export function eventLoopTurn(): Promise<unknown> {
  return new Promise((resolve) => AbortSignal.timeout(0).addEventListener("abort", resolve));
}

/** The resources and callbacks of one library call, which makes one pass over data at a time. */
export class Context implements Disposable {
  readonly threads: number;
  readonly memory: number;
  readonly blockSize: number;
  readonly tempDir?: string;
  readonly kernels: KernelSlot = new KernelSlot();
  readonly pool: ThreadPool;
  /** All that the run has opened so far, by path. Nothing that it writes may replace any of it. */
  readonly inputs: Map<string, RunInput> = new Map();
  readonly reports?: Reports;
  readonly #options: RunOptions;
  #lastPause: number = performance.now();

  constructor(options: RunOptions & { [REPORTS]?: Reports }) {
    checkInteger("--threads", options.threads, 1, 1024);
    checkInteger("--memory", options.memory, 1);
    checkInteger("the block size", options.blockSize, 1, 2 ** 24);
    options.signal?.throwIfAborted();
    this.#options = options;
    this.reports = options[REPORTS];
    this.threads = options.threads ?? Math.min(navigator.hardwareConcurrency, 16);
    this.memory = options.memory ?? 512e6;
    this.blockSize = options.blockSize ?? 2 ** 20;
    this.tempDir = options.tempDir;
    this.pool = new ThreadPool(this.threads, this.blockSize);
  }

  /** The most blocks that are under way in a pass: enough for the other threads to go on while this one pauses. */
  get blocksAtOnce(): number {
    return Math.min(4 * this.threads + 4, MOST_AT_ONCE);
  }

  get signal(): AbortSignal | undefined {
    return this.#options.signal;
  }

  noteInput(input: RunInput): void {
    this.inputs.set(input.path, input);
    this.reports?.refuseInput(input);
  }

  notify(level: Notice["level"], message: string, hint?: string): void {
    this.#options.onNotice?.({ level, message, hint });
  }

  notifyAll(notices: readonly Notice[]): void {
    for (const { level, message, hint } of notices) this.notify(level, message, hint);
  }

  progress(describe: () => Progress): void {
    this.#options.onProgress?.(describe());
  }

  /** Throws if the run was stopped. Now and then it gives the event loop a turn, or no signal would arrive. */
  async checkpoint(always: boolean = false): Promise<void> {
    if (always || performance.now() - this.#lastPause > 100) {
      await eventLoopTurn();
      this.#lastPause = performance.now();
    }
    this.#options.signal?.throwIfAborted();
  }

  /** Waits for something that may never come, such as data from a pipe, unless the run is stopped first. */
  unlessStopped<T>(promise: Promise<T>): Promise<T> {
    const signal = this.#options.signal;
    if (!signal) return promise;
    return new Promise((resolve, reject) => {
      const stop = (): void => reject(signal.reason);
      if (signal.aborted) stop();
      signal.addEventListener("abort", stop);
      promise.then(resolve, reject).finally(() => signal.removeEventListener("abort", stop));
    });
  }

  [Symbol.dispose](): void {
    this.pool[Symbol.dispose]();
  }
}

/** Makes something once for each run, when it is first asked for. */
export function perRun<T>(create: (context: Context) => T): (context: Context) => T {
  const made = new WeakMap<Context, T>();
  return (context) => {
    if (!made.has(context)) made.set(context, create(context));
    return made.get(context)!;
  };
}
