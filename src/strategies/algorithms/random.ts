// All randomness: ChaCha20 key streams under one key, told apart by their nonce.
import { type Block, collect } from "../../formats/block.ts";
import { stepOf } from "../../formats/step.ts";
import { KernelSlot } from "../../kernel/slot.ts";
import { randomWords } from "../../keys/random_words.ts";
import { WORKER } from "../assigning/sort_keys_worker.ts";

export const Nonce = { draw: 0, shuffle: 1, decisions: 2 } as const;
const BATCH = 4096;

export const MAX_SEED: bigint = 2n ** 64n - 1n;

/** Expands a seed with PCG32, as Rust's `SeedableRng::seed_from_u64` does. */
export function keyFromSeed(seed: bigint): Uint8Array {
  const key = new DataView(new ArrayBuffer(32));
  let state = seed;
  for (let offset = 0; offset < 32; offset += 4) {
    state = BigInt.asUintN(64, state * 6364136223846793005n + 11634580027462260723n);
    const mixed = Number(BigInt.asUintN(32, ((state >> 18n) ^ state) >> 27n));
    const turn = Number(state >> 59n);
    key.setUint32(offset, (mixed >>> turn) | (mixed << (32 - turn)), true);
  }
  return new Uint8Array(key.buffer);
}

type RowRange = Pick<Block, "firstRow" | "rows">;

export class Random {
  readonly key: Uint8Array;
  readonly #batch = new Float64Array(BATCH);
  readonly #kernels = new KernelSlot();
  #used = 0;

  constructor(seed: bigint) {
    this.key = keyFromSeed(seed);
  }

  #uniforms(first: number, count: number, nonce: number): Float64Array {
    const kernel = this.#kernels.atLeast(1);
    randomWords({ kernel, rows: count }, this.key, first, nonce);
    kernel.wasm.uniforms(count);
    return kernel.values;
  }

  /** u(i) for each row i. It lasts until the next call. */
  draw({ firstRow, rows }: RowRange): Float64Array {
    return this.#uniforms(firstRow, rows, Nonce.draw);
  }

  /** Gives the keys by which a shuffle sorts the rows. Each part of a cluster run has a stretch of keys of its own. */
  sortKeys(part: number = 0): (block: Block) => Int32Array {
    const step = stepOf(WORKER, { key: this.key, nonce: Nonce.shuffle, firstRow: part * 2 ** 32 });
    return (block) => collect(block, step).words;
  }

  /** The next number in [0, 1) for decisions that belong to no row. */
  next(): number {
    const index = this.#used % BATCH;
    if (index === 0) this.#batch.set(this.#uniforms(this.#used, BATCH, Nonce.decisions).subarray(0, BATCH));
    this.#used++;
    return this.#batch[index];
  }

  below(bound: number): number {
    return Math.floor(this.next() * bound);
  }

  /** Fisher-Yates, in place. */
  shuffle<T extends { length: number; [index: number]: number }>(items: T): T {
    for (let i = items.length - 1; i > 0; i--) {
      const j = this.below(i + 1);
      const item = items[i];
      items[i] = items[j];
      items[j] = item;
    }
    return items;
  }
}
