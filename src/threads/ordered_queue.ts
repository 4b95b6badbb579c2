// Jobs that run side by side, and whose results are taken in the order in which they were added.
import { awaitedLater } from "./read_ahead.ts";

export class OrderedQueue implements Disposable {
  readonly #deliveries: Promise<void>[] = [];
  #isStopped = false;

  /** `take` gets the result once those before it have been taken. A failure of either is thrown by `settle`. */
  add<Result>(job: Promise<Result>, take: (result: Result) => void | Promise<void>): void {
    const before = this.#deliveries.at(-1);
    awaitedLater(job);
    const deliver = async (): Promise<void> => {
      await before;
      const result = await job;
      if (!this.#isStopped) await take(result);
    };
    this.#deliveries.push(awaitedLater(deliver()));
  }

  /** Waits until no more than `allowed` results have yet to be taken. */
  async settle(allowed: number = 0): Promise<void> {
    const due = this.#deliveries.length - allowed;
    if (due <= 0) return;
    await this.#deliveries[due - 1];
    this.#deliveries.splice(0, due);
  }

  /** No further result is taken. */
  [Symbol.dispose](): void {
    this.#isStopped = true;
  }
}
