// A check that holds the rows of the held-out splits in memory, and looks up each other row as it passes. So it
// knows a row's matches at once, and a corpus need not be read again, nor anything of it be kept.
import { edgesUpTo } from "../../keys/edges.ts";
import { type Place, placeAt } from "./place.ts";
import { type AuditedBlock, EXAMPLES, type LeakCheck, type LeakKind, type Overlap } from "./leak_check.ts";
import type { Listing } from "./listing.ts";

/** A row of a block, and the item that it matches. */
export interface Found {
  row: number;
  item: number;
  similarity?: number;
}

/** Adds a row of a block. Returns its item, or -1 if it cannot be looked for. */
export type AddRow = (row: number) => number;

/** An index of items. Equal rows of one split are one item, and items are numbered as they appear. */
export interface Lookup<Match extends Found> {
  readonly kind: LeakKind;
  readonly columns: string[];
  /** Whether the rows of `split` are looked up among the items of `other`. */
  looksIn(split: number, other: number): boolean;
  startBlock(audited: AuditedBlock): Promise<AddRow> | AddRow;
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
interface Tally {
  split: number;
  other: number;
  rows: number;
  /** By item: the first row that matches it. */
  items: Map<number, Omit<Found, "item">>;
  examples: (Found & { place: Place })[];
}

export class LookupCheck<Match extends Found = Found> implements LeakCheck {
  readonly kind: LeakKind;
  readonly columns: string[];
  readonly valueAt: LeakCheck["valueAt"];
  /** By split: the rows that could not be looked for. */
  readonly notChecked: number[];
  readonly #lookup: Lookup<Match>;
  /** By split: whether it is looked for, and whether it is looked in. */
  readonly #isHeld: boolean[];
  readonly #isSearched: boolean[];
  /** The first item of each split that has been reached. */
  readonly #firstItems: number[] = [];
  /** By item: its first row. Few have more. */
  readonly #firstRows: number[] = [];
  readonly #laterRows = new Map<number, number[]>();
  readonly #tallies = new Map<number, Tally>();
  #listing?: Listing;

  constructor(lookup: Lookup<Match>, splits: number) {
    const all = Array.from({ length: splits }, (_, split) => split);
    this.kind = lookup.kind;
    this.columns = lookup.columns;
    this.valueAt = lookup.valueAt;
    this.notChecked = all.map(() => 0);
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
    const { block, file: { split }, firstRow } = audited;
    while (this.#firstItems.length <= split) this.#firstItems.push(this.#firstRows.length);
    const add = await this.#lookup.startBlock(audited);
    for (let row = 0; row < block.rows; row++) {
      if (this.#listing?.isGone?.(split, firstRow + row)) continue;
      const item = add(row);
      if (item < 0) this.notChecked[split]++;
      else if (item === this.#firstRows.length) this.#firstRows.push(firstRow + row);
      else if (this.#laterRows.has(item)) this.#laterRows.get(item)!.push(firstRow + row);
      else this.#laterRows.set(item, [firstRow + row]);
    }
  }

  async close(): Promise<void> {
    await this.#lookup.close?.();
  }

  #tallyOf(split: number, other: number): Tally {
    const pair = split * this.#isHeld.length + other;
    if (!this.#tallies.has(pair)) {
      this.#tallies.set(pair, { split, other, rows: 0, items: new Map(), examples: [] });
    }
    return this.#tallies.get(pair)!;
  }

  /** Takes all that one row matches in one split. The closest of them stands for the others. */
  #record(audited: AuditedBlock, matches: Match[], tally: Tally): void {
    const { split, other, items, examples } = tally;
    const best = matches.reduce((best, match) => match.similarity! > best.similarity! ? match : best);
    const row = audited.firstRow + best.row;
    if (examples.length < EXAMPLES && !examples.some(({ item }) => item === best.item)) {
      const place = {
        ...placeAt(audited.block, best.row, audited.file.name),
        ...this.#lookup.show(audited, best),
      };
      examples.push({ row, item: best.item, similarity: best.similarity, place });
    }
    tally.rows++;
    for (const { item, similarity } of matches) if (!items.has(item)) items.set(item, { row, similarity });
    if (this.#listing?.wants(split, other)) {
      this.#listing.add(split, row, other, this.#firstRows[best.item], best.similarity);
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
        const [other, matches] of Map.groupBy(ofRow, ({ item }) => edgesUpTo(this.#firstItems, item) - 1)
      ) {
        if (this.#lookup.looksIn(split, other)) this.#record(audited, matches, this.#tallyOf(split, other));
      }
    }
  }

  #rowsOf(item: number): number[] {
    return [this.#firstRows[item], ...this.#laterRows.get(item) ?? []];
  }

  /** The rows of a split that were found in any other, and the rows that they were found in. */
  foundOf(held: number): { found: number; documents: number } {
    const tallies = [...this.#tallies.values()].filter(({ other }) => other === held);
    const items = new Set(tallies.flatMap(({ items }) => [...items.keys()]));
    return {
      found: items.values().reduce((rows, item) => rows + this.#rowsOf(item).length, 0),
      documents: tallies.reduce((total, { rows }) => total + rows, 0),
    };
  }

  #overlapOf({ split, other, rows, items, examples }: Tally): Overlap {
    const inOrder = <T>(own: T, theirs: T): [T, T] => split < other ? [own, theirs] : [theirs, own];
    const isListed = this.#listing?.wants(other, split);
    let heldRows = 0;
    for (const [item, { row, similarity }] of items) {
      const held = this.#rowsOf(item);
      heldRows += held.length;
      if (isListed) {
        for (const heldRow of held) this.#listing!.add(other, heldRow, split, row, similarity);
      }
    }
    const similarities = examples.flatMap(({ similarity }) => similarity ?? []);
    return {
      splits: inOrder(split, other),
      distinct: items.size,
      rows: inOrder(rows, heldRows),
      examples: examples.map(({ row, item }) => inOrder(row, this.#firstRows[item])),
      places: examples.map(({ place }) => inOrder<Place | undefined>(place, undefined)),
      similarities: similarities.length ? similarities : undefined,
      contained: this.kind === "contains" ? other : undefined,
    };
  }

  overlaps(): Overlap[] {
    return [...this.#tallies.values()].map((tally) => this.#overlapOf(tally));
  }

  [Symbol.dispose](): void {
    this.#lookup[Symbol.dispose]?.();
  }
}
