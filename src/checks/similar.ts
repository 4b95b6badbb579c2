// --similar: the rows that have a near-duplicate in another split.
import { describeDefaults, FILE, type Kind, KINDS, parseKind, PICTURE, TEXT } from "../keys/similar/kinds.ts";
import type { Matching, SimilarSearch } from "../keys/similar/matching.ts";
import { checkSimilarity, startNearDuplicates } from "../keys/similar/threshold.ts";
import { listAlternatives } from "../text.ts";
import { type CheckDefinition, type CheckSetup, union, type WantedCheck } from "./definition.ts";
import { eachColumn } from "./matching/audited_columns.ts";
import { KindedColumn } from "./matching/kinded_column.ts";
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
  /** Look for near-duplicates, by the kind of the column. Each column is a check of its own. */
  similar?: string | string[];
  /** Each is "COL=KIND": what a column holds. Default: what a manifest records, or else what its first cells show. */
  kind?: string[];
  /** Folders with the pictures or files that a column names, if they are neither relative to the table nor beside it. */
  files?: string[];
  /** The least similarity of near-duplicates, up to 1. Its default follows the kind: 0.7 for texts and pictures. */
  similarity?: number;
}

interface WantedSimilar extends WantedCheck {
  /** The entries of --kind that came with it. A suspect is counted by these alone. */
  kinds?: string[];
}

export interface SimilarFacts {
  similarity?: number;
  /** Files were compared as images, and the `where` of an example is a file's path. */
  pictures?: true;
  /** The kind of a column of a table, unless that is text. */
  holds?: string;
}

/** Counts each row once for each other split in which it has a match. */
class MatchCounter implements Matching {
  readonly table: OverlapTable = new OverlapTable();
  /** By overlap: the least similar pair that was counted, as an example and its similarity. */
  readonly weakest: Map<Overlap, Pick<Overlap, "examples" | "similarities">> = new Map();
  readonly #rows: NumberedRows;
  readonly #splits: AuditedSplits;
  /** By split: a bit for each row that has a match in it. */
  readonly #matched: (Uint8Array | undefined)[] = [];
  /** By row: how many later rows of its split are its copies. */
  readonly #copies: Int32Array;
  readonly #listing?: Listing;
  /** For a listing, by row: the next of those copies, or 0. */
  readonly #nextCopies: Int32Array;

  constructor(rows: NumberedRows, splits: AuditedSplits, listing?: Listing, copies?: Int32Array) {
    this.#rows = rows;
    this.#splits = splits;
    this.#copies = copies ?? new Int32Array(rows.total);
    this.#listing = listing;
    this.#nextCopies = new Int32Array(listing ? rows.total : 0);
  }

