// --similar: the rows that have a near-duplicate in another split.
import type { Matching, SimilarSearch } from "../keys/similar/matching.ts";
import { checkSimilarity, startNearDuplicates, USUAL_SIMILARITY } from "../keys/similar/threshold.ts";
import { type CheckDefinition, type CheckSetup, union } from "./definition.ts";
import { AuditedColumns, eachColumn } from "./matching/audited_columns.ts";
import {
  addExample,
  type AuditedBlock,
  type AuditedSplits,
  type LeakCheck,
  type Overlap,
  OverlapTable,
} from "./matching/leak_check.ts";
import type { Listing } from "./matching/listing.ts";
import { NumberedRows } from "./matching/numbered_rows.ts";

export interface SimilarCheckOptions {
  /** Look for near-duplicate texts. Each column is a check of its own. */
  similar?: string | string[];
  /** The least similarity of near-duplicates, from 0.5 to 1. Default: 0.7. */
  similarity?: number;
}

export interface SimilarFacts {
  similarity?: number;
  /** Files were compared as images, and the `where` of an example is a file's path. */
  pictures?: true;
}

/** Counts each row once for each other split in which it has a match. */
class MatchCounter implements Matching {
  readonly table: OverlapTable = new OverlapTable();
  readonly #rows: NumberedRows;
  readonly #splits: AuditedSplits;
  /** By split: a bit for each row that has a match in it. */
  readonly #matched: (Uint8Array | undefined)[] = [];
  /** By row: how many later rows of its split are its copies. */
  readonly #copies: Int32Array;
  readonly #listing?: Listing;
  /** For a listing, by row: the next of those copies, or 0. */
  readonly #nextCopies: Int32Array;

  constructor(rows: NumberedRows, splits: AuditedSplits, listing?: Listing) {
    this.#rows = rows;
    this.#splits = splits;
    this.#copies = new Int32Array(rows.total);
    this.#listing = listing;
    this.#nextCopies = new Int32Array(listing ? rows.total : 0);
  }

  classOf(row: number): number {
    return this.#rows.splitOf(row);
  }

  wants(row: number, other: number): boolean {
    const own = this.classOf(row);
    const split = this.classOf(other);
    const { setOf } = this.#splits;
    return own !== split && setOf(own) === setOf(split) &&
      !((this.#matched[split]?.[row >> 3] ?? 0) & (1 << (row & 7)));
  }

  #addExample(overlap: Overlap, first: number, second: number, similarity: number): void {
    const { examples, similarities = [] } = overlap;
    const known = new Map(examples.map(([, row], i) => [row, similarities[i]]));
    addExample(examples, first, second);
    overlap.similarities = examples.map(([, row]) => known.get(row) ?? similarity);
  }

  #count(row: number, other: number, similarity: number): void {
    if (!this.wants(row, other)) return;
    const own = this.classOf(row);
    const split = this.classOf(other);
    const isLater = own > split;
    this.#matched[split] ??= new Uint8Array(Math.ceil(this.#rows.total / 8));
    this.#matched[split][row >> 3] |= 1 << (row & 7);
    const overlap = this.table.of(Math.min(own, split), Math.max(own, split));
    overlap.rows[Number(isLater)] += 1 + this.#copies[row];
    if (isLater) {
      this.#addExample(overlap, this.#rows.withinSplit(other), this.#rows.withinSplit(row), similarity);
    }
    if (this.#listing?.wants(own, split)) this.#list(row, other, similarity);
  }

  #list(original: number, other: number, similarity: number): void {
    const rows = this.#rows;
    let row = original;
    do {
      this.#listing!.add(
        rows.splitOf(row),
        rows.withinSplit(row),
        rows.splitOf(other),
        rows.withinSplit(other),
        similarity,
      );
      row = this.#nextCopies[row];
    } while (row);
  }

  record(row: number, other: number, similarity: number): void {
    this.#count(row, other, similarity);
    this.#count(other, row, similarity);
  }

  recordSame(rows: Int32Array): void {
    for (const other of this.#rows.firstInEachSplit(rows)) for (const row of rows) this.#count(row, other, 1);
  }

  pickOriginals(rows: Int32Array): number[] {
    const originals = this.#rows.firstInEachSplit(rows);
    let current = -1;
    for (const [i, row] of rows.entries()) {
      if (row === originals[current + 1]) {
        current++;
        continue;
      }
      this.#copies[originals[current]]++;
      if (this.#listing) this.#nextCopies[rows[i - 1]] = row;
    }
    return originals;
  }
}

function similarCheck(
  column: AuditedColumns,
  { options: { similarity }, splits, context }: CheckSetup<SimilarCheckOptions>,
): LeakCheck<SimilarFacts> {
  const rows = new NumberedRows();
  let search: SimilarSearch | undefined;
  let isOfFiles = false;
  let listing: Listing | undefined;
  let hasMatches = false;
  return {
    kind: "similar",
    columns: column.names,
    showsPassages: true,
    async see(audited: AuditedBlock): Promise<void> {
      rows.add(audited);
      const reader = column.readerFor(audited.file);
      isOfFiles = reader.isOfFiles;
      search ??= await startNearDuplicates(reader, similarity, context.memory / 2, context);
      await search.add(audited.block, reader);
    },
    listTo(given: Listing): void {
      listing = given;
    },
    async overlaps(): Promise<Overlap[]> {
      const counter = new MatchCounter(rows, splits, listing);
      await search?.find(counter);
      hasMatches = counter.table.all.length > 0;
      return counter.table.all;
    },
    valueAt: (audited, row) => isOfFiles ? audited.block.text(row) : column.valueAt(audited, row),
    facts: () => ({ similarity: similarity ?? USUAL_SIMILARITY, ...isOfFiles && { pictures: true } }),
    warnings: () => isOfFiles || hasMatches ? search!.warnings() : [],
    [Symbol.dispose]: (): void => search?.[Symbol.dispose](),
  };
}

export const SIMILAR: CheckDefinition<SimilarCheckOptions, SimilarFacts> = {
  kind: "similar",
  flags: {
    similar: {
      kind: "columns",
      value: "col",
      help: "find texts that are near-duplicates; for a folder of images: content",
    },
    similarity: {
      kind: "number",
      needs: ["similar"],
      isInherited: true,
      help: "the least similarity of near-duplicates, 0.5 to 1 (default: 0.7)",
    },
  },
  validate: ({ similarity }) => checkSimilarity(similarity),
  wanted: ({ similar }, splitBy) =>
    union(similar, splitBy.similar).map((list) => ({ kind: "similar", columns: [list] })),
  needs: { passes: 2, memory: "share" },
  start: (wanted, setup) =>
    eachColumn("--similar", wanted, setup.first).map((column) => similarCheck(column, setup)),
  wording: {
    title: ({ columns, similarity, pictures }) =>
      `similar ${pictures ? "pictures" : "texts"} (${columns.join(", ")}, from ${similarity})`,
    describe: ({ subject, isOne, rest }) => `${subject} ${isOne ? "is" : "are"} like ${rest}`,
    // It is rounded down, so that only texts that are the same read 1.00.
    closeness: (similarity) => `similarity ${(Math.floor(similarity * 100 + 1e-9) / 100).toFixed(2)}`,
  },
};
