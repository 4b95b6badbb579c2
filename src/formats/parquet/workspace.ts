// What all Parquet work of one run shares: the kernel, its memory, and the threads that work in that memory.
import type { Context } from "../../context.ts";
import { compileKernel } from "../../kernel/module.ts";
import type { Service } from "../../threads/pool.ts";
import { WASM } from "../../generated/parquet_kernel.ts";
import { isLight, type PageJob } from "./page_codecs.ts";
import { type KernelSetup, PageKernel } from "./page_kernel.ts";
import { WORKER } from "./page_worker.ts";

/** Every address stays below 2^31, where JavaScript and the kernel agree on it. */
const MOST_MEMORY: number = 2 ** 31 - 2 ** 16;
const LEAST_MEMORY: number = 2 ** 28;
/** A job for another thread is filled up to this many bytes, so that its messages cost little beside it. */
export const JOB_BYTES: number = 2 ** 21;
/** With light codecs this many threads keep up with the main one, and each further one would only take memory. */
export const LIGHT_THREADS = 4;
/** The milliseconds after which threads may be waiting for the pool to send their next jobs. */
const TURN = 2;
/** A byte of a page takes as long as this many of plain text. */
const COST = 2;

/** A small machine may refuse even to reserve the most. */
function reserveMemory(size: number): KernelSetup {
  const kernel = compileKernel(WASM, size, true);
  try {
    return { kernel, memory: new WebAssembly.Memory(kernel.memory) };
  } catch (error) {
    if (!(error instanceof RangeError) || size / 2 < LEAST_MEMORY) throw error;
    return reserveMemory(size / 2);
  }
}

const workspaces = new WeakMap<Context, Workspace>();
/** Reserving memory sets off a full collection, which takes longer than a small run does. */
let spare: WeakRef<KernelSetup> | undefined;

/** Pages that are to be decompressed by one job. */
interface PageBatch {
  pages: PageJob[];
  bytes: number;
  lengths: Promise<number[]>;
}

export class Workspace extends PageKernel implements Disposable {
  readonly context: Context;
  readonly setup: KernelSetup;
  readonly #decompressor: Service<PageJob[], number[]>;
  #users = 0;
  #batch?: PageBatch;
  #lastTurn = 0;

  private constructor(context: Context) {
    const setup = spare?.deref() ?? reserveMemory(MOST_MEMORY);
    spare = undefined;
    super(setup);
    this.heap.reset();
    this.setup = setup;
    this.context = context;
    this.#decompressor = context.pool.service(WORKER, setup);
  }

  /** Each caller disposes of it. */
  static of(context: Context): Workspace {
    if (!workspaces.has(context)) workspaces.set(context, new Workspace(context));
    const workspace = workspaces.get(context)!;
    workspace.#users++;
    return workspace;
  }

  /** Whether there are threads, and enough data for them. */
  get isParallel(): boolean {
    return this.context.pool.count > 0;
  }

  /** Says that this many bytes, before compression, are about to be read. */
  expect(bytes: number): void {
    this.context.pool.expect(COST * bytes);
  }

  /** On another thread, together with the pages that are given before the next `await`. */
  async decompress(page: PageJob): Promise<number> {
    if (!this.#batch || this.#batch.bytes >= JOB_BYTES) {
      const pages: PageJob[] = [];
      const lengths = Promise.resolve().then(() => {
        this.#batch = undefined;
        return this.#decompressor.run(pages, {
          urgent: true,
          among: isLight(page.codec) ? LIGHT_THREADS : undefined,
        });
      });
      this.#batch = { pages, bytes: 0, lengths };
    }
    const { pages, lengths } = this.#batch;
    const index = pages.push(page) - 1;
    this.#batch.bytes += page.room;
    return (await lengths)[index];
  }

  /** As that of the context, and often enough a turn of the event loop, in which the pool hears of finished jobs. */
  async checkpoint(): Promise<void> {
    if (this.isParallel && performance.now() - this.#lastTurn > TURN) {
      await new Promise((resolve) => setImmediate(resolve));
      this.#lastTurn = performance.now();
    }
    await this.context.checkpoint();
  }

  /** Takes steps to their end: waits for those that are promises, and shows `visit` the others. */
  async runSteps<T>(steps: Iterable<T | Promise<unknown>>, visit?: (step: T) => void): Promise<void> {
    for (const step of steps) {
      if (step instanceof Promise) await this.context.unlessStopped(step);
      else visit?.(step);
      await this.checkpoint();
    }
  }

  /** Memory that another thread may still be writing to is never handed on. */
  [Symbol.dispose](): void {
    this.#users--;
    if (this.#users || this.isParallel) return;
    workspaces.delete(this.context);
    spare = new WeakRef(this.setup);
  }
}
