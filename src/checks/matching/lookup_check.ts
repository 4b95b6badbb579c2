// A check that holds the rows of the held-out splits in memory, and looks up each other row as it passes. So it
// knows a row's matches at once, and a corpus need not be read again, nor anything of it be kept.
import { edgesUpTo } from "../../keys/edges.ts";
import { sum } from "../../text.ts";
import type { Benchmark } from "./benchmark.ts";
import { type Place, placeAt } from "./place.ts";
import { type AuditedBlock, EXAMPLES, type LeakCheck, type LeakKind, type Overlap } from "./leak_check.ts";
import type { Listing } from "./listing.ts";
import { RowMarks } from "./row_marks.ts";

/** A row of a block, and the item that it matches. */
export interface ItemMatch {
  row: number;
  item: number;
  similarity?: number;
}

/** Adds a row of a block. Returns its item, or -1 if it cannot be looked for. */
export type AddRow = (row: number) => number;

/** One way to make an item of each row of a block. */
export interface ItemSource {
  add: AddRow;
  /** Its place among the split's `itemColumnsOf`. Default: 0. */
  column?: number;
  /** Whether it only words the items of an earlier source otherwise, so that it need not have one for each row. */
  isRewording?: boolean;
}

/** An index of items. Equal rows of one split and source are one item, and items are numbered as they appear. */
export interface Lookup<Match extends ItemMatch> {
  readonly kind: LeakKind;
  readonly columns: string[];
  /** Whether the rows of `split` are looked up among the items of `other`. */
  looksIn(split: number, other: number): boolean;
  /** The names of the columns that hold the items of a split, if they are not `columns`. */
  itemColumnsOf?(split: number): string[] | undefined;
  startBlock(audited: AuditedBlock): Promise<ItemSource[]> | ItemSource[];
  /** Called after the last item. */
  close?(): Promise<void>;
  /** Called before `find`, with other checks between the two. */
  startFinding?(audited: AuditedBlock): void;
  /** In the order of the rows. */
  find(audited: AuditedBlock): Promise<Match[]> | Match[];
  /** What an example shows of a row that was looked up. */
  show(audited: AuditedBlock, match: Match): Pick<Place, "value" | "marked">;
  valueAt: LeakCheck["valueAt"];
  [Symbol.dispose]?(): void;
}

/** What the rows of one split have matched in another. */
interface SplitPairMatches {
  split: number;
  other: number;
  rows: number;
  /** By item column: the rows that match any of its items. */
  rowsByColumn: number[];
  /** By item: the first row that matches it. */
  items: Map<number, Omit<ItemMatch, "item">>;
  examples: (ItemMatch & { place: Place })[];
}

export class LookupCheck<Match extends ItemMatch = ItemMatch> implements LeakCheck {
  readonly kind: LeakKind;
  readonly columns: string[];
  readonly valueAt: LeakCheck["valueAt"];
  /** By split and item column: the rows that could not be looked for. */
  readonly #notChecked: number[][];
  readonly #lookup: Lookup<Match>;
  /** By split: whether it is looked for, and whether it is looked in. */
  readonly #isHeld: boolean[];
  readonly #isSearched: boolean[];
  /** Items come in stretches of one split and column. These are the first item of each, and its origin. */
  readonly #firstItems: number[] = [];
  readonly #origins: { split: number; column: number }[] = [];
  /** By item: its first row. Few have more. */
  readonly #firstRows: number[] = [];
  readonly #laterRows = new Map<number, number[]>();
  readonly #byPair = new Map<number, SplitPairMatches>();
  #listing?: Listing;

  constructor(lookup: Lookup<Match>, splits: number) {
    const all = Array.from({ length: splits }, (_, split) => split);
    this.kind = lookup.kind;
    this.columns = lookup.columns;
    this.valueAt = lookup.valueAt;
    this.#notChecked = all.map(() => []);
    this.#lookup = lookup;
    this.#isHeld = all.map((other) => all.some((split) => lookup.looksIn(split, other)));
    this.#isSearched = all.map((split) => all.some((other) => lookup.looksIn(split, other)));
  }

  listTo(listing: Listing): void {
    this.#listing = listing;
  }

  holds(split: number): boolean {
    return this.#isHeld[split];
  }

  /** Takes every block of the splits that it holds, in order, before it sees any. */
  async hold(audited: AuditedBlock): Promise<void> {
    for (const source of await this.#lookup.startBlock(audited)) this.#holdFrom(source, audited);
  }

  #holdFrom({ add, column = 0, isRewording }: ItemSource, audited: AuditedBlock): void {
    const { block, file: { split }, firstRow } = audited;
    this.#firstItems.push(this.#firstRows.length);
    this.#origins.push({ split, column });
    let notChecked = 0;
    for (let row = 0; row < block.rows; row++) {
      if (this.#listing?.isGone?.(split, firstRow + row)) continue;
      const item = add(row);
      if (item < 0) notChecked++;
      else if (item === this.#firstRows.length) this.#firstRows.push(firstRow + row);
      else if (this.#laterRows.has(item)) this.#laterRows.get(item)!.push(firstRow + row);
      else this.#laterRows.set(item, [firstRow + row]);
    }
    if (!isRewording) this.#notChecked[split][column] = (this.#notChecked[split][column] ?? 0) + notChecked;
  }

  #originOf(item: number): { split: number; column: number } {
    return this.#origins[edgesUpTo(this.#firstItems, item) - 1];
  }

  #itemColumnOf(item: number): string | undefined {
    const { split, column } = this.#originOf(item);
    return this.#lookup.itemColumnsOf?.(split)?.[column];
  }

  async close(): Promise<void> {
    await this.#lookup.close?.();
  }

  #pairOf(split: number, other: number): SplitPairMatches {
    const key = split * this.#isHeld.length + other;
    if (!this.#byPair.has(key)) {
      this.#byPair.set(key, { split, other, rows: 0, rowsByColumn: [], items: new Map(), examples: [] });
    }
    return this.#byPair.get(key)!;
  }

