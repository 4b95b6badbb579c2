// --extend with --link or --similar. A row has the home of every earlier row with which it shares a value or is a near
// copy. Only what no earlier row has chains today's rows into groups, so a row that joins two splits takes no
// others with it. Values and cells spill within the memory; beyond that it takes up to 20 bytes a row.
import type { Context, Notice } from "../context.ts";
import { type Block, OddRowCounter } from "../formats/block.ts";
import { ROW_SLOTS } from "../kernel/kernel.ts";
import { checkClusterRows } from "../keys/clusters/clusters.ts";
import { addLinks } from "../keys/clusters/links.ts";
import { RowSets } from "../keys/clusters/row_sets.ts";
import { EqualKeys } from "../keys/equal_keys.ts";
import { countEmptyKeys } from "../keys/key_reader.ts";
import type { SimilarSearch } from "../keys/similar/matching.ts";
import { startNearDuplicates } from "../keys/similar/threshold.ts";
import { emptyKeyNotices } from "../strategies/findings/notices.ts";
import type { FileKeys } from "./file_keys.ts";
import { homeFromValue, homesOf, joinHomes, KEPT, NO_HOME, SEVERAL_HOMES } from "./homes.ts";
import { NearCopies } from "./near_copies.ts";
import type { RowMatching } from "./row_matching.ts";
import type { SettledGroups, TiedRows, Ties } from "./ties.ts";

function addWords(keys: EqualKeys, words: Int32Array, rows: number, firstRow: number): void {
  for (let row = 0; row < rows; row++) keys.add(words[2 * row], words[2 * row + 1], firstRow + row);
}

function countHomes(homes: Uint16Array): number {
  let count = 0;
  for (let row = 0; row < homes.length; row++) count += Number(homes[row] !== NO_HOME);
  return count;
}

/** Rows are numbered through the earlier ones and then today's, except in the arrays that are of today alone. */
export class ClusterTies implements Ties {
  readonly #today: FileKeys;
  readonly #context: Context;
  readonly #values: EqualKeys;
  readonly #searchMemory: number;
  /** The exact cells of --similar, where a row that is recognised by its id may have changed. */
  readonly #cells?: EqualKeys;
  readonly #empty = new OddRowCounter();
  /** Where each stretch of earlier rows ends, and its home. */
  readonly #stretches: { end: number; home: number }[] = [];
  #search?: SimilarSearch;
  #rows = 0;
  #leaked = false;
  #homes: Uint16Array = new Uint16Array();
  #groups: Int32Array = new Int32Array();

  /** `today` has the keys of any of today's files. */
  constructor(today: FileKeys, memory: number, context: Context) {
    const { group, links, similar, id } = today;
    this.#today = today;
    this.#context = context;
    this.#searchMemory = !similar ? 0 : group || links.length ? 0.6 * memory : 0.9 * memory;
    this.#values = new EqualKeys(0.7 * (memory - this.#searchMemory), context);
    if (similar && id) this.#cells = new EqualKeys(0.1 * memory, context);
  }

