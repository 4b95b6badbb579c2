// Finds the texts that are the same or alike. Two match if they are the same but for case, spacing and
// punctuation, or if their sketches share a band and their similarity reaches the threshold. That depends on the
// two texts alone, so an audit finds no match that a split did not, and neither depends on threads or memory.
import { copyBytes } from "../../codecs/byte_reader.ts";
import { OrderedQueue } from "../../threads/ordered_queue.ts";
import type { Context, Notice } from "../../context.ts";
import { DataError } from "../../errors.ts";
import type { Block } from "../../formats/block.ts";
import { LONGEST_TEXT, similarKernel, USUAL_TEXT } from "./kernel/exports.ts";
import type { Service } from "../../threads/pool.ts";
import { EqualKeys } from "../equal_keys.ts";
import type { KeyReader } from "../key_reader.ts";
import { Comparer } from "./comparer.ts";
import { joinCrowd } from "./crowd.ts";
import { CandidateLists, type Matching, type SimilarSearch } from "./matching.ts";
import { RepeatedElementWatch } from "./repeated_element.ts";
import { type Banding, bandingFor, type SketchedBatch, type TextBatch, WORKER } from "./sketch_worker.ts";
import { SignatureStore } from "./signature_store.ts";

const BATCH_BYTES: number = 2 ** 19;
const BUFFER_SIZE: number = 2 * BATCH_BYTES;
const BATCH_ROWS = 4096;
/** NFKC makes a text at most eleven times as long, so one of this length fits the usual kernel. */
const SURELY_USUAL: number = USUAL_TEXT / 12;
/** The comparisons in vain that any bucket may take before its texts go to the crowd. */
const FREE_FAILURES = 600;

const COPY = 1;
const CROWDED = 2;

export class NearDuplicates implements SimilarSearch {
  readonly #threshold: number;
  readonly #banding: Banding;
  readonly #context: Context;
  readonly #store: SignatureStore;
  readonly #same: EqualKeys;
  readonly #copies: EqualKeys;
  readonly #bands: EqualKeys;
  /** By the longest text that each takes. */
  readonly #sketchers = new Map<number, Service<TextBatch, SketchedBatch>>();
  readonly #queue = new OrderedQueue();
  readonly #room = new Int32Array(1024);
  readonly #spareBuffers: ArrayBuffer[] = [];
  readonly #repeated = new RepeatedElementWatch();
  #rows = 0;

  constructor(threshold: number, memory: number, context: Context) {
    this.#threshold = threshold;
    this.#banding = bandingFor(threshold);
    this.#context = context;
    this.#store = new SignatureStore(context.tempDir, memory * 0.3);
    this.#same = new EqualKeys(memory * 0.05, context);
    this.#copies = new EqualKeys(memory * 0.05, context);
    this.#bands = new EqualKeys(memory * 0.3, context);
  }

  #submit(batch: TextBatch, longest: number): void {
    const limit = longest <= SURELY_USUAL ? USUAL_TEXT : LONGEST_TEXT;
    const { pool } = this.#context;
    const sketcher = this.#sketchers.get(limit) ??
      pool.service(WORKER, { kernel: similarKernel(limit), banding: this.#banding });
    this.#sketchers.set(limit, sketcher);
    pool.expect(batch.bytes.length);
    const job = sketcher.run(batch, { transfer: [batch.bytes.buffer] });
    this.#queue.add(job, (sketched) => this.#take(sketched));
  }

  #take({ folded, ends, hashes }: SketchedBatch): void {
    const stride = 2 * (2 + this.#banding.bands);
    let at = 0;
    for (let i = 0; i < ends.length; i++, at += stride) {
      const row = this.#rows + i;
      if (!hashes[at]) continue;
      this.#same.add(hashes[at], hashes[at + 1], row);
      this.#copies.add(hashes[at + 2], hashes[at + 3], row);
      if (ends[i] === (i && ends[i - 1])) continue;
      for (let key = at + 4; key < at + stride; key += 2) {
        this.#bands.add(hashes[key], hashes[key + 1], row);
      }
    }
    this.#rows += ends.length;
    this.#store.add(folded, ends);
    if (folded.buffer.byteLength === BUFFER_SIZE) this.#spareBuffers.push(folded.buffer);
  }

  /** Buffers are used again, as the first touch of new memory costs more than the copy. */
  #copyOf(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
    if (bytes.length > BUFFER_SIZE) return bytes.slice();
    const copy = new Uint8Array(this.#spareBuffers.pop() ?? new ArrayBuffer(BUFFER_SIZE), 0, bytes.length);
    copyBytes(copy, bytes);
    return copy;
  }

  async add(block: Block, column: KeyReader): Promise<void> {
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
      this.#submit({ bytes: this.#copyOf(bytes.subarray(start, keys[last])), ends, nested: isJson }, longest);
    }
    await this.#context.unlessStopped(this.#queue.settle(2 * this.#context.threads));
  }

  /** Compares the rows of a bucket, unless too many fail to match. */
  #searchBucket(rows: Int32Array, comparer: Comparer, matching: Matching): boolean {
    const lists = new CandidateLists(rows, matching, this.#room);
    const { length } = rows;
    let failures = 0;
    for (const row of rows) {
      for (
        let at = lists.nextWanted(row, 0, length);
        at < length;
        at = lists.nextWanted(row, at + 1, length)
      ) {
        const similarity = comparer.similarity(row, rows[at]);
        if (similarity >= this.#threshold) matching.record(row, rows[at], similarity);
        else if (++failures > FREE_FAILURES + 2 * length) return false;
      }
    }
    return true;
  }

  async find(matching: Matching): Promise<void> {
    await this.#context.unlessStopped(this.#queue.settle());
    const threshold = this.#threshold;
    const flags = new Uint8Array(this.#rows);
    const kernel = similarKernel(this.#sketchers.has(LONGEST_TEXT) ? LONGEST_TEXT : USUAL_TEXT);
    const comparer = new Comparer(kernel, this.#store, this.#banding);
    await this.#copies.forEachBucket((rows) => {
      for (const row of rows) flags[row] = COPY;
      for (const row of matching.pickOriginals(rows)) flags[row] = 0;
    });
    const isCopy = (row: number): boolean => flags[row] === COPY;
    await this.#same.forEachBucket((rows) => matching.recordSame(rows), isCopy);
    await this.#bands.forEachBucket((rows) => {
      const crowded = rows.length < 32
        ? 0
        : rows.reduce((count, row) => count + Number(flags[row] === CROWDED), 0);
      if (crowded < rows.length / 2 && this.#searchBucket(rows, comparer, matching)) return;
      for (const row of rows) flags[row] = CROWDED;
    }, isCopy);

    const crowd = new Int32Array(flags.reduce((count, flag) => count + Number(flag === CROWDED), 0));
    let next = 0;
    for (let row = 0; next < crowd.length; row++) if (flags[row] === CROWDED) crowd[next++] = row;
    const confirm = (row: number, other: number): void => {
      const similarity = comparer.similarity(row, other);
      if (similarity >= threshold && comparer.shareBand(row, other)) matching.record(row, other, similarity);
    };
    if (crowd.length) await joinCrowd(crowd, threshold, { comparer, matching, confirm }, this.#context);
  }

  warnings(): Omit<Notice, "level">[] {
    const warning = this.#repeated.warning(this.#threshold);
    return warning ? [warning] : [];
  }

  [Symbol.dispose](): void {
    for (const part of [this.#queue, this.#store, this.#same, this.#copies, this.#bands]) {
      part[Symbol.dispose]();
    }
  }
}
