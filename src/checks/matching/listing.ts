// How a check hands over the rows that it matches, one by one, for --list and for mending.

/** Rows are numbered within their split. They come in any order, once for each split in which they have a match. */
export interface Listing {
  /**
   * Whether the rows are to be removed. A check then gives just those whose going ends the leak: none that only a
   * chain of links reaches, and for a time, all that are too late.
   */
  readonly isForRemoval: boolean;
  /** Whether it wants the rows of `split` that match a row of `other`. It never does unless the two are compared. */
  wants(split: number, other: number): boolean;
  /** A row that is gone is no item: it is not looked for inside others. */
  isGone?(split: number, row: number): boolean;
  /** `similarity` is `CHAINED` for rows that share nothing themselves, and are linked through others. */
  add(
    split: number,
    row: number,
    otherSplit: number,
    otherRow: number,
    similarity?: number,
    itemColumn?: string,
  ): void;
}

export const CHAINED = -1;
