import type { Block } from "../../formats/block.ts";

/** A row that an audit gives as an example. */
export interface Place {
  file: string;
  /** In a format without lines, the number of the row from 1. */
  line: number;
  /** Such as "data.csv, line 12". */
  where: string;
  /** The row, key, text or time, cut to 200 characters; a text that is like another, to 1,000. */
  value: string;
  /** For a text that contains another: where in `value` the passage starts and stops. */
  marked?: [number, number];
  /** For a cell that names a file: the path at which that was found. */
  sample?: string;
}

/** The bytes of the examples whose cell holds a file. A page shows them, and JSON leaves them out. */
export const HELD_FILES: WeakMap<Place, Uint8Array> = new WeakMap();

export function placeAt(block: Block, row: number, file: string): Omit<Place, "value"> {
  return { file, line: block.line(row), where: block.locate(row) };
}
