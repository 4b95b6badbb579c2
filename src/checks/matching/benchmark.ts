/** What --contains found of one held-out split or, under --items, of one of its columns. */
export interface Benchmark {
  split: string;
  /** The column that was searched. */
  column: string;
  /** Under --items: the column that holds these items, or several with "+" between them. */
  itemColumn?: string;
  /** The benchmark's number of items, how many were too short to look for, and how many were found. */
  items: number;
  notChecked: number;
  found: number;
  /** The number of rows in other splits that contain at least one item. */
  documents: number;
}
