// Finds the sequences of DNA, RNA or protein that are the same or alike. Two match if they are equal, or if they
// share a key and few enough edits turn one into the other. That depends on the two sequences alone.
import type { Context, Notice } from "../../context.ts";
import { DataError } from "../../errors.ts";
import type { Block } from "../../formats/block.ts";
import { formatCount, plural } from "../../text.ts";
import type { Service } from "../../threads/pool.ts";
import type { KeyReader } from "../key_reader.ts";
import type { Comparison, KeyTables, PairComparer } from "../similar/comparison.ts";
import type { SignatureStore } from "../similar/signature_store.ts";
import { Aligner } from "./aligner.ts";
import { joinCrowd } from "./crowd.ts";
import { sequenceKernel } from "./kernel/exports.ts";
import { LONGEST_ALIGNED } from "./rule.ts";
import { type CellBatch, type SignedSequences, WORKER } from "./sequence_worker.ts";

const MIB: number = 2 ** 20;
const BATCH_BYTES: number = MIB / 2;
const BATCH_ROWS = 2048;
/** The sizes of the two kernels that read cells. The larger is for chromosomes. */
const USUAL_BATCH: number = 16 * MIB;
const LONGEST_BATCH: number = 1024 * MIB;
/** Each filling of the crowd's index takes a pass over the whole crowd, so it gets this much whatever the budget. */
const LEAST_INDEX_BYTES: number = 8 * MIB;

export class SimilarSequences implements Comparison<SignedSequences> {
  readonly shares: Comparison["shares"] = { signatures: 0.4, bands: 0.25 };
  readonly #threshold: number;
  readonly #context: Context;
  /** By the longest batch that each takes. */
  readonly #signers = new Map<number, Service<CellBatch, SignedSequences>>();
  #label = "";
  #tooLong = 0;
  #foreign = 0;

  constructor(threshold: number, context: Context) {
    this.#threshold = threshold;
    this.#context = context;
  }

  #submit(batch: CellBatch): Promise<SignedSequences> {
    const limit = batch.bytes.length <= USUAL_BATCH ? USUAL_BATCH : LONGEST_BATCH;
    const { pool } = this.#context;
    const signer = this.#signers.get(limit) ??
      pool.service(WORKER, { kernel: sequenceKernel(limit), threshold: this.#threshold });
    this.#signers.set(limit, signer);
    pool.expect(batch.bytes.length);
    return signer.run(batch, { transfer: [batch.bytes.buffer] });
  }

  *sign(block: Block, column: KeyReader): Generator<Promise<SignedSequences>> {
    this.#label = column.label;
    const { bytes, bounds, empty } = column.texts(block);
    let last = 0;
    for (let first = 0; first < block.rows; first = last) {
      const start = bounds[first];
      while (last < block.rows && last - first < BATCH_ROWS && bounds[last] - start < BATCH_BYTES) last++;
      if (bounds[last] - start > LONGEST_BATCH) {
        throw new DataError(
          `${block.locate(last - 1)}: this sequence is too long for --similar, which reads up to 1 GiB`,
          "cut it into windows",
        );
      }
      yield this.#submit({
        bytes: bytes.slice(start, bounds[last]),
        ends: bounds.slice(first + 1, last + 1).map((end) => end - start),
        empty: empty.slice(first, last),
      });
    }
  }

  addKeys({ keys, keyEnds, tooLong, foreign }: SignedSequences, firstRow: number, tables: KeyTables): void {
    const { copies, same, bands } = tables;
    for (let i = 0; i < keyEnds.length; i++) {
      const start = i && keyEnds[i - 1];
      const row = firstRow + i;
      if (start === keyEnds[i]) continue;
      copies.add(keys[start], keys[start + 1], row);
      same.add(keys[start], keys[start + 1], row);
      for (let at = start + 2; at < keyEnds[i]; at += 2) bands.add(keys[at], keys[at + 1], row);
    }
    this.#tooLong += tooLong;
    this.#foreign += foreign;
  }

  comparer(signatures: SignatureStore): PairComparer {
    const threshold = this.#threshold;
    const memory = Math.min(Math.max(LEAST_INDEX_BYTES, 0.4 * this.#context.memory), LONGEST_BATCH);
    const aligner = new Aligner(signatures, threshold, memory);
    return {
      similarity: (row, other) => aligner.similarity(row, other),
      joinCrowd: (rows, matching) => joinCrowd(rows, { aligner, threshold, matching, memory }, this.#context),
    };
  }

  warnings(): Omit<Notice, "level">[] {
    const warnings = [];
    if (this.#tooLong) {
      warnings.push({
        message: `only exact copies are found of ${plural(this.#tooLong, "sequence")} with more than ${
          formatCount(LONGEST_ALIGNED)
        } letters`,
        hint: "cut genomes into windows, or cluster them with another tool and pass the cluster to --group",
      });
    }
    if (this.#foreign) {
      warnings.push({
        message: `${this.#label} has characters that are not those of DNA, RNA or protein in ${
          plural(this.#foreign, "row")
        }, and only its letters from A to Z are compared`,
        hint:
          "if the column holds something else, give it another --kind, or compare it exactly with --group",
      });
    }
    return warnings;
  }

  [Symbol.dispose](): void {
    for (const signer of this.#signers.values()) signer[Symbol.dispose]();
  }
}
