// audit --link: the clusters of linked rows that have rows in two splits.
import type { Context } from "../context.ts";
import { MAX_ROWS } from "../kernel/kernel.ts";
import { addLinks, type LinkColumns, linkValues } from "../keys/clusters/links.ts";
import { RowSets } from "../keys/clusters/row_sets.ts";
import { EqualKeys } from "../keys/equal_keys.ts";
import type { AuditedColumns } from "./matching/audited_columns.ts";
import type { AuditedFile } from "../finding/audited_files.ts";
import {
  addExample,
  type AuditedBlock,
  type AuditedSplits,
  type LeakCheck,
  type Overlap,
  OverlapTable,
} from "./matching/leak_check.ts";
import { CHAINED, type Listing } from "./matching/listing.ts";
import { NumberedRows } from "./matching/numbered_rows.ts";
import { dealFingerprints } from "./matching/fingerprint_worker.ts";
import { OverlapFinder, tagOf } from "./matching/overlaps.ts";
import { RowMarks } from "./matching/row_marks.ts";

export class LinkCheck implements LeakCheck {
  readonly kind = "link";
  readonly columns: string[];
  readonly #kinds: AuditedColumns[][];
  readonly #splits: AuditedSplits;
  readonly #context: Context;
  readonly #keys: EqualKeys;
  readonly #rows = new NumberedRows();
  #listing?: Listing;
  /** By split: the rows that were listed as sharing a value with it. */
  readonly #listed: RowMarks[];

  /** `kinds` has the columns of each --link, one by one. */
  constructor(kinds: AuditedColumns[][], splits: AuditedSplits, context: Context) {
    this.columns = kinds.map((columns) => columns.map(({ names }) => names).join());
    this.#kinds = kinds;
    this.#splits = splits;
    this.#context = context;
    this.#listed = splits.names.map(() => new RowMarks());
    this.#keys = new EqualKeys(context.memory / 4, context);
  }

  #readersFor(file: AuditedFile): LinkColumns {
    return this.#kinds.map((columns) => columns.map((column) => column.readerFor(file)));
  }

  see(audited: AuditedBlock): void {
    const { block, file } = audited;
    addLinks(
      this.#keys,
      block,
      this.#readersFor(file),
      this.#rows.add(audited),
      this.#splits.setOf(file.split),
    );
  }

  listTo(listing: Listing): void {
    this.#listing = listing;
  }

  /** `firsts` has the first of `rows`, which share a value, in each split. */
  #listSharing(rows: Int32Array, firsts: number[], listing: Listing): void {
    const numbered = this.#rows;
    for (const first of firsts) {
      const other = numbered.splitOf(first);
      for (const row of rows) {
        const split = numbered.splitOf(row);
        if (!listing.wants(split, other) || !this.#listed[other].add(row)) continue;
        listing.add(split, numbered.withinSplit(row), other, numbered.withinSplit(first));
      }
    }
  }

  /** Takes the rows of divided clusters, and passes on those that share no value with the other split. */
  #chainedTo(listing: Listing): Listing {
    const ranges = this.#rows.ranges();
    return {
      isForRemoval: false,
      wants: (split, other) => listing.wants(split, other),
      add: (split, row, other, otherRow): void => {
        if (!this.#listed[other].has(ranges[split][0] + row)) {
          listing.add(split, row, other, otherRow, CHAINED);
        }
      },
    };
  }

  valueAt({ block, file }: AuditedBlock, row: number): string {
    return linkValues(block, row, this.#readersFor(file));
  }

  /** Counts by taking each row's cluster for its fingerprint. Clusters within one split are left out. */
  async #countClusters(sets: RowSets): Promise<Overlap[]> {
    const numbered = this.#rows;
    const ranges = numbered.ranges();
    const isDivided = new Uint8Array(numbered.total);
    for (const [start, end] of ranges) {
      for (let row = start; row < end; row++) if (sets.firstOf(row) < start) isDivided[sets.firstOf(row)] = 1;
    }
    using finder = new OverlapFinder(this.#splits, this.#context, this.#context.memory / 4);
    const channel = finder.newChannel();
    if (this.#listing && !this.#listing.isForRemoval) finder.listTo(channel, this.#chainedTo(this.#listing));
    const kernel = this.#context.kernels.atLeast(1);
    const { words, checks, empty } = kernel;
    checks.fill(0);
    for (const [split, [start, end]] of ranges.entries()) {
      for (let first = start; first < end; first += MAX_ROWS) {
        const rows = Math.min(MAX_ROWS, end - first);
        for (let row = 0; row < rows; row++) {
          const cluster = sets.firstOf(first + row);
          // The sort needs keys that are spread evenly, and an odd multiplier keeps them distinct.
          words[2 * row] = cluster;
          words[2 * row + 1] = Math.imul(cluster, 0x9e3779b1);
          empty[row] = 1 - isDivided[cluster];
        }
        finder.add(
          dealFingerprints({ kernel, rows }, { tag: tagOf(channel, split), firstRow: first - start }, true),
        );
        await this.#context.checkpoint();
      }
    }
    return await finder.matches(channel);
  }

  /** Rows that share a value make better examples than the two ends of a chain. */
  async overlaps(): Promise<Overlap[]> {
    const numbered = this.#rows;
    const sets = new RowSets(numbered.total);
    const direct = new OverlapTable();
    const listing = this.#listing;
    await this.#keys.forEachBucket((rows) => {
      sets.joinAll(rows);
      if (numbered.splitOf(rows[0]) === numbered.splitOf(rows.at(-1)!)) return;
      // Within a block, values came column by column.
      const firsts = numbered.firstInEachSplit(rows.sort());
      if (listing) this.#listSharing(rows, firsts, listing);
      firsts.forEach((second, i) => {
        for (const first of firsts.slice(0, i)) {
          const { examples } = direct.of(numbered.splitOf(first), numbered.splitOf(second));
          addExample(examples, numbered.withinSplit(first), numbered.withinSplit(second));
        }
      });
    });
    return (await this.#countClusters(sets)).map((overlap) => {
      const { examples } = direct.of(...overlap.splits);
      return examples.length ? { ...overlap, examples } : overlap;
    });
  }

  [Symbol.dispose](): void {
    this.#keys[Symbol.dispose]();
  }
}
