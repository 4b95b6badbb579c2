// Finds the copies in a survey of its own, and then has another planner split the rows that are kept.
import type { Notice } from "../../context.ts";
import { DataError } from "../../errors.ts";
import type { Block } from "../../formats/block.ts";
import { ROW_SLOTS } from "../../kernel/kernel.ts";
import { Clusters } from "../../keys/clusters/clusters.ts";
import { CopySearch, type Likeness } from "../../keys/copies/copy_search.ts";
import { keptBlock } from "../../keys/copies/kept_block.ts";
import { KeptRows } from "../../keys/copies/kept_rows.ts";
import type { KeyReader } from "../../keys/key_reader.ts";
import { LabelSets } from "../../keys/label_sets.ts";
import { plural } from "../../text.ts";
import type { Setup } from "../definition.ts";
import { emptyKeyNotices } from "../findings/notices.ts";
import type { Findings, Lot, Planner, Stretch } from "../strategy.ts";
import { Places } from "./places.ts";

type Options = { multilabel?: string[]; labelSeparator?: string; per?: string[] };

/** What the planner works with. `inner` is to split the rows that are kept. */
export interface Parts {
  likeness: Likeness;
  labels?: KeyReader;
  inner: Planner;
}

/** Returns a function that gives each row of a block a number that is equal for equal labels. */
function labelReader(keys: KeyReader, { multilabel, labelSeparator }: Options): (block: Block) => Int32Array {
  if (multilabel) {
    const sets = new LabelSets(keys, labelSeparator);
    return (block) => sets.count(block);
  }
  const labels = new Int32Array(ROW_SLOTS);
  return (block) => {
    const { words } = keys.hash(block);
    for (let row = 0; row < block.rows; row++) labels[row] = words[2 * row];
    return labels.subarray(0, block.rows);
  };
}

export class Deduplicated implements Planner {
  readonly #setup: Setup<Options>;
  readonly #parts: Parts;
  readonly #search: CopySearch;
  readonly #labelsOf?: (block: Block) => Int32Array;
  readonly #innerLots = new Uint16Array(ROW_SLOTS);
  /** Set once the copies are known. */
  #kept?: KeptRows;
  #nextKept!: (rows: number) => Int32Array;
  /** The kept rows that the current pass has come by. */
  #keptSoFar = 0;
  #lots: Lot[] = [];
  /** The copies whose labels are not those of the row that is kept, and the first of them. */
  readonly #conflicts = { count: 0, copy: Infinity, original: 0 };
  #places = new Places([]);

  constructor(setup: Setup<Options>, parts: Parts) {
    this.#setup = setup;
    this.#parts = parts;
    this.#search = new CopySearch(parts.likeness, parts.labels !== undefined, setup.context);
    this.#labelsOf = parts.labels && labelReader(parts.labels, setup.options);
  }

