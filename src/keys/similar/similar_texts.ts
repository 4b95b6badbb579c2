// Finds the texts that are the same or alike. Two match if they are the same but for case, spacing and
// punctuation, or if their sketches share a band and their similarity reaches the threshold. That depends on the
// two texts alone, so an audit finds no match that a split did not, and neither depends on threads or memory.
import { copyBytes } from "../../codecs/byte_reader.ts";
import type { Context, Notice } from "../../context.ts";
import { DataError } from "../../errors.ts";
import type { Block } from "../../formats/block.ts";
import { LONGEST_TEXT, similarKernel, USUAL_TEXT } from "./kernel/exports.ts";
import type { Service } from "../../threads/pool.ts";
import type { KeyReader } from "../key_reader.ts";
import { Comparer } from "./comparer.ts";
import type { Comparison, KeyTables, PairComparer } from "./comparison.ts";
import { joinCrowd } from "./crowd.ts";
import type { Matching } from "./matching.ts";
import { RepeatedElementWatch } from "./repeated_element.ts";
import { type Banding, bandingFor, type SketchedBatch, type TextBatch, WORKER } from "./sketch_worker.ts";
import type { SignatureStore } from "./signature_store.ts";

const BATCH_BYTES: number = 2 ** 19;
const BUFFER_SIZE: number = 2 * BATCH_BYTES;
const BATCH_ROWS = 4096;
/** NFKC makes a text at most eleven times as long, so one of this length fits the usual kernel. */
const SURELY_USUAL: number = USUAL_TEXT / 12;

export class SimilarTexts implements Comparison<SketchedBatch> {
  readonly shares: Comparison["shares"] = { signatures: 0.3, bands: 0.3 };
  readonly #threshold: number;
  readonly #banding: Banding;
  readonly #context: Context;
  /** By the longest text that each takes. */
  readonly #sketchers = new Map<number, Service<TextBatch, SketchedBatch>>();
  readonly #spareBuffers: ArrayBuffer[] = [];
  readonly #repeated = new RepeatedElementWatch();

  constructor(threshold: number, context: Context) {
    this.#threshold = threshold;
    this.#banding = bandingFor(threshold);
    this.#context = context;
  }

  #submit(batch: TextBatch, longest: number): Promise<SketchedBatch> {
    const limit = longest <= SURELY_USUAL ? USUAL_TEXT : LONGEST_TEXT;
    const { pool } = this.#context;
    const sketcher = this.#sketchers.get(limit) ??
      pool.service(WORKER, { kernel: similarKernel(limit), banding: this.#banding });
    this.#sketchers.set(limit, sketcher);
    pool.expect(batch.bytes.length);
    return sketcher.run(batch, { transfer: [batch.bytes.buffer] });
  }

  addKeys(
    { signatures, ends, hashes }: SketchedBatch,
    firstRow: number,
    { same, copies, bands }: KeyTables,
  ): void {
    const stride = 2 * (2 + this.#banding.bands);
    let at = 0;
    for (let i = 0; i < ends.length; i++, at += stride) {
      const row = firstRow + i;
      if (!hashes[at]) continue;
      same.add(hashes[at], hashes[at + 1], row);
      copies.add(hashes[at + 2], hashes[at + 3], row);
      if (ends[i] === (i && ends[i - 1])) continue;
      for (let key = at + 4; key < at + stride; key += 2) {
        bands.add(hashes[key], hashes[key + 1], row);
      }
    }
    if (signatures.buffer.byteLength === BUFFER_SIZE) this.#spareBuffers.push(signatures.buffer);
  }

  /** Buffers are used again, as the first touch of new memory costs more than the copy. */
  #copyOf(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
    if (bytes.length > BUFFER_SIZE) return bytes.slice();
    const copy = new Uint8Array(this.#spareBuffers.pop() ?? new ArrayBuffer(BUFFER_SIZE), 0, bytes.length);
    copyBytes(copy, bytes);
    return copy;
  }

  *sign(block: Block, column: KeyReader): Generator<Promise<SketchedBatch>> {
    this.#repeated.see(block, column);
    const { bytes, bounds: keys, nested, empty } = column.texts(block);
    let last = 0;
    for (let first = 0; first < block.rows; first = last) {
      let longest = 0;
      for (
        ;
        last < block.rows && last - first < BATCH_ROWS && keys[last] - keys[first] < BATCH_BYTES;
        last++
      ) {
        longest = Math.max(longest, keys[last + 1] - keys[last]);
        if (longest <= LONGEST_TEXT) continue;
        throw new DataError(
          `${block.locate(last)}: this text is longer than ${
            LONGEST_TEXT / 2 ** 20
          } MiB, the most that --similar compares`,
          "cut the text, or compare another column",
        );
      }
      const start = keys[first];
      const ends = keys.slice(first + 1, last + 1).map((end) => end - start);
      // A null is written as JSON, and has no strings.
      const isJson = nested.slice(first, last).map((flag, i) => flag | empty[first + i]);
      yield this.#submit(
        { bytes: this.#copyOf(bytes.subarray(start, keys[last])), ends, nested: isJson },
        longest,
      );
    }
  }

  comparer(signatures: SignatureStore): PairComparer {
    const threshold = this.#threshold;
    const kernel = similarKernel(this.#sketchers.has(LONGEST_TEXT) ? LONGEST_TEXT : USUAL_TEXT);
    const comparer = new Comparer(kernel, signatures, this.#banding);
    return {
      similarity: (row, other) => comparer.similarity(row, other),
      joinCrowd: (rows: Int32Array, matching: Matching): Promise<void> => {
        const confirm = (row: number, other: number): void => {
          const similarity = comparer.similarity(row, other);
          if (similarity >= threshold && comparer.shareBand(row, other)) {
            matching.record(row, other, similarity);
          }
        };
        return joinCrowd(rows, threshold, { comparer, matching, confirm }, this.#context);
      },
    };
  }

  warnings(): Omit<Notice, "level">[] {
    const warning = this.#repeated.warning(this.#threshold);
    return warning ? [warning] : [];
  }

  [Symbol.dispose](): void {
    for (const sketcher of this.#sketchers.values()) sketcher[Symbol.dispose]();
  }
}
