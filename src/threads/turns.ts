// Lets threads share out numbered blocks, and do some things in the order of the blocks. A turn is a counter in shared
// memory that passes from each block to the next, as in a single-pass parallel prefix sum.
import { throwIfStopped } from "./stop_watcher.ts";

/** Thrown in a block that waits for a turn which will never come. */
export class GivenUp extends Error {}

const NEXT_BLOCK = 0;
const FIRST_NOT_ALLOWED = 1;
const FIRST_GIVEN_UP = 2;
/** How many blocks are doing what outlasts them, such as writing to a file. */
const ACTING = 3;
/** A block waits on the signal that its number picks, so passing a turn wakes no other. */
const SIGNALS = 4;
const SIGNAL_COUNT = 64;
const TURNS: number = SIGNALS + SIGNAL_COUNT;

/** No more than this many blocks may be under way at once. */
export const MOST_AT_ONCE: number = SIGNAL_COUNT;
/** The milliseconds after which a thread that waits looks whether the run has been stopped. */
export const LONGEST_WAIT = 100;

/** The shared memory of this many turns, each at block 0. */
export function newTurns(count: number): Int32Array {
  const counters = new Int32Array(new SharedArrayBuffer(4 * (TURNS + count)));
  counters[FIRST_GIVEN_UP] = 2 ** 31 - 1;
  return counters;
}

/** Lets threads take the blocks before this one. */
export function allowBlocksBefore(counters: Int32Array, block: number): void {
  Atomics.store(counters, FIRST_NOT_ALLOWED, block);
}

function firstNotToTake(counters: Int32Array): number {
  return Math.min(Atomics.load(counters, FIRST_NOT_ALLOWED), Atomics.load(counters, FIRST_GIVEN_UP));
}

/** How many blocks wait for a thread to take them. */
export function blocksToTake(counters: Int32Array): number {
  return Math.max(firstNotToTake(counters) - Atomics.load(counters, NEXT_BLOCK), 0);
}

/** The number of a block that no thread has taken yet, if one is allowed. */
export function takeBlock(counters: Int32Array): number | undefined {
  while (true) {
    const block = Atomics.load(counters, NEXT_BLOCK);
    if (block >= firstNotToTake(counters)) return undefined;
    if (Atomics.compareExchange(counters, NEXT_BLOCK, block, block + 1) === block) return block;
  }
}

function wake(counters: Int32Array, block: number): void {
  Atomics.add(counters, SIGNALS + block % SIGNAL_COUNT, 1);
  Atomics.notify(counters, SIGNALS + block % SIGNAL_COUNT);
}

/**
 * Runs `action` once every earlier block has had this turn. The turn then passes on, unless `action` throws or the block
 * `keepsTurn` for a further one.
 */
export function inTurn<T>(
  counters: Int32Array,
  turn: number,
  block: number,
  action: () => T,
  keepsTurn: boolean = false,
): T {
  const signal = SIGNALS + block % SIGNAL_COUNT;
  while (true) {
    const seen = Atomics.load(counters, signal);
    if (block >= Atomics.load(counters, FIRST_GIVEN_UP)) throw new GivenUp();
    if (Atomics.load(counters, TURNS + turn) === block) break;
    if (Atomics.wait(counters, signal, seen, LONGEST_WAIT) === "timed-out") throwIfStopped();
  }
  const result = action();
  if (keepsTurn) return result;
  Atomics.store(counters, TURNS + turn, block + 1);
  wake(counters, block + 1);
  return result;
}

/** From this block on, none is taken or gets another turn. */
export function giveUpFrom(counters: Int32Array, block: number): void {
  let first = Atomics.load(counters, FIRST_GIVEN_UP);
  while (block < first) first = Atomics.compareExchange(counters, FIRST_GIVEN_UP, first, block);
  for (let signal = 0; signal < SIGNAL_COUNT; signal++) wake(counters, signal);
}

/** Call it before a turn after which a block may write, and `stopActing` when the block is done. */
export function startActing(counters: Int32Array): void {
  Atomics.add(counters, ACTING, 1);
}

export function stopActing(counters: Int32Array): void {
  Atomics.sub(counters, ACTING, 1);
  Atomics.notify(counters, ACTING);
}

/** Gives up all blocks, and waits until none is writing. A block that has not had such a turn will get none. */
export function endTurns(counters: Int32Array): void {
  giveUpFrom(counters, 0);
  for (let acting = Atomics.load(counters, ACTING); acting; acting = Atomics.load(counters, ACTING)) {
    Atomics.wait(counters, ACTING, acting);
  }
}
