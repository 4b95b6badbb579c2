// --with: the rows that go because they share a key with a leaking row, as the crops of a leaking picture do.
// It takes two passes over the splits that give way, and holds each distinct key of the leaking rows.
import type { ScanPlan } from "../audit/scan.ts";
import { AuditedColumns } from "../checks/matching/audited_columns.ts";
import type { Context } from "../context.ts";
import { type AuditedBlock, type AuditedFile, blocksOf } from "../finding/audited_files.ts";
import { Folding } from "../keys/key_reader.ts";
import { KeyTable } from "../keys/key_table.ts";
import { plural, quoted } from "../text.ts";
import type { Removals, SplitRow } from "./removals.ts";

/** Keys, each with the first row that was added with it. */
export class FirstRows {
  readonly #table = new KeyTable();
  readonly #id = new Int32Array(1);
  readonly #splits: number[] = [];
  readonly #rows: number[] = [];

  /** `key` has the two halves of a hash. */
  add(key: Int32Array, { split, row }: SplitRow): void {
    this.#table.add(key, 1, this.#id);
    if (this.#id[0] < this.#rows.length) return;
    this.#splits.push(split);
    this.#rows.push(row);
  }

  find(key: Int32Array): SplitRow | undefined {
    const id = this.#table.idOf(key[0], key[1]);
    return id === undefined ? undefined : { split: this.#splits[id], row: this.#rows[id] };
  }
}

/** The columns of --with. Keys are equal just when they are so for --group. */
export class WithColumns {
  readonly #columns: AuditedColumns;

  constructor(names: string[], looseKeys: boolean | undefined) {
    this.#columns = new AuditedColumns("--with", names, looseKeys ? Folding.loose : Folding.sameKey);
  }

  /** Throws if a file lacks one of them. */
  checkIn(files: AuditedFile[]): void {
    for (const file of files) if (!file.dataset.isEmpty) this.#columns.readerFor(file);
  }

  /** Shows each row of a block with its key, which lasts only for the call. An empty key is undefined. */
  forEach({ block, file, firstRow }: AuditedBlock, visit: (row: number, key?: Int32Array) => void): void {
    const { words, empty } = this.#columns.readerFor(file).hash(block);
    const key = new Int32Array(2);
    for (let i = 0; i < block.rows; i++) {
      key[0] = words[2 * i];
      key[1] = words[2 * i + 1];
      visit(firstRow + i, empty[i] ? undefined : key);
    }
  }
}

export class SharedKeys {
  readonly #names: string[];
  readonly #columns: WithColumns;
  readonly #files: AuditedFile[];
  readonly #removals: Removals;
  /** Leaking rows whose key is empty, and which so take no others with them. */
  #keyless = 0;

  constructor(names: string[], plan: ScanPlan, removals: Removals) {
    this.#names = names;
    this.#columns = new WithColumns(names, plan.options.looseKeys);
    this.#files = plan.files.filter(({ split }) => removals.precedence.givers.includes(split));
    this.#removals = removals;
    this.#columns.checkIn(this.#files);
  }

  /** By the split that they match: the keys of the leaking rows. */
  async #leakingKeys(): Promise<Map<number, FirstRows>> {
    const removals = this.#removals;
    const keys = new Map<number, FirstRows>();
    this.#keyless = 0;
    for await (const audited of blocksOf(this.#files.filter(({ split }) => removals.rows[split].size))) {
      const { split } = audited.file;
      const leaks = removals.leaksOf(split);
      this.#columns.forEach(audited, (row, key) => {
        if (!removals.rows[split].has(row)) return;
        if (!key) return void this.#keyless++;
        for (const { other, rows } of leaks) {
          if (!rows.has(row)) continue;
          if (!keys.has(other)) keys.set(other, new FirstRows());
          keys.get(other)!.add(key, { split, row });
        }
      });
    }
    return keys;
  }

  /** A row goes if its split gives way to the one that a row with its key matches. */
  async remove(): Promise<void> {
    const removals = this.#removals;
    const keys = [...await this.#leakingKeys()];
    for await (const audited of blocksOf(keys.length ? this.#files : [])) {
      const { split } = audited.file;
      const binding = keys.filter(([other]) => removals.precedence.givesWay(split, other));
      this.#columns.forEach(audited, (row, key) => {
        if (!key || removals.rows[split].has(row)) return;
        for (const [other, firstRows] of binding) {
          const leaking = firstRows.find(key);
          if (leaking) removals.addShared(this.#names, { split, row }, other, leaking);
        }
      });
    }
  }

  warn(context: Context): void {
    if (!this.#keyless) return;
    context.notify(
      "warning",
      `${plural(this.#keyless, "leaking row has", "leaking rows have")} an empty ${
        this.#names.map(quoted).join(", ")
      }, so --with takes no others along`,
    );
  }
}
