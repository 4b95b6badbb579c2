// --extend with --group alone: a key has the home of the earlier rows that had it. Memory grows with the keys.
import type { Context, Notice } from "../context.ts";
import { idTape, type Tape } from "../disk/tape.ts";
import { type Block, OddRowCounter } from "../formats/block.ts";
import { ROW_SLOTS } from "../kernel/kernel.ts";
import type { KeyReader } from "../keys/key_reader.ts";
import { KeyTable } from "../keys/key_table.ts";
import { emptyKeyNotices } from "../strategies/findings/notices.ts";
import type { FileKeys } from "./file_keys.ts";
import { homeFromValue, joinHomes, SEVERAL_HOMES } from "./homes.ts";
import type { SettledGroups, TiedRows, Ties } from "./ties.ts";

export class KeyTies implements Ties {
  readonly #key: KeyReader;
  readonly #table = new KeyTable();
  readonly #ids = new Int32Array(ROW_SLOTS);
  readonly #groupOfRows: Tape<Int32Array>;
  readonly #empty = new OddRowCounter();
  /** By group. The earlier groups have the lowest numbers. */
  #homes = new Uint16Array(1024);
  #earlierGroups = 0;
  #recognised = 0;

  constructor(key: KeyReader, context: Context) {
    this.#key = key;
    this.#groupOfRows = idTape(context.tempDir);
  }

  #growTo(groups: number): void {
    const homes = new Uint16Array(groups);
    homes.set(this.#homes.subarray(0, groups));
    this.#homes = homes;
  }

  addEarlier(block: Block, { group }: FileKeys, home: number): void {
    const ids = this.#ids.subarray(0, block.rows);
    group!.count(block, this.#table, ids);
    this.#earlierGroups = this.#table.size;
    if (this.#earlierGroups > this.#homes.length) this.#growTo(2 * this.#earlierGroups);
    const homes = this.#homes;
    for (let row = 0; row < ids.length; row++) homes[ids[row]] = joinHomes(homes[ids[row]], home);
  }

  add(block: Block, { group }: FileKeys): void {
    const ids = this.#ids.subarray(0, block.rows);
    group!.count(block, this.#table, ids, this.#empty);
    this.#groupOfRows.append(ids);
    const known = this.#earlierGroups;
    let recognised = 0;
    for (let row = 0; row < ids.length; row++) recognised += Number(ids[row] < known);
    this.#recognised += recognised;
  }

  settle(): Promise<SettledGroups> {
    const groups = this.#table.size;
    this.#growTo(groups);
    return Promise.resolve({
      groups,
      recognised: this.#recognised,
      leaked: this.#homes.includes(SEVERAL_HOMES),
    });
  }

  reader(): (matches: Uint16Array) => TiedRows {
    const nextGroups = this.#groupOfRows.reader();
    const homeOfGroups = this.#homes;
    const homes = new Uint16Array(ROW_SLOTS);
    return (matches) => {
      const groups = nextGroups(matches.length);
      for (let row = 0; row < matches.length; row++) {
        const match = matches[row];
        homes[row] = joinHomes(match & SEVERAL_HOMES, homeFromValue(homeOfGroups[groups[row]], match));
      }
      return { groups, homes };
    };
  }

  wasDivided(group: number): boolean {
    return this.#homes[group] === SEVERAL_HOMES;
  }

  notices(): Notice[] {
    return emptyKeyNotices(this.#key, this.#empty);
  }

  [Symbol.dispose](): void {
    this.#groupOfRows[Symbol.dispose]();
  }
}
