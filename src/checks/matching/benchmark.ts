/** What --contains found of one held-out split. */
export interface Benchmark {
  split: string;
  column: string;
  /** Its rows; those that are too short to look for; and those that were found. */
  items: number;
  notChecked: number;
  found: number;
  /** The rows of other splits that contain any. */
  documents: number;
}
