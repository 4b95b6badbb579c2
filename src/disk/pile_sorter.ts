// Sorts piles that fit in a kernel, several at a time on the pool's threads, and gives them back in order.
import type { Context } from "../context.ts";
import type { Kernel } from "../kernel/kernel.ts";
import { newKernel } from "../kernel/slot.ts";
import { type Service, urlOf } from "../threads/pool.ts";
import { awaitedLater } from "../threads/read_ahead.ts";
import type { Pile } from "./piles.ts";
import { type SortedList, type SortedPile, type SortJob, WORKER } from "./sort_worker.ts";

/** They last until the next are asked for. They have a `result` if another thread has done a sequel on them. */
export type SortedItems = SortedList & SortedPile;

/** A module whose default export makes a `Sequel` of this setup. */
export interface SequelModule {
  worker: { readonly code: string };
  setup: unknown;
}

export class PileSorter implements Disposable {
  readonly #context: Context;
  /** They take the piles in turn. */
  readonly #kernels: Kernel[];
  readonly #service: Service<SortJob, SortedPile>;
  readonly #underWay: Promise<SortedItems>[] = [];
  #next = 0;
  #piles = 0;

  /** It holds `atOnce` piles of up to `capacity` bytes. With 1 it uses no other thread, and so no sequel. */
  constructor(capacity: number, atOnce: number, context: Context, sequel?: SequelModule) {
    this.#context = context;
    this.#kernels = Array.from({ length: atOnce }, () => newKernel(capacity, atOnce > 1));
    const memories = this.#kernels.map(({ wasm }) => wasm.memory);
    this.#service = context.pool.service(WORKER, {
      kernel: { capacity, module: this.#kernels[0].module },
      memories,
      sequel: sequel && atOnce > 1 ? { url: urlOf(sequel.worker.code), setup: sequel.setup } : undefined,
    });
  }

  /** A kernel that holds no pile, for use until the next one is added. */
  get idleKernel(): Kernel {
    return this.#kernels[this.#next];
  }

  /** Starts on a pile. If no kernel is then idle, it gives back the earliest pile. */
  async *add(pile: Pile): AsyncGenerator<SortedItems> {
    const kernel = this.idleKernel;
    const { inputs: [start], scratch: list } = kernel;
    let end = start;
    for (const page of pile.drain()) {
      kernel.bytes.set(page, end);
      end += page.length;
    }
    const job = { memory: this.#next, start, end, list, pile: this.#piles++ };
    const sorted = this.#kernels.length > 1 ? this.#service.run(job) : this.#service.runHere(job);
    this.#underWay.push(awaitedLater(sorted.then((done) => ({ kernel, list, ...done }))));
    this.#next = (this.#next + 1) % this.#kernels.length;
    yield* this.finish(this.#kernels.length - 1);
  }

  /** Gives back all piles but the latest `allowed`. */
  async *finish(allowed: number = 0): AsyncGenerator<SortedItems> {
    while (this.#underWay.length > allowed) {
      yield await this.#context.unlessStopped(this.#underWay.shift()!);
      await this.#context.checkpoint();
    }
  }

  [Symbol.dispose](): void {
    this.#service[Symbol.dispose]();
  }
}
