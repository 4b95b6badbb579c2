// The bounded sample of a data set that the search works on.
import { decodeText } from "../text.ts";

/** What a kept row may take. A longer one has its longest cells cut. */
export const ROW_LENGTH = 1024;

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
  /** Whether its header is that of the row numbers that pandas or R saves with a table. */
  isNamedLikeIndex?: boolean;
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

/** Long cells keep both ends, and a hash of the rest, so that those that differ still do. */
export function rowText(bytes: Uint8Array, width: number): string {
  if (bytes.length <= ROW_LENGTH) return decodeText(bytes);
  const half = Math.max(24, Math.min(256, Math.floor(ROW_LENGTH / width)));
  const cells: string[] = [];
  for (let start = 0; start <= bytes.length;) {
    const separator = bytes.indexOf(0x1f, start);
    const end = separator < 0 ? bytes.length : separator;
    if (end - start <= 2 * half) cells.push(decodeText(bytes.subarray(start, end)));
    else {
      let hash = 0;
      for (let at = start + half; at < end - half; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
      const ends = [start, end - half].map((from) => decodeText(bytes.subarray(from, from + half)));
      cells.push(ends.join(`…${(hash >>> 0).toString(36)}…`));
    }
    start = end + 1;
  }
  return cells.join("\x1f");
}
