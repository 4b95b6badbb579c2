// Work on one block that any thread can do.
import type { Kernel } from "../kernel/kernel.ts";
import type { Bundled } from "../threads/bundled.ts";

/** Runs `action` after the same step has run its own for every earlier block. A step may call it once. */
export type InTurn = <T>(action: () => T) => T;

/**
 * Its result is made of what JSON has, any numbers, and typed arrays. An array is either new or lies in the block's
 * kernel, where it lasts until the next step. In a round, a step that throws or returns nothing is done again on the main thread, so it must change
 * nothing that outlives the block before it has had its turn.
 */
export type StepFunction<Rows, Result> = (block: Rows, inTurn: InTurn) => Result;

export interface Step<Rows, Result> {
  /** Without `inTurn`, blocks must come in order. */
  run(block: Rows, inTurn?: InTurn): Result;
  /** For other threads: the module, and the plain data from which its default export makes the function. */
  readonly worker: { readonly code: string };
  readonly setup: unknown;
}

/** Rows in a kernel's row table. They last until the next ones are asked for. */
export interface Rows {
  readonly kernel: Kernel;
  readonly rows: number;
}

const AT_ONCE: InTurn = (action) => action();

/** Make a step once, and use it for block after block. */
export function stepOf<Setup, Rows, Result>(
  worker: Bundled<(setup: Setup) => StepFunction<Rows, Result>>,
  setup: Setup,
): Step<Rows, Result> {
  const work = worker.create(setup);
  return { run: (block, inTurn = AT_ONCE) => work(block, inTurn), worker, setup };
}
