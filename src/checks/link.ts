// --link: the clusters of linked rows that have rows in two splits.
import type { Context } from "../context.ts";
import type { AuditedFile } from "../finding/audited_files.ts";
import type { AuditWarning } from "../finding/warnings.ts";
import { MAX_ROWS } from "../kernel/kernel.ts";
import { addLinks, type LinkColumns, linkValues } from "../keys/clusters/links.ts";
import { RowSets } from "../keys/clusters/row_sets.ts";
import { EqualKeys } from "../keys/equal_keys.ts";
import { Folding } from "../keys/key_reader.ts";
import {
  type CheckDefinition,
  type CheckSetup,
  matchesThrough,
  union,
  type WantedCheck,
} from "./definition.ts";
import type { GroupCheckOptions } from "./group.ts";
import { AuditedColumns } from "./matching/audited_columns.ts";
import { dealFingerprints } from "./matching/fingerprint_worker.ts";
import { type KeyCheck, keyCheck, nearKeyWarnings } from "./matching/key_check.ts";
import {
  addExample,
  type AuditedBlock,
  type AuditedSplits,
  type LeakCheck,
  type Overlap,
  OverlapTable,
  type Review,
} from "./matching/leak_check.ts";
import { CHAINED, type Listing } from "./matching/listing.ts";
import { NumberedRows } from "./matching/numbered_rows.ts";
import { OverlapFinder, tagOf } from "./matching/overlaps.ts";
import { RowMarks } from "./matching/row_marks.ts";

export interface LinkCheckOptions {
  /**
   * Look for chains of rows that share a value in any of these columns. Each entry, such as "q1,q2", lists columns
   * that hold the same kind of value.
   */
  link?: string | string[];
}

type Setup = CheckSetup<LinkCheckOptions & Pick<GroupCheckOptions, "looseKeys">>;

class LinkCheck implements LeakCheck {
  readonly kind = "link";
  readonly columns: string[];
  readonly keys: AuditedColumns[];
  readonly #kinds: AuditedColumns[][];
  readonly #splits: AuditedSplits;
  readonly #context: Context;
  readonly #keys: EqualKeys;
  readonly #rows = new NumberedRows();
  #listing?: Listing;
  /** By split: the rows that were listed as sharing a value with it. */
  readonly #listed: RowMarks[];
  /** A check of each column alone, for values that nearly match. */
  readonly #alone: KeyCheck[];
  readonly #warnings: (() => AuditWarning[])[] = [];

  /** `kinds` has the columns of each --link, one by one. */
  constructor(kinds: AuditedColumns[][], { splits, options, finder, isSuspect, context }: Setup) {
    this.columns = kinds.map((columns) => columns.map(({ names }) => names).join());
    this.keys = kinds.flat();
    this.#alone = options.looseKeys || isSuspect
      ? []
      : this.keys.map((column) => keyCheck(column, false, finder));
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
    for (const check of this.#alone) check.see(audited);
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

  async review(review: Review): Promise<void> {
    for (const check of this.#alone) this.#warnings.push(...await nearKeyWarnings(check, review));
  }

  warnings(): AuditWarning[] {
    return this.#warnings.flatMap((warning) => warning());
  }

  [Symbol.dispose](): void {
    this.#keys[Symbol.dispose]();
  }
}

export const LINK: CheckDefinition<LinkCheckOptions> = {
  kind: "link",
  flags: {
    link: { kind: "columns", help: "find chains of rows that share a value in any of these columns" },
  },
  wanted({ link }, splitBy): WantedCheck[] {
    const columns = union(link, splitBy.link, splitBy.disjoint);
    return columns.length ? [{ kind: "link", columns }] : [];
  },
  needs: { passes: 2, memory: "share" },
  start(wanted, setup: Setup): LeakCheck[] {
    const folding = setup.options.looseKeys ? Folding.loose : Folding.sameKey;
    const lists = union(...wanted.map(({ columns }) => columns));
    return [
      new LinkCheck(
        lists.map((list) => new AuditedColumns("--link", [list], folding).each(setup.first)),
        setup,
      ),
    ];
  },
  wording: {
    title: ({ columns }) => `linked rows (${columns.join(", ")})`,
    describe: matchesThrough("cluster"),
  },
};
