/** What --contains found of one held-out split or, under --items, of one of its columns. */
export interface Benchmark {
  split: string;
  /** The column that was searched. */
  column: string;
  /** Under --items: the column that holds these items, or several with "+" between them. */
  itemColumn?: string;
  /** Its rows; those that are too short to look for; and those that were found. */
  items: number;
  notChecked: number;
  found: number;
  /** The rows of other splits that contain any. */
  documents: number;
}
