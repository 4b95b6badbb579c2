// Jobs that run side by side, and whose results are taken in the order in which they were added.
import { awaitedLater } from "./read_ahead.ts";

export class OrderedQueue implements Disposable {
  readonly #deliveries: { taken: Promise<void>; weight: number }[] = [];
  #isStopped = false;

  /** `take` gets the result once those before it have been taken. A failure of either is thrown by `settle`. */
  add<Result>(
    job: Promise<Result>,
    take: (result: Result) => void | Promise<void>,
    weight: number = 1,
  ): void {
    const before = this.#deliveries.at(-1)?.taken;
    awaitedLater(job);
    const deliver = async (): Promise<void> => {
      await before;
      const result = await job;
      if (!this.#isStopped) await take(result);
    };
    this.#deliveries.push({ taken: awaitedLater(deliver()), weight });
  }

  /** Waits until the results that have yet to be taken weigh no more than `allowed`. */
  async settle(allowed: number = 0): Promise<void> {
    let due = this.#deliveries.length;
    while (due && this.#deliveries[due - 1].weight <= allowed) allowed -= this.#deliveries[--due].weight;
    if (!due) return;
    await this.#deliveries[due - 1].taken;
    this.#deliveries.splice(0, due);
  }

  /** No further result is taken. */
  [Symbol.dispose](): void {
    this.#isStopped = true;
  }
}
