// Lets threads that work on numbered blocks do some things in the order of the blocks. A turn is a counter in shared
// memory that passes from each block to the next, as in a single-pass parallel prefix sum.

/** Thrown in a block that waits for a turn which will never come. */
export class GivenUp extends Error {}

const NEXT_BLOCK = 0;
const FIRST_GIVEN_UP = 1;
/** A block waits on the signal that its number picks, so passing a turn wakes no other. */
const SIGNALS = 2;
const SIGNAL_COUNT = 64;
const TURNS: number = SIGNALS + SIGNAL_COUNT;

/** No more than this many blocks may be under way at once. */
export const MOST_AT_ONCE: number = SIGNAL_COUNT;

/** The shared memory of this many turns, each at block 0. */
export function newTurns(count: number): Int32Array {
  const counters = new Int32Array(new SharedArrayBuffer(4 * (TURNS + count)));
  counters[FIRST_GIVEN_UP] = 2 ** 31 - 1;
  return counters;
}

/** The number of a block that no thread has taken yet. */
export function takeBlock(counters: Int32Array): number {
  return Atomics.add(counters, NEXT_BLOCK, 1);
}

function wake(counters: Int32Array, block: number): void {
  Atomics.add(counters, SIGNALS + block % SIGNAL_COUNT, 1);
  Atomics.notify(counters, SIGNALS + block % SIGNAL_COUNT);
}

/** Runs `action` once every earlier block has had this turn. If it throws, the turn does not pass on. */
export function inTurn<T>(counters: Int32Array, turn: number, block: number, action: () => T): T {
  const signal = SIGNALS + block % SIGNAL_COUNT;
  while (true) {
    const seen = Atomics.load(counters, signal);
    if (block >= Atomics.load(counters, FIRST_GIVEN_UP)) throw new GivenUp();
    if (Atomics.load(counters, TURNS + turn) === block) break;
    Atomics.wait(counters, signal, seen);
  }
  const result = action();
  Atomics.store(counters, TURNS + turn, block + 1);
  wake(counters, block + 1);
  return result;
}

/** From this block on, none gets another turn. */
export function giveUpFrom(counters: Int32Array, block: number): void {
  let first = Atomics.load(counters, FIRST_GIVEN_UP);
  while (block < first) first = Atomics.compareExchange(counters, FIRST_GIVEN_UP, first, block);
  for (let signal = 0; signal < SIGNAL_COUNT; signal++) wake(counters, signal);
}
