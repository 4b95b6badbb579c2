// What a kind of cell supplies to the search: a signature for each row, its bands, and an exact comparison.
// Whether two rows match must depend on those two alone, so that an audit finds no match that a split did not.
import type { Notice } from "../../context.ts";
import type { Block } from "../../formats/block.ts";
import type { EqualKeys } from "../equal_keys.ts";
import type { KeyReader } from "../key_reader.ts";
import type { Matching } from "./matching.ts";
import type { SignatureStore } from "./signature_store.ts";

/** The signatures of consecutive rows. A signature is all that the exact comparison needs of a row, and may be empty. */
export interface Signed {
  signatures: Uint8Array;
  /** Where each row's signature stops. */
  ends: Int32Array;
}

/** A row may have any number of 64-bit keys in each table. Both halves of a key must look random. */
export interface KeyTables {
  /** Rows with the same key are equal in every respect, so one of them is compared in place of all. */
  copies: Pick<EqualKeys, "add">;
  /** Rows with the same key match, with a similarity of 1. */
  same: Pick<EqualKeys, "add">;
  /** Rows with the same key are a bucket, and are compared with each other. */
  bands: Pick<EqualKeys, "add">;
}

export interface PairComparer {
  /** It is exact from the threshold up. Below that, any value under the threshold will do. */
  similarity(row: number, other: number): number;
  /** Whether that is the same in both orders, so that a pair which has failed need not be tried the other way round. */
  isSymmetric?: true;
  /**
   * A faster way to search the rows of crowded buckets, in which most comparisons fail. It must record just the pairs
   * that share a band and reach the threshold. Without it, every pair of every bucket is compared.
   */
  joinCrowd?(rows: Int32Array, matching: Matching): Promise<void>;
  /**
   * For a kind that forms its buckets itself, in place of adding keys to `bands`: those for a threshold, a band at a
   * time, without the rows that `skips` picks. A later call has a higher threshold, and skips at least the same rows.
   */
  buckets?(threshold: number, skips: (row: number) => boolean): AsyncIterable<Iterable<Int32Array>>;
}

export interface Comparison<Batch extends Signed = Signed> extends Disposable {
  /** The parts of the search's memory that signatures and bands get before they spill. Together they are at most 0.7. */
  readonly shares: { signatures: number; bands: number };
  /** On a part of a cluster run: reads all that `sign` would, for the plan. Without it, the column's texts are read. */
  survey?(block: Block, column: KeyReader): void;
  /** Starts one job after another, usually on the pool's threads. Together they sign every row of the block, in order. */
  sign(block: Block, column: KeyReader): Iterable<Promise<Batch>>;
  /** Gets every batch in order, once its signatures are stored. A row that is given no key matches nothing. */
  addKeys(batch: Batch, firstRow: number, tables: KeyTables): void;
  /** It is called once, after the last batch. */
  comparer(signatures: SignatureStore): PairComparer;
  /** What the user should know about the result. */
  warnings(): Omit<Notice, "level">[];
}
