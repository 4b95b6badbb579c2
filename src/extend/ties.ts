// What ties today's rows to the earlier splits and to each other, beside being the same rows.
import type { Notice } from "../context.ts";
import type { Block } from "../formats/block.ts";
import type { FileKeys } from "./file_keys.ts";
import type { RowMatching } from "./row_matching.ts";

export interface TiedRows {
  /** Rows of one group must land in one split. */
  groups: Int32Array;
  /** The earlier split that each row belongs to, by its match and by its own values. */
  homes: Uint16Array;
}

export interface SettledGroups {
  /** The groups are numbered below this. */
  groups: number;
  /** The number of today's rows that were recognised. */
  recognised: number;
  /** Whether the earlier splits already share a value or a near copy. */
  leaked: boolean;
}

export interface Ties extends Disposable {
  /** All earlier rows come before those of today. */
  addEarlier(block: Block, keys: FileKeys, home: number): void | Promise<void>;
  add(block: Block, keys: FileKeys): void | Promise<void>;
  settle(matching: RowMatching): Promise<SettledGroups>;
  /** Returns a function that takes the matches of the next rows, from the first on. */
  reader(): (matches: Uint16Array) => TiedRows;
  /** Whether a group lay in several earlier splits, so that its rows cannot land in one. */
  wasDivided(group: number): boolean;
  notices(): Notice[];
}