  /** A counter for another search among the same rows, which knows their copies already. */
  afresh(): MatchCounter {
    return new MatchCounter(this.#rows, this.#splits, undefined, this.#copies);
  }

  hasMatch(row: number): boolean {
    return this.#matched.some((bits) => bits && bits[row >> 3] & (1 << (row & 7)));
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
    if (similarity >= (this.weakest.get(overlap)?.similarities?.[0] ?? Infinity)) return;
    this.weakest.set(overlap, { examples: [[first, second]], similarities: [similarity] });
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

/** Gives each overlap of `counted` its `higher`. Each search takes only the rows that matched in the one before. */
async function countHigher(
  search: SimilarSearch,
  counted: MatchCounter,
  thresholds: number[],
): Promise<void> {
  let lower = counted;
  for (const threshold of thresholds) {
    const counter = lower.afresh();
    await search.findAbove(threshold, counter, (row) => !lower.hasMatch(row));
    for (const overlap of counted.table.all) {
      overlap.higher ??= [];
      if (overlap.higher.at(-1)?.rows[0] === 0) continue;
      const found = counter.table.of(...overlap.splits);
      overlap.higher.push({
        threshold,
        rows: found.rows,
        examples: [],
        similarities: [],
        ...counter.weakest.get(found),
      });
    }
    lower = counter;
  }
}

/** The check that searches a column as `kind`. Without a `similarity`, the kind's default is the threshold. */
export function searchCheck(
  column: KindedColumn,
  kind: Kind,
  similarity: number | undefined,
  { splits, context }: CheckSetup<SimilarCheckOptions>,
): LeakCheck<SimilarFacts> {
  const rows = new NumberedRows();
  let search: SimilarSearch | undefined;
  let listing: Listing | undefined;
  let counter: MatchCounter | undefined;
  checkSimilarity(similarity, kind);
  const threshold = similarity ?? kind.similarity.usual;
  return {
    kind: "similar",
    columns: column.names,
    showsPassages: true,
    async see(audited: AuditedBlock): Promise<void> {
      rows.add(audited);
      const reader = column.readerFor(audited.file);
      search ??= await startNearDuplicates(reader, similarity, context.memory / 2, context, kind);
      await search.add(audited.block, reader);
    },
    listTo(given: Listing): void {
      listing = given;
    },
    async overlaps(): Promise<Overlap[]> {
      counter = new MatchCounter(rows, splits, listing);
      await search?.find(counter);
      return counter.table.all;
    },
    async addHigher(): Promise<void> {
      if (search && kind.higher) {
        await countHigher(
          search,
          counter!,
          kind.higher.filter((each) => each > threshold),
        );
      }
    },
    valueAt: column.valueAt,
    fileAt: column.fileAt,
    facts: () => ({ similarity: threshold, ...factsOfKind(column) }),
    // What makes texts match matters only if some do.
    warnings: () => kind !== TEXT || counter?.table.all.length ? search?.warnings() ?? [] : [],
    [Symbol.dispose]: (): void => search?.[Symbol.dispose](),
  };
}

function factsOfKind({ kind, isOfSamples }: KindedColumn): SimilarFacts {
  if (kind === PICTURE && isOfSamples) return { pictures: true };
  return kind === TEXT ? {} : { holds: kind.name };
}

function startSimilar(
  wanted: WantedSimilar[],
  setup: CheckSetup<SimilarCheckOptions>,
): LeakCheck<SimilarFacts>[] {
  const { first, isSuspect, options } = setup;
  const kinds = isSuspect ? wanted[0].kinds : options.kind;
  return eachColumn("--similar", wanted, first).map((named) => {
    const column = new KindedColumn(named, first, kinds, options.files);
    const { kind } = column;
    // Files have no threshold, and one that was chosen for another column need not suit the kind of a suspect.
    const takesDefault = kind === FILE || (isSuspect && kind !== TEXT);
    return searchCheck(column, kind, takesDefault ? undefined : options.similarity, setup);
  });
}

function titleOf({ columns, similarity, pictures, holds }: SimilarFacts & { columns: string[] }): string {
  const kind = KINDS.find(({ name }) => name === holds) ?? (pictures ? PICTURE : TEXT);
  if (kind === FILE) return `identical files (${columns.join(", ")})`;
  return `similar ${kind.plural} (${columns.join(", ")}, from ${similarity})`;
}

export const SIMILAR: CheckDefinition<SimilarCheckOptions, SimilarFacts, WantedSimilar> = {
  kind: "similar",
  flags: {
    similar: {
      kind: "columns",
      value: "col",
      help: "find near-duplicates, by the kind of the column; for a folder of images: content",
    },
    kind: {
      kind: "texts",
      value: "col=kind",
      since: 4,
      help: `what a column holds, if ttv guesses wrongly: ${listAlternatives(KINDS.map(({ name }) => name))}`,
    },
    files: {
      kind: "texts",
      value: "dir",
      since: 4,
      help: "the folder with the pictures or files that a column names, if they are not beside the table",
    },
    similarity: {
      kind: "number",
      needs: ["similar"],
      isInherited: true,
      help: `the similarity at which rows count as near-duplicates, up to 1 (default: ${describeDefaults()})`,
    },
  },
  validate({ similarity, kind = [] }): void {
    checkSimilarity(similarity);
    for (const spec of kind) parseKind(spec);
  },
  wanted: ({ similar, kind }, splitBy) =>
    union(similar, splitBy.similar).map((list) => ({ kind: "similar", columns: [list], kinds: kind })),
  needs: { passes: 2, memory: "share" },
  start: startSimilar,
  wording: {
    title: titleOf,
    describe: ({ subject, isOne, rest }) => `${subject} ${isOne ? "is" : "are"} like ${rest}`,
    // It is rounded down, so that only texts that are the same read 1.00.
    closeness: (similarity) => `similarity ${(Math.floor(similarity * 100 + 1e-9) / 100).toFixed(2)}`,
  },
};