  /** Takes all that one row matches in one split. The closest of them stands for the others. */
  #record(audited: AuditedBlock, matches: Match[], pair: SplitPairMatches): void {
    const { split, other, items, examples, rowsByColumn } = pair;
    const best = matches.reduce((best, match) => match.similarity! > best.similarity! ? match : best);
    const row = audited.firstRow + best.row;
    const heldRow = this.#firstRows[best.item];
    if (examples.length < EXAMPLES && !examples.some(({ item }) => this.#firstRows[item] === heldRow)) {
      const place = {
        ...placeAt(audited.block, best.row, audited.file.name),
        ...this.#lookup.show(audited, best),
      };
      examples.push({ row, item: best.item, similarity: best.similarity, place });
    }
    pair.rows++;
    for (const column of new Set(matches.map(({ item }) => this.#originOf(item).column))) {
      rowsByColumn[column] = (rowsByColumn[column] ?? 0) + 1;
    }
    for (const { item, similarity } of matches) if (!items.has(item)) items.set(item, { row, similarity });
    if (this.#listing?.wants(split, other)) {
      this.#listing.add(split, row, other, heldRow, best.similarity, this.#itemColumnOf(best.item));
    }
  }

  start(audited: AuditedBlock): void {
    if (this.#isSearched[audited.file.split]) this.#lookup.startFinding?.(audited);
  }

  async see(audited: AuditedBlock): Promise<void> {
    const { split } = audited.file;
    if (!this.#isSearched[split]) return;
    const found = await this.#lookup.find(audited);
    for (const ofRow of Map.groupBy(found, ({ row }) => row).values()) {
      for (
        const [other, matches] of Map.groupBy(ofRow, ({ item }) => this.#originOf(item).split)
      ) {
        if (this.#lookup.looksIn(split, other)) this.#record(audited, matches, this.#pairOf(split, other));
      }
    }
  }

  #rowsOf(item: number): number[] {
    return [this.#firstRows[item], ...this.#laterRows.get(item) ?? []];
  }

  /** What became of the rows of a split, by their items in one column. */
  countsOf(held: number, column: number): Pick<Benchmark, "notChecked" | "found" | "documents"> {
    const pairs = [...this.#byPair.values()].filter(({ other }) => other === held);
    const items = pairs.flatMap(({ items }) => [...items.keys()])
      .filter((item) => this.#originOf(item).column === column);
    return {
      notChecked: this.#notChecked[held][column] ?? 0,
      found: new Set(items.flatMap((item) => this.#rowsOf(item))).size,
      documents: sum(pairs.map(({ rowsByColumn }) => rowsByColumn[column] ?? 0)),
    };
  }

  /** Counts the held rows that were found, and lists each once. A row may have several items. */
  #listHeld({ split, other, items }: SplitPairMatches): number {
    const isListed = this.#listing?.wants(other, split);
    const found = new RowMarks();
    for (const [item, { row, similarity }] of items) {
      for (const heldRow of this.#rowsOf(item)) {
        const isNew = found.add(heldRow);
        if (isNew && isListed) {
          this.#listing!.add(other, heldRow, split, row, similarity, this.#itemColumnOf(item));
        }
      }
    }
    return found.size;
  }

  /** The wordings of an item count as one. */
  #distinctIn({ other, items }: SplitPairMatches): number {
    if (!this.#lookup.itemColumnsOf?.(other)) return items.size;
    return new Set(items.keys().map((item) => `${this.#firstRows[item]} ${this.#originOf(item).column}`))
      .size;
  }

  #overlapOf(pair: SplitPairMatches): Overlap {
    const { split, other, rows, examples } = pair;
    const inOrder = <T>(own: T, theirs: T): [T, T] => split < other ? [own, theirs] : [theirs, own];
    const heldRows = this.#listHeld(pair);
    const itemColumns = examples.flatMap(({ item }) => this.#itemColumnOf(item) ?? []);
    const similarities = examples.flatMap(({ similarity }) => similarity ?? []);
    return {
      splits: inOrder(split, other),
      distinct: this.#distinctIn(pair),
      rows: inOrder(rows, heldRows),
      examples: examples.map(({ row, item }) => inOrder(row, this.#firstRows[item])),
      places: examples.map(({ place }) => inOrder<Place | undefined>(place, undefined)),
      similarities: similarities.length ? similarities : undefined,
      itemColumns: itemColumns.length ? itemColumns : undefined,
      contained: this.kind === "contains" ? other : undefined,
    };
  }

  overlaps(): Overlap[] {
    return [...this.#byPair.values()].map((pair) => this.#overlapOf(pair));
  }

  [Symbol.dispose](): void {
    this.#lookup[Symbol.dispose]?.();
  }
}