  async #addRows(block: Block, { group, links, similar }: FileKeys, empty?: OddRowCounter): Promise<void> {
    const firstRow = this.#rows;
    this.#rows += block.rows;
    checkClusterRows(this.#rows);
    if (group) {
      const hashed = group.hashAndWatch(block, 0n);
      if (empty) countEmptyKeys(block, hashed.empty, empty);
      addWords(this.#values, hashed.words, block.rows, firstRow);
    }
    addLinks(this.#values, block, links, firstRow);
    if (!similar) return;
    if (this.#cells) addWords(this.#cells, similar.hash(block).words, block.rows, firstRow);
    const { similarity, kind } = this.#today;
    this.#search ??= await startNearDuplicates(similar, similarity, this.#searchMemory, this.#context, kind);
    await this.#search.add(block, similar);
  }

  async addEarlier(block: Block, keys: FileKeys, home: number): Promise<void> {
    await this.#addRows(block, keys);
    this.#stretches.push({ end: this.#rows, home });
  }

  add(block: Block, keys: FileKeys): Promise<void> {
    return this.#addRows(block, keys, this.#empty);
  }

  #earlierHomes(): Uint16Array {
    const homes = new Uint16Array(this.#stretches.at(-1)?.end ?? 0);
    this.#stretches.forEach(({ end, home }, i) => homes.fill(home, this.#stretches[i - 1]?.end ?? 0, end));
    return homes;
  }

  async #followValues(earlier: Uint16Array, matches: Uint16Array, sets: RowSets): Promise<void> {
    const homes = this.#homes;
    await this.#values.forEachBucket((rows) => {
      let home = NO_HOME;
      let i = 0;
      for (; i < rows.length && rows[i] < earlier.length; i++) home = joinHomes(home, earlier[rows[i]]);
      if (home === SEVERAL_HOMES) this.#leaked = true;
      for (; i < rows.length; i++) {
        const row = rows[i] - earlier.length;
        if (home === NO_HOME) sets.join(rows[0] - earlier.length, row);
        else homes[row] = joinHomes(homes[row], homeFromValue(home, matches[row]));
      }
    });
  }

  /** Marks the kept rows whose cell of --similar is that of an earlier row in their split. */
  async #findUnchanged(earlier: Uint16Array, matches: Uint16Array): Promise<Uint8Array> {
    const isUnchanged = new Uint8Array(matches.length);
    if (!this.#cells) return isUnchanged.map((_, row) => Number(matches[row] >= KEPT));
    await this.#cells.forEachBucket((rows) => {
      const keptMatches = new Set<number>();
      for (const row of rows) {
        if (row < earlier.length) keptMatches.add(earlier[row] | KEPT);
        else isUnchanged[row - earlier.length] = Number(keptMatches.has(matches[row - earlier.length]));
      }
    });
    return isUnchanged;
  }

  async #followCopies(earlier: Uint16Array, matches: Uint16Array, sets: RowSets): Promise<void> {
    if (!this.#search) return;
    const copies = new NearCopies(earlier, await this.#findUnchanged(earlier, matches));
    await this.#search.find(copies);
    this.#leaked ||= copies.leaked;
    const homes = this.#homes;
    for (let row = 0; row < homes.length; row++) {
      const { first, home } = copies.setOf(row);
      if (home === NO_HOME) sets.join(first, row);
      else homes[row] = joinHomes(homes[row], home);
    }
  }

  async settle(matching: RowMatching): Promise<SettledGroups> {
    const earlier = this.#earlierHomes();
    const matches = new Uint16Array(this.#rows - earlier.length);
    const nextMatches = matching.reader();
    for (let row = 0; row < matches.length; row += ROW_SLOTS) {
      matches.set(nextMatches(Math.min(ROW_SLOTS, matches.length - row)), row);
    }
    this.#homes = homesOf(matches);
    const sets = new RowSets(matches.length);
    await this.#followValues(earlier, matches, sets);
    await this.#followCopies(earlier, matches, sets);
    const { ids, sizes } = sets.number();
    this.#groups = ids;
    return { groups: sizes.length, recognised: countHomes(this.#homes), leaked: this.#leaked };
  }

  reader(): (matches: Uint16Array) => TiedRows {
    let end = 0;
    return ({ length }) => {
      const start = end;
      end += length;
      return { groups: this.#groups.subarray(start, end), homes: this.#homes.subarray(start, end) };
    };
  }

  /** A value that earlier rows have makes no group. */
  wasDivided(): boolean {
    return false;
  }

  notices(): Notice[] {
    const { group } = this.#today;
    const ofSearch = this.#search?.warnings().map((warning): Notice => ({ level: "warning", ...warning }));
    return [...group ? emptyKeyNotices(group, this.#empty) : [], ...ofSearch ?? []];
  }

  [Symbol.dispose](): void {
    for (const part of [this.#values, this.#cells, this.#search]) part?.[Symbol.dispose]();
  }
}
