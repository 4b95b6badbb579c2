// The search for rows that match, for every kind of cell. Rows that share a band form a bucket, and are compared
// exactly. Signatures and keys spill to temporary files, and the result depends neither on threads nor on memory.
import type { Context, Notice } from "../../context.ts";
import type { Block } from "../../formats/block.ts";
import { OrderedQueue } from "../../threads/ordered_queue.ts";
import { EqualKeys } from "../equal_keys.ts";
import type { KeyReader } from "../key_reader.ts";
import type { Comparison, KeyTables, PairComparer, Signed } from "./comparison.ts";
import { CandidateLists, type Matching, type SimilarSearch } from "./matching.ts";
import { SignatureStore } from "./signature_store.ts";

const JOBS_A_THREAD = 4;
/** The comparisons in vain that any bucket may take before its rows go to the crowd. */
const FREE_FAILURES = 600;
/** A bucket of more rows can take so long to search that a signal must be able to stop it. */
const LARGE_BUCKET = 256;

const COPY = 1;
const CROWDED = 2;

/** Compares the rows of buckets, and records those that match. */
class BucketSearch {
  readonly #comparer: PairComparer;
  readonly #threshold: number;
  readonly #matching: Matching;
  readonly #room = new Int32Array(1024);

  constructor(comparer: PairComparer, threshold: number, matching: Matching) {
    this.#comparer = comparer;
    this.#threshold = threshold;
    this.#matching = matching;
  }

  /** Returns the number of comparisons that failed. It gives up once that is more than `allowed`. */
  #searchRow(row: number, lists: CandidateLists, allowed: number): number {
    const { rows } = lists;
    const { length } = rows;
    let failures = 0;
    for (let at = lists.nextWanted(row, 0, length); at < length; at = lists.nextWanted(row, at + 1, length)) {
      // An earlier row that still wants this one was compared with it in vain.
      const hasFailed = this.#comparer.isSymmetric && rows[at] < row && this.#matching.wants(rows[at], row);
      const similarity = hasFailed ? -1 : this.#comparer.similarity(row, rows[at]);
      if (similarity >= this.#threshold) this.#matching.record(row, rows[at], similarity);
      else if (++failures > allowed) break;
    }
    return failures;
  }

  /** Returns false if it gave up, as more comparisons failed than `allowed`. */
  search(rows: Int32Array, allowed: number = Infinity): boolean {
    const lists = new CandidateLists(rows, this.#matching, this.#room);
    for (const row of rows) {
      allowed -= this.#searchRow(row, lists, allowed);
      if (allowed < 0) return false;
    }
    return true;
  }

  async searchLarge(rows: Int32Array, context: Context): Promise<void> {
    const lists = new CandidateLists(rows, this.#matching);
    for (let i = 0; i < rows.length; i++) {
      this.#searchRow(rows[i], lists, Infinity);
      if (i % 64 === 0) await context.checkpoint();
    }
  }
}

export class Search implements SimilarSearch {
  readonly #comparison: Comparison;
  readonly #threshold: number;
  readonly #context: Context;
  readonly #signatures: SignatureStore;
  readonly #tables: Record<keyof KeyTables, EqualKeys>;
  readonly #queue = new OrderedQueue();
  #rows = 0;
  /** By row: whether it is a copy, or in a crowded bucket. */
  #flags = new Uint8Array();
  #comparer?: PairComparer;

  /** It owns the comparison. */
  constructor(comparison: Comparison, threshold: number, memory: number, context: Context) {
    const { shares } = comparison;
    this.#comparison = comparison;
    this.#threshold = threshold;
    this.#context = context;
    this.#signatures = new SignatureStore(context.tempDir, memory * shares.signatures);
    this.#tables = {
      copies: new EqualKeys(memory * 0.05, context),
      same: new EqualKeys(memory * 0.05, context),
      bands: new EqualKeys(memory * shares.bands, context),
    };
  }

  #take(batch: Signed): void {
    this.#signatures.add(batch.signatures, batch.ends);
    this.#comparison.addKeys(batch, this.#rows, this.#tables);
    this.#rows += batch.ends.length;
  }

