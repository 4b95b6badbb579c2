// Deals files out to the threads in batches, and takes the results in order.
import type { Context } from "../../context.ts";
import { OrderedQueue } from "../../threads/ordered_queue.ts";
import type { Service } from "../../threads/pool.ts";
import { type FileJob, type FileWork, type Measures, WORKER } from "./file_worker.ts";

/** Opening a file takes as long as splitting this many bytes of text. */
const COST_OF_A_FILE = 16_000;

/** How many files of this size make a job of a few milliseconds. */
export function filesPerJob(usualSize: number): number {
  return Math.ceil(2 ** 22 / (usualSize + COST_OF_A_FILE));
}

export class FileJobs implements AsyncDisposable {
  readonly #context: Context;
  readonly #service: Service<FileJob, Measures[]>;
  readonly #queue = new OrderedQueue();
  readonly #running = new Set<Promise<unknown>>();
  readonly #batchSize: number;
  #job: Required<FileJob> = { paths: [], lots: [], targets: [] };
  #takers: ((measures: Measures) => void)[] = [];

  /** About `files` files will come, of about `usualSize` bytes. */
  constructor(work: FileWork, files: number, usualSize: number, context: Context) {
    const size = work.wants.crc || work.wants.hash ? usualSize : 0;
    context.pool.expect(files * (size + COST_OF_A_FILE));
    this.#context = context;
    this.#service = context.pool.service(WORKER, work);
    this.#batchSize = filesPerJob(size);
  }

  /** Returns whether a batch is full, so that `send` is due. `target` is the file's path in its split. */
  add(path: string, take: (measures: Measures) => void, lot: number = 0, target: string = path): boolean {
    if (target !== path) this.#job.targets[this.#takers.length] = target;
    this.#job.paths.push(path);
    this.#job.lots.push(lot);
    return this.#takers.push(take) >= this.#batchSize;
  }

  /** Starts on the files that were added, and waits while too many jobs are under way. */
  async send(allowed: number = 3 * this.#context.pool.count): Promise<void> {
    const takers = this.#takers;
    if (takers.length) {
      const job = this.#service.run(this.#job);
      const ended: Promise<unknown> = job.catch(() => {}).then(() => this.#running.delete(ended));
      this.#running.add(ended);
      this.#queue.add(job, (results) => results.forEach((measures, i) => takers[i](measures)));
      this.#job = { paths: [], lots: [], targets: [] };
      this.#takers = [];
    }
    await this.#queue.settle(allowed);
    await this.#context.checkpoint();
  }

  finish(): Promise<void> {
    return this.send(0);
  }

  /** No thread may still be writing when a failed run removes its files. */
  async [Symbol.asyncDispose](): Promise<void> {
    this.#queue[Symbol.dispose]();
    this.#service[Symbol.dispose]();
    await Promise.all(this.#running);
  }
}
