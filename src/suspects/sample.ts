// The bounded sample of a data set that the search works on.

export interface SampledRow {
  /** In the data set, from 0. */
  number: number;
  cells: string[];
}

export interface SampledValue {
  /** The rows of the whole data set that have it. */
  count: number;
  /** The first few of them, as positions among the sample's rows. */
  rows: number[];
}

/** Distinct values that were drawn evenly, however often each occurs. */
export interface ValueSample {
  values: SampledValue[];
  /** The share of all values that was drawn. */
  share: number;
}

export interface SampledColumn {
  name: string;
  /** Whether every row has it. If not, no flag can use it, and the rest says nothing. */
  isReadable: boolean;
  empties: number;
  /** Not needed where the sample is the whole data set. */
  cells?: ValueSample;
  starts?: ValueSample;
}

export interface Sample {
  /** The rows of the data set. */
  total: number;
  /** Whether the data set has more columns than were sampled. */
  omitsColumns: boolean;
  /** As the schema has it. */
  contentColumn?: string;
  columns: SampledColumn[];
  /** In the order of the data set. */
  rows: SampledRow[];
  /** The positions of those that were drawn evenly. */
  even: number[];
  /** The whole rows that repeat, and those that do but for their first and last cell. */
  copies?: ValueSample;
  innerCopies?: ValueSample;
}