  /** A part cannot know which rows are copies, so it asks for the keys of both surveys, for all its rows. */
  async #collectForPlan(block: Block): Promise<void> {
    const { labels, inner } = this.#parts;
    await this.#search.read(block);
    this.#labelsOf?.(block);
    // Any row may turn out to be the first of its class that is kept, and so to name it.
    labels?.texts(block);
    const all = new Int32Array(block.rows).map((_, row) => row);
    await inner.collect?.(keptBlock(block, all, block.firstRow));
  }

  async #collectKept(block: Block): Promise<void> {
    const { inner } = this.#parts;
    const kept = this.#nextKept(block.rows);
    try {
      if (kept.length) await inner.collect!(keptBlock(block, kept, this.#keptSoFar));
    } catch (error) {
      // A value that cannot be read may be that of a copy, which only the whole block can name.
      if (error instanceof DataError) await inner.collect!(block);
      throw error;
    }
    this.#keptSoFar += kept.length;
  }

  collect(block: Block): Promise<void> {
    if (this.#setup.input.isPart) return this.#collectForPlan(block);
    return this.#kept ? this.#collectKept(block) : this.#search.add(block, this.#labelsOf?.(block));
  }

  async #findCopies(rows: number): Promise<void> {
    const { context } = this.#setup;
    const conflicts = this.#conflicts;
    const kept = new KeptRows(rows, context.memory / 4, context);
    this.#kept = kept;
    await this.#search.forEachCopy((copy, original, isRelabelled) => {
      kept.drop(copy);
      if (!isRelabelled) return;
      conflicts.count++;
      if (copy < conflicts.copy) Object.assign(conflicts, { copy, original });
    });
    this.#search[Symbol.dispose]();
    kept.settle();
    if (conflicts.count) this.#places = new Places([conflicts.copy, conflicts.original]);
  }

  #refuseTooFew(keptRows: number, copies: number): void {
    const { sizes, options } = this.#setup;
    try {
      if (copies && !options.per) sizes.weights(keptRows);
    } catch (error) {
      if (!(error instanceof DataError)) throw error;
      throw new DataError(`${error.message} without its ${plural(copies, "copy", "copies")}`, error.hint);
    }
  }

  async plan(rows: number): Promise<number[] | undefined> {
    const { inner } = this.#parts;
    const isFirstSurvey = !this.#kept;
    if (isFirstSurvey) await this.#findCopies(rows);
    const copies = this.#kept!.dropped;
    this.#refuseTooFew(rows - copies, copies);
    this.#nextKept = this.#kept!.reader();
    this.#keptSoFar = 0;
    const planned = isFirstSurvey && inner.collect ? undefined : await inner.plan!(rows - copies);
    if (!planned) return undefined;
    const leftOut = planned.length - 1;
    const innerLots = inner.lots?.() ?? planned.map((_, share) => ({ share }));
    this.#lots = [...innerLots, { share: leftOut }];
    return planned.with(leftOut, planned[leftOut] + copies);
  }

  /** The copies have the last. */
  lots(): Lot[] {
    return this.#lots;
  }

  assign({ rows, lots }: Stretch): void {
    const kept = this.#nextKept(rows);
    const innerLots = this.#innerLots.subarray(0, kept.length);
    if (kept.length) {
      this.#parts.inner.assign({ firstRow: this.#keptSoFar, rows: kept.length, lots: innerLots });
    }
    this.#keptSoFar += kept.length;
    lots.fill(this.#lots.length - 1, 0, rows);
    for (let i = 0; i < kept.length; i++) lots[kept[i]] = innerLots[i];
  }

  see(block: Block): void {
    this.#places.see(block, block.firstRow);
  }

  #conflictNotices(): Notice[] {
    const { count, copy, original } = this.#conflicts;
    if (!count) return [];
    return [{
      level: "warning",
      message:
        `${plural(count, "copy differs", "copies differ")} in ${
          this.#parts.labels!.label
        } from the row that is kept ` +
        `(first: ${this.#places.of(copy)}, a copy of ${this.#places.of(original)})`,
      hint: "the first row of each set of copies is kept, whatever its class, so check which is right",
    }];
  }

  findings(): Findings {
    const { likeness: { key, clusters }, labels, inner } = this.#parts;
    const found = inner.findings?.() ?? {};
    const consequence =
      "an empty key makes no row a copy, so these rows are left out only if they are identical";
    const ofEmptyKeys = key ? emptyKeyNotices(key, this.#search.emptyKeys) : [];
    const notices = [
      ...ofEmptyKeys.map((notice) => ({ ...notice, hint: consequence })),
      ...clusters instanceof Clusters ? clusters.notices() : [],
      ...this.#conflictNotices(),
      ...found.notices ?? [],
    ];
    const copies = { count: this.#kept!.dropped, conflicts: labels && this.#conflicts.count };
    return { ...found, summary: { ...found.summary, copies }, notices };
  }

  [Symbol.dispose](): void {
    this.#search[Symbol.dispose]();
    this.#kept?.[Symbol.dispose]();
  }
}
