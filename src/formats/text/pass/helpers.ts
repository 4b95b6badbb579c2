// The jobs by which the pool's threads help in a round. One job lasts as long as this thread keeps up with it, so a
// plain split sends one message to each thread, however large its input.
import type { Context } from "../../../context.ts";
import type { Kernel } from "../../../kernel/kernel.ts";
import { type Service, urlOf } from "../../../threads/pool.ts";
import type { Block } from "../../block.ts";
import type { Step } from "../../step.ts";
import type { BlockOutcome, Round } from "./block_taker.ts";
import { type EndedJob, WORKER } from "./block_worker.ts";

export class Helpers implements Disposable {
  /** The jobs whose reply has not been heard. */
  readonly jobs: Set<Promise<void>> = new Set();
  readonly #context: Context;
  readonly #service: Service<undefined, EndedJob>;
  readonly #onOutcome: (outcome: BlockOutcome) => void;
  readonly #endedJobs = new Int32Array(new SharedArrayBuffer(4));
  #replies = 0;
  #failure?: { error: unknown };

  /** `onOutcome` gets the outcomes that were too large for their slots. */
  constructor(
    round: Round,
    { steps, kernel }: { steps: Step<Block, unknown>[]; kernel: Kernel },
    onOutcome: (outcome: BlockOutcome) => void,
    context: Context,
  ) {
    this.#context = context;
    this.#onOutcome = onOutcome;
    this.#service = context.pool.service(WORKER, {
      round,
      kernel: { capacity: kernel.capacity, module: kernel.module },
      steps: steps.map(({ worker, setup }) => ({ url: urlOf(worker.code), setup })),
      endedJobs: this.#endedJobs,
    });
  }

  /** Starts a job if a thread has nothing to do. The main thread takes blocks too, so it counts as one of them. */
  offerWork(): void {
    const { pool } = this.#context;
    const among = pool.count - 1;
    if (!pool.hasIdleThread(among)) return;
    const job = this.#service.run(undefined, { among }).then(
      ({ outcome }) => outcome && this.#onOutcome(outcome),
      (error) => void (this.#failure ??= { error }),
    ).then(() => {
      this.jobs.delete(job);
      this.#replies++;
    });
    this.jobs.add(job);
  }

  /** Whether a job has ended whose reply has not been heard. */
  get hasReplies(): boolean {
    return this.#replies < Atomics.load(this.#endedJobs, 0);
  }

  async hearReplies(): Promise<void> {
    while (this.hasReplies) await this.#context.unlessStopped(Promise.race(this.jobs));
  }

  throwIfFailed(): void {
    if (this.#failure) throw this.#failure.error;
  }

  [Symbol.dispose](): void {
    this.#service[Symbol.dispose]();
  }
}
