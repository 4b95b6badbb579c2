// --list: gathers matching rows in any order, and gives them back in the order of the files, within a memory budget.
import type { Context } from "../context.ts";
import { ExternalSort } from "../disk/external_sort.ts";
import { PairQueue } from "../disk/pair_queue.ts";
import { MAX_SPLITS } from "../kernel/kernel.ts";
import { KernelSlot } from "../kernel/slot.ts";
import { runningSums } from "../text.ts";
import type { AuditedBlock, LeakKind } from "../checks/matching/leak_check.ts";
import { CHAINED, type Listing } from "../checks/matching/listing.ts";
import { type RowPlace, RowPlaces } from "./row_places.ts";
import type { Observer, ScanPlan } from "./scan.ts";

/**
 * The check that found a match, or "with" for a row that a mend removes because it shares a key with a leaking
 * row.
 */
export type MatchKind = LeakKind | "with";

interface Cause {
  kind: MatchKind;
  columns: string[];
}

/** A leaking row, and a row of another split that it matches. Under "with", `match` is the row that leaks. */
export interface ListedMatch extends RowPlace {
  check: MatchKind;
  columns: string[];
  match: RowPlace;
  /** For `similar`, the similarity of the two rows. For `contains`, the share of the text that was found. */
  similarity?: number;
  /** Under --items: the column of the benchmark that holds the item. */
  itemColumn?: string;
  /** For --link: the two share no value, and are linked through other rows. */
  chained?: true;
}

/** A match is four numbers: its tag, its row, the other row and the similarity. */
const NUMBERS = 4;
/** An item of the sort has its key and its length before those. */
const ITEM_BYTES: number = 16 + 8 * NUMBERS;

/** Orders the matches of one row by their check, and then by the other split. */
function tagOf(check: number, other: number, itemColumn: number, split: number): number {
  return ((check * MAX_SPLITS + other) * MAX_SPLITS + itemColumn) * MAX_SPLITS + split;
}

export class MatchList implements Disposable {
  readonly #names: string[];
  readonly #context: Context;
  readonly #places: RowPlaces;
  readonly #matches: PairQueue;
  readonly #checks: Cause[] = [];
  /** The item columns that matches have named. Most name none. */
  readonly #itemColumns: (string | undefined)[] = [undefined];

  constructor(names: string[], context: Context) {
    this.#names = names;
    this.#context = context;
    this.#places = new RowPlaces(names, context.tempDir);
    this.#matches = new PairQueue(context.tempDir, context.memory / 16);
  }

  /** It must see every block. */
  see(audited: AuditedBlock): void {
    this.#places.see(audited);
  }

  /** A check of a later pass counts as the one that it repeats. */
  adderFor({ kind, columns }: Cause, index: number): Listing["add"] {
    this.#checks[index] = { kind, columns };
    return (split, row, otherSplit, otherRow, similarity = NaN, itemColumn) => {
      if (!this.#itemColumns.includes(itemColumn)) this.#itemColumns.push(itemColumn);
      this.#matches.add(tagOf(index, otherSplit, this.#itemColumns.indexOf(itemColumn), split), row);
      this.#matches.add(otherRow, similarity);
    };
  }

  /** The sort needs keys that are spread evenly, so a row's number among all rows fills the key from the top. */
  #sortInto(sort: ExternalSort): void {
    const ends = runningSums(this.#names.map((_, split) => this.#places.rowsIn(split)));
    const scale = 2 ** (32 - Math.ceil(Math.log2(ends.at(-1)! + 1)));
    const kernel = new KernelSlot().atLeast(1);
    const view = new DataView(kernel.bytes.buffer);
    for (const page of this.#matches.pages()) {
      let end = kernel.scratch;
      for (let at = 0; at < page.length; at += NUMBERS, end += ITEM_BYTES) {
        const key = ((ends[page[at] % MAX_SPLITS - 1] ?? 0) + page[at + 1]) * scale;
        view.setUint32(end, key % 1 * 2 ** 32, true);
        view.setUint32(end + 4, key, true);
        view.setUint32(end + 8, ITEM_BYTES, true);
        for (let i = 0; i < NUMBERS; i++) view.setFloat64(end + 16 + 8 * i, page[at + i], true);
      }
      sort.add(kernel, kernel.scratch, end);
    }
    this.#matches.clear();
  }

  /** Call it once, after the last match. A match that was added twice comes once. */
  async forEach(visit: (match: ListedMatch) => void): Promise<void> {
    using sort = new ExternalSort(this.#context, this.#context.memory / 4);
    this.#sortInto(sort);
    const ownPlace = this.#places.finder();
    const otherPlace = this.#places.finder();
    const describe = ([tag, row, otherRow, similarity]: number[]): ListedMatch => {
      const { kind, columns } = this.#checks[Math.floor(tag / MAX_SPLITS ** 3)];
      const match = otherPlace(Math.floor(tag / MAX_SPLITS ** 2) % MAX_SPLITS, otherRow);
      const itemColumn = this.#itemColumns[Math.floor(tag / MAX_SPLITS) % MAX_SPLITS];
      const listed: ListedMatch = Object.assign(ownPlace(tag % MAX_SPLITS, row), {
        check: kind,
        columns,
        match,
      });
      if (itemColumn !== undefined) listed.itemColumn = itemColumn;
      if (similarity === CHAINED) listed.chained = true;
      else if (!Number.isNaN(similarity)) listed.similarity = similarity;
      return listed;
    };
    let ofRow: number[][] = [];
    const flush = (): void => {
      ofRow.sort(([a], [b]) => a - b);
      ofRow.forEach((numbers, i) => numbers[0] === ofRow[i - 1]?.[0] || visit(describe(numbers)));
      ofRow = [];
    };
    for await (const { kernel, list, count } of sort.sorted()) {
      const doubles = new Float64Array(kernel.bytes.buffer);
      for (const item of kernel.integers(list, count)) {
        const at = item / 8 + 2;
        const [tag, row] = ofRow[0] ?? [];
        if (row !== doubles[at + 1] || tag % MAX_SPLITS !== doubles[at] % MAX_SPLITS) flush();
        ofRow.push([doubles[at], doubles[at + 1], doubles[at + 2], doubles[at + 3]]);
      }
    }
    flush();
  }

  [Symbol.dispose](): void {
    this.#places[Symbol.dispose]();
    this.#matches[Symbol.dispose]();
  }
}

/** Puts every row that an audit counts into the list. */
export function listAll(list: MatchList, { splits: { setOf } }: ScanPlan): Observer {
  return {
    listingFor: (check, index) => ({
      isForRemoval: false,
      wants: (split, other) => split !== other && setOf(split) === setOf(other),
      add: list.adderFor(check, index),
    }),
    async takeFile(_, blocks): Promise<void> {
      for await (const audited of blocks) list.see(audited);
    },
  };
}
