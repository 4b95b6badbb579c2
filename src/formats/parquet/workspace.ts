// What all Parquet work of one run shares: the kernel, its memory, and the threads that work in that memory.
import type { Context } from "../../context.ts";
import { compileKernel, instantiate } from "../../kernel/module.ts";
import type { ParquetExports } from "./kernel/exports.ts";
import { WASM } from "./kernel/wasm.ts";
import { Heap } from "./heap.ts";
import type { Shape } from "./metadata/schema.ts";
import { createPageCodec, type KernelSetup, type PageJob } from "./page_codecs.ts";
import { PageQueue, type Ticket } from "./page_queue.ts";

/** Every address stays below 2^31, where JavaScript and the kernel agree on it. */
const MOST_MEMORY: number = 2 ** 31 - 2 ** 16;
const LEAST_MEMORY: number = 2 ** 28;
/** What a split of a large input comes to use. */
const USUAL_MEMORY: number = 80 * 2 ** 20;
/** Below this, handing a page to another thread takes longer than doing it. */
const SMALLEST_QUEUED = 16384;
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

export class Workspace implements Disposable {
  readonly context: Context;
  readonly wasm: ParquetExports;
  readonly heap: Heap;
  /** Does a job on this thread. */
  readonly runHere: (job: PageJob) => number;
  #users = 0;
  readonly #setup: KernelSetup;
  #queue?: PageQueue;

  private constructor(context: Context) {
    const setup = spare?.deref() ?? reserveMemory(MOST_MEMORY);
    spare = undefined;
    this.#setup = setup;
    this.context = context;
    this.wasm = instantiate<ParquetExports>(setup.kernel, setup.memory);
    this.heap = new Heap(setup.memory, this.wasm);
    this.runHere = createPageCodec(setup);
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
    return this.#queue !== undefined;
  }

  /** Says that this many bytes, before compression, are about to be read. */
  expect(bytes: number): void {
    this.context.pool.expect(COST * bytes);
    if (!this.context.pool.count) return;
    this.#queue ??= new PageQueue(
      this.#setup,
      Math.min(bytes / 2, USUAL_MEMORY),
      this.runHere,
      this.context.pool,
    );
  }

  /** Queues a job if that pays. Otherwise it is done at once, and there is no ticket. */
  run(job: PageJob, onDone: (length: number) => void): Ticket | undefined {
    const size = job.level === undefined ? job.room : job.end - job.start;
    const ticket = size < SMALLEST_QUEUED ? undefined : this.#queue?.add(job, onDone);
    if (!ticket) onDone(this.runHere(job));
    return ticket;
  }

  /** The kernel, set for cells of this shape. The setting holds only until the next `await` or `yield`. */
  forColumn({ maxDefinition, maxRepetition, width }: Shape): ParquetExports {
    this.wasm.setColumn(maxDefinition, maxRepetition, width);
    return this.wasm;
  }

  /** Memory that another thread may still be writing to is never handed on. */
  [Symbol.dispose](): void {
    this.#users--;
    if (this.#users || this.isParallel) return;
    workspaces.delete(this.context);
    spare = new WeakRef(this.#setup);
  }
}
