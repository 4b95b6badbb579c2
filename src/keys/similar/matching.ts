// What is done with rows that match: a split joins them into clusters, and an audit counts them.
import type { Notice } from "../../context.ts";
import type { Block } from "../../formats/block.ts";
import type { KeyReader } from "../key_reader.ts";

export interface Matching {
  /** Rows of one class are alike as partners: a row that wants none of them wants no other. Classes only merge. */
  classOf(row: number): number;
  /** Whether it would be news that `row` matches `other`. It never is for the row itself. */
  wants(row: number, other: number): boolean;
  record(row: number, other: number, similarity: number): void;
  /** Takes ascending rows that all match each other. */
  recordSame(rows: Int32Array): void;
  /** Takes ascending rows whose cells are equal in every respect. Returns those that stand for the others. */
  pickOriginals(rows: Int32Array): number[];
}

export interface SimilarSearch extends Disposable {
  /** Takes the next rows. */
  add(block: Block, column: KeyReader): Promise<void>;
  /** In place of `add` on a part of a cluster run: only reads the rows, for the plan to compare. */
  survey(block: Block, column: KeyReader): void;
  /** Call it after the last block. */
  find(matching: Matching): Promise<void>;
  /**
   * After `find`, for a kind with `higher` thresholds: searches again at one of them, among the rows that `skips` does not
   * pick. Copies are not told of again. Thresholds must rise from call to call, and a row once skipped stays so.
   */
  findAbove(threshold: number, matching: Matching, skips: (row: number) => boolean): Promise<void>;
  /** What the user should know about the result. */
  warnings(): Omit<Notice, "level">[];
}

type Partners = Pick<Matching, "classOf" | "wants">;

/** Lists of rows laid end to end, in which neighbours of one class can be passed over in one step. */
export class CandidateLists {
  readonly rows: Int32Array;
  readonly #matching: Partners;
  /** How far each entry is from a later one before which all are known to be of its class, less 1. */
  readonly #skips: Int32Array;

  /** It works in `room` if that is large enough: allocating takes longer than searching a short list. */
  constructor(rows: Int32Array, matching: Partners, room?: Int32Array) {
    this.rows = rows;
    this.#matching = matching;
    this.#skips = room && room.length >= rows.length
      ? room.fill(0, 0, rows.length)
      : new Int32Array(rows.length);
  }

  /** The first entry from `from` on, and before `to`, that `row` wants; else at least `to`. */
  nextWanted(row: number, from: number, to: number): number {
    const { rows } = this;
    const matching = this.#matching;
    const skips = this.#skips;
    while (from < to && !matching.wants(row, rows[from])) {
      const kind = matching.classOf(rows[from]);
      let end = from + skips[from] + 1;
      while (end < to && matching.classOf(rows[end]) === kind) end += skips[end] + 1;
      // Shortening the path makes passing over a cluster again take one step.
      while (from < end) {
        const next = from + skips[from] + 1;
        skips[from] = end - from - 1;
        from = next;
      }
    }
    return from;
  }
}
