// Finds the vectors that point in nearly the same direction. Two match if they are equal, or if their sketches make
// them candidates (see bands.ts) and their cosine reaches the threshold. Nothing is learnt from the data, not even its
// mean, so that depends on the two vectors alone, and an audit finds no match that a split did not.
import type { Context, Notice } from "../../context.ts";
import type { Block } from "../../formats/block.ts";
import { WASM } from "../../generated/vectors_kernel.ts";
import { compileKernel, instantiate, type KernelModule } from "../../kernel/module.ts";
import { plural } from "../../text.ts";
import type { Service } from "../../threads/pool.ts";
import type { KeyReader } from "../key_reader.ts";
import type { Comparison, KeyTables, PairComparer } from "../similar/comparison.ts";
import type { SignatureStore } from "../similar/signature_store.ts";
import { BandSearch } from "./band_search.ts";
import { bandsFor } from "./bands.ts";
import { LONGEST_VECTOR, SMALL_MEMORY, STATIC_SIZE, type VectorExports } from "./kernel/exports.ts";
import { SketchStore } from "./sketch_store.ts";
import { type SketchedVectors, type VectorBatch, WORKER } from "./sketch_worker.ts";
import { VectorReader } from "./vector_reader.ts";

const BATCH_ROWS = 2048;
/** Sketching a vector takes as long as splitting this many bytes of text. */
const COST_OF_A_SKETCH = 2000;
/** The parts of the memory for the sketches that wait, and for those that are being searched. */
const WAITING_SHARE = 0.02;
const SEARCHED_SHARE = 0.45;

/** Returns a function that gives the cosine of two rows. It is rounded to 12 decimals, so that parallel vectors get 1. */
function cosinesOf(
  signatures: SignatureStore,
  length: number,
  kernel: KernelModule,
): PairComparer["similarity"] {
  const wasm = instantiate<VectorExports>(kernel);
  const bytes = new Uint8Array(wasm.memory.buffer);
  const places = [STATIC_SIZE, STATIC_SIZE + 4 * LONGEST_VECTOR];
  const held = [-1, -1];
  const squares = [0, 0];
  // A vector may have to be read from a file, and the next pair often has one of this pair's.
  const slotOf = (row: number, beside: number): number => {
    if (held[0] === row) return 0;
    if (held[1] === row) return 1;
    const free = held[0] === beside ? 1 : 0;
    signatures.copy(row, bytes, places[free]);
    held[free] = row;
    squares[free] = wasm.dot(places[free], places[free], length);
    return free;
  };
  return (row, other) => {
    const a = slotOf(row, other);
    const b = slotOf(other, row);
    const cosine = wasm.dot(places[a], places[b], length) / Math.sqrt(squares[a] * squares[b]);
    return Math.round(1e12 * cosine) / 1e12;
  };
}

export class SimilarVectors implements Comparison<SketchedVectors> {
  readonly shares: Comparison["shares"] = { signatures: 0.3, bands: 0 };
  readonly #memory: number;
  readonly #context: Context;
  readonly #kernel: KernelModule = compileKernel(WASM, SMALL_MEMORY);
  readonly #reader = new VectorReader();
  readonly #sketches: SketchStore;
  #sketcher?: Service<VectorBatch, SketchedVectors>;
  #search?: BandSearch;
  #label = "";
  #unsketched = 0;

  constructor(_threshold: number, context: Context, memory: number) {
    this.#memory = memory;
    this.#context = context;
    this.#sketches = new SketchStore(context.tempDir, memory * WAITING_SHARE);
  }

  survey(block: Block, column: KeyReader): void {
    this.#reader.read(block, column);
  }

  #sketch(batch: VectorBatch): Promise<SketchedVectors> {
    const { pool } = this.#context;
    const { length } = this.#reader;
    const rows = batch.ends.length;
    if (!length) {
      const nothing = {
        sketches: new Uint8Array(),
        isSketched: new Uint8Array(rows),
        hashes: new Int32Array(),
      };
      return Promise.resolve({ ...batch, ...nothing });
    }
    this.#sketcher ??= pool.service(WORKER, { kernel: this.#kernel, length });
    pool.expect(rows * COST_OF_A_SKETCH);
    return this.#sketcher.run(batch, { transfer: [batch.signatures.buffer] });
  }

  *sign(block: Block, column: KeyReader): Generator<Promise<SketchedVectors>> {
    const { floats, bounds } = this.#reader.read(block, column);
    this.#label = column.label;
    for (let first = 0; first < block.rows; first += BATCH_ROWS) {
      const last = Math.min(first + BATCH_ROWS, block.rows);
      const signatures = new Uint8Array(floats.slice(bounds[first], bounds[last]).buffer);
      const ends = bounds.slice(first + 1, last + 1).map((end) => 4 * (end - bounds[first]));
      yield this.#sketch({ signatures, ends });
    }
  }

  addKeys({ sketches, isSketched, hashes }: SketchedVectors, firstRow: number, { copies }: KeyTables): void {
    this.#sketches.add(sketches, isSketched, firstRow);
    for (let i = 0; i < isSketched.length; i++) {
      if (isSketched[i]) copies.add(hashes[2 * i], hashes[2 * i + 1], firstRow + i);
      else this.#unsketched++;
    }
  }

  async *#buckets(threshold: number, skips: (row: number) => boolean): AsyncGenerator<Iterable<Int32Array>> {
    const rows = this.#sketches.rows(skips);
    if (rows.length < 2) return;
    this.#search ??= new BandSearch(this.#sketches, rows, this.#memory * SEARCHED_SHARE, this.#context);
    yield* this.#search.buckets(rows, bandsFor(threshold));
  }

  comparer(signatures: SignatureStore): PairComparer {
    const cosineOf = cosinesOf(signatures, this.#reader.length, this.#kernel);
    return {
      similarity: (row, other) => this.#search!.isCandidate(row, other) ? cosineOf(row, other) : -1,
      isSymmetric: true,
      buckets: (threshold, skips) => this.#buckets(threshold, skips),
    };
  }

  warnings(): Omit<Notice, "level">[] {
    if (!this.#unsketched) return [];
    const rows = plural(this.#unsketched, "row has", "rows have");
    return [{ message: `${rows} an empty or all-zero vector in ${this.#label}, which matches nothing` }];
  }

  [Symbol.dispose](): void {
    this.#search?.[Symbol.dispose]();
    this.#sketcher?.[Symbol.dispose]();
    this.#sketches[Symbol.dispose]();
  }
}
