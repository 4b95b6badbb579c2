// One way in which two splits can have something in common.
import type { AuditedBlock } from "../../finding/audited_files.ts";
import type { AuditWarning } from "../../finding/warnings.ts";
import { MAX_SPLITS } from "../../kernel/kernel.ts";
import type { AuditedColumns } from "./audited_columns.ts";
import type { Benchmark } from "./benchmark.ts";
import type { Listing } from "./listing.ts";
import type { Place } from "./place.ts";

export type { AuditedBlock };

export type LeakKind =
  | "rows"
  | "group"
  | "text"
  | "time"
  | "until"
  | "link"
  | "similar"
  | "files"
  | "contains";

/** What two splits have in common, under one check. */
export interface Overlap {
  /** The earlier split first, here and below. */
  splits: [number, number];
  /** The distinct things that they share, if those can be counted. */
  distinct?: number;
  rows: [number, number];
  /** A few rows of each that show it, numbered within their split. */
  examples: [number, number][];
  /** Those of the examples, where the check noted them as they passed. */
  places?: [Place | undefined, Place | undefined][];
  /** For texts inside others: the split whose texts they are. */
  contained?: number;
  /** For texts that are alike: the similarity of each example. */
  similarities?: number[];
  /** Under --items: the column that holds the item of each example. */
  itemColumns?: string[];
  /** For vectors: what matches at each higher threshold, up to the first at which nothing does. */
  higher?: (Pick<Overlap, "rows" | "examples" | "similarities"> & { threshold: number })[];
  /** For times: whether a training split comes after the split that it is scored on. */
  trainsOnFuture?: boolean;
  /** For times: the gap by which each period was widened. */
  gap?: string;
}

/** What a check needs to judge its findings, once it has seen every row. */
export interface Review {
  /** By split. */
  names: string[];
  rows: number[];
  /** The places are filled in before the warnings are asked for. */
  placesOf(overlap: Overlap, check: LeakCheck): [Place, Place][];
}

/** A check at work. Its definition starts it. */
export interface LeakCheck<Facts = object> {
  readonly kind: LeakKind;
  readonly columns: string[];
  /** Sees every block, split after split. */
  see(audited: AuditedBlock): void | Promise<void>;
  /** Call it before the first block. The listing has every match once `overlaps` has returned. */
  listTo(listing: Listing): void;
  overlaps(): Overlap[] | Promise<Overlap[]>;
  /** Fills in the `higher` of those overlaps. That takes further searches, so only a report asks for it. */
  addHigher?(): Promise<void>;
  /** What an example shows of its row. */
  valueAt(audited: AuditedBlock, row: number, itemColumn?: string): string;
  /** The path or the bytes of the file that an example shows, if its row has one. */
  fileAt?(audited: AuditedBlock, row: number): string | Uint8Array | undefined;
  /** Whether it needs every block of this split before it sees any. It gets them by `hold`, and then `close` is called. */
  holds?(split: number): boolean;
  hold?(audited: AuditedBlock): Promise<void>;
  close?(): Promise<void>;
  /** Gets each block before any check sees it, to start work on other threads. */
  start?(audited: AuditedBlock): void;
  /** Called after the last block. If it returns false, it has learnt how to read its column, and the scan is repeated. */
  settle?(): boolean;
  /** The keys that it compares, whose spelling is watched in files of different formats. */
  readonly keys?: AuditedColumns[];
  /** Whether its examples are long texts. */
  readonly showsPassages?: boolean;

  // The rest is asked for after `overlaps`, in this order.

  review?(review: Review): void | Promise<void>;
  facts?(): Facts;
  /** What qualifies a clean verdict. */
  warnings?(): AuditWarning[];
  /** What the user should know, though it leaves the verdict alone. */
  notes?(): AuditWarning[];
  benchmarks?(): Benchmark[];
  periodOf?(split: number): { from: string; to: string } | undefined;
  [Symbol.dispose]?(): void;
}

/** The splits of an audit. */
export interface AuditedSplits {
  names: string[];
  /** Only splits in the same set are compared: there is one for each fold of --pairs, else just one. */
  setOf(split: number): number;
  /** Those that --items names. They are only looked for: their rows are neither searched nor compared whole. */
  benchmarks?: Set<number>;
}

export const EXAMPLES = 3;

/** Keeps the examples that come first in the later split, so that they do not depend on the order of finding. */
export function addExample(examples: [number, number][], first: number, second: number): void {
  if (examples.length === EXAMPLES && second > examples[EXAMPLES - 1][1]) return;
  if (examples.some(([, other]) => other === second)) return;
  examples.push([first, second]);
  examples.sort((a, b) => a[1] - b[1]).splice(EXAMPLES);
}

/** The overlaps of one check, by pair of splits. */
export class OverlapTable {
  readonly #byPair = new Map<number, Overlap>();

  of(first: number, second: number): Overlap {
    const pair = first * MAX_SPLITS + second;
    if (!this.#byPair.has(pair)) {
      this.#byPair.set(pair, { splits: [first, second], rows: [0, 0], examples: [] });
    }
    return this.#byPair.get(pair)!;
  }

  get all(): Overlap[] {
    return [...this.#byPair.values()];
  }
}

export function bySplits(a: Overlap, b: Overlap): number {
  return a.splits[0] - b.splits[0] || a.splits[1] - b.splits[1];
}
