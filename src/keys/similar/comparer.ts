// Compares stored texts exactly.
import type { Pointer } from "../../kernel/exports.ts";
import { instantiate } from "../../kernel/module.ts";
import type { SimilarExports, SimilarKernel } from "./kernel/exports.ts";
import type { Banding } from "./sketch_worker.ts";
import type { SignatureStore } from "./signature_store.ts";

/** A pair that falls just short of the threshold turns up in many bands, so this many results are remembered. */
const REMEMBERED: number = 2 ** 16;

export class Comparer {
  readonly #kernel: SimilarKernel;
  readonly #wasm: SimilarExports;
  readonly #bytes: Uint8Array;
  readonly #store: SignatureStore;
  readonly #banding: Banding;
  /** The row whose text is at the start of the kernel's `texts`, and where that stops. */
  #held = -1;
  #heldEnd = 0;
  /** In each slot: a row, another row, and their similarity. */
  readonly #known = new Float64Array(3 * REMEMBERED).fill(-1);

  constructor(kernel: SimilarKernel, store: SignatureStore, banding: Banding) {
    this.#kernel = kernel;
    this.#wasm = instantiate<SimilarExports>(kernel.module);
    this.#bytes = new Uint8Array(this.#wasm.memory.buffer);
    this.#store = store;
    this.#banding = banding;
  }

  #hold(row: number): void {
    if (row === this.#held) return;
    this.#heldEnd = this.#store.copy(row, this.#bytes, this.#kernel.texts);
    this.#held = row;
  }

  similarity(row: number, other: number): number {
    const known = this.#known;
    const slot = 3 * ((Math.imul(row, 0x9e3779b1) + other) & (REMEMBERED - 1));
    if (known[slot] !== row || known[slot + 1] !== other) {
      known[slot] = row;
      known[slot + 1] = other;
      known[slot + 2] = this.#compare(row, other);
    }
    return known[slot + 2];
  }

  #compare(row: number, other: number): number {
    const { texts, shingles, table } = this.#kernel;
    this.#hold(row);
    const otherEnd = this.#store.copy(other, this.#bytes, this.#heldEnd);
    return this.#wasm.similarity(texts, this.#heldEnd, this.#heldEnd, otherEnd, shingles, table);
  }

  /** The halves of a row's distinct shingles. They last until the next call. */
  shingles(row: number): Int32Array {
    const { texts, shingles, table } = this.#kernel;
    this.#hold(row);
    const count = this.#wasm.distinctShingles(texts, this.#heldEnd, shingles, table);
    return new Int32Array(this.#bytes.buffer, shingles, 2 * count);
  }

  #bandKeys(row: number, to: Pointer): BigInt64Array {
    const { bands, width } = this.#banding;
    const count = this.shingles(row).length / 2;
    this.#wasm.sketch(this.#kernel.shingles, count, bands, width, to);
    return new BigInt64Array(this.#bytes.buffer, to, bands);
  }

  shareBand(row: number, other: number): boolean {
    const theirs = this.#bandKeys(other, this.#kernel.hashes);
    return this.#bandKeys(row, this.#kernel.hashes + theirs.byteLength).some((key, band) =>
      key === theirs[band]
    );
  }
}