  async add(block: Block, column: KeyReader): Promise<void> {
    const context = this.#context;
    for (const job of this.#comparison.sign(block, column)) {
      this.#queue.add(job, (batch) => this.#take(batch));
      await context.unlessStopped(this.#queue.settle(JOBS_A_THREAD * context.pool.count));
      await context.checkpoint();
    }
  }

  survey(block: Block, column: KeyReader): void {
    if (this.#comparison.survey) this.#comparison.survey(block, column);
    else column.texts(block);
  }

  async #searchEveryBucket(buckets: BucketSearch, isCopy: (row: number) => boolean): Promise<void> {
    const large: Int32Array[] = [];
    await this.#tables.bands.forEachBucket((rows) => {
      if (rows.length > LARGE_BUCKET) large.push(rows.slice());
      else buckets.search(rows);
    }, isCopy);
    for (const rows of large) await buckets.searchLarge(rows, this.#context);
  }

  /** Searches the buckets that are not crowded, and returns the rows of the others. */
  async #searchUncrowded(buckets: BucketSearch, flags: Uint8Array): Promise<Int32Array> {
    await this.#tables.bands.forEachBucket((rows) => {
      const crowded = rows.length < 32
        ? 0
        : rows.reduce((count, row) => count + Number(flags[row] === CROWDED), 0);
      if (crowded < rows.length / 2 && buckets.search(rows, FREE_FAILURES + 2 * rows.length)) return;
      for (const row of rows) flags[row] = CROWDED;
    }, (row) => flags[row] === COPY);
    const crowd = new Int32Array(flags.reduce((count, flag) => count + Number(flag === CROWDED), 0));
    let next = 0;
    for (let row = 0; next < crowd.length; row++) if (flags[row] === CROWDED) crowd[next++] = row;
    return crowd;
  }

  async find(matching: Matching): Promise<void> {
    await this.#context.unlessStopped(this.#queue.settle());
    this.#flags = new Uint8Array(this.#rows);
    const flags = this.#flags;
    const isCopy = (row: number): boolean => flags[row] === COPY;
    await this.#tables.copies.forEachBucket((rows) => {
      for (const row of rows) flags[row] = COPY;
      for (const row of matching.pickOriginals(rows)) flags[row] = 0;
    });
    await this.#tables.same.forEachBucket((rows) => matching.recordSame(rows), isCopy);

    const comparer = this.#comparison.comparer(this.#signatures);
    this.#comparer = comparer;
    if (comparer.buckets) return await this.findAbove(this.#threshold, matching, () => false);
    const buckets = new BucketSearch(comparer, this.#threshold, matching);
    if (!comparer.joinCrowd) return await this.#searchEveryBucket(buckets, isCopy);
    const crowd = await this.#searchUncrowded(buckets, flags);
    if (crowd.length) await comparer.joinCrowd(crowd, matching);
  }

  async findAbove(threshold: number, matching: Matching, skips: (row: number) => boolean): Promise<void> {
    const comparer = this.#comparer!;
    const buckets = new BucketSearch(comparer, threshold, matching);
    for await (const band of comparer.buckets!(threshold, (row) => this.#flags[row] === COPY || skips(row))) {
      let work = 0;
      for (const rows of band) {
        if (rows.length > LARGE_BUCKET) await buckets.searchLarge(rows, this.#context);
        else buckets.search(rows);
        work += rows.length;
        if (work < 4096) continue;
        work = 0;
        await this.#context.checkpoint();
      }
      await this.#context.checkpoint();
    }
  }

  warnings(): Omit<Notice, "level">[] {
    return this.#comparison.warnings();
  }

  [Symbol.dispose](): void {
    for (const part of [this.#queue, this.#comparison, this.#signatures, ...Object.values(this.#tables)]) {
      part[Symbol.dispose]();
    }
  }
}
