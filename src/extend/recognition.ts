// Reads the earlier splits and today's rows, and finds which rows belong to which of those splits.
import type { Context, Notice } from "../context.ts";
import { idTape, type Tape } from "../disk/tape.ts";
import { type AuditedFile, passOver } from "../finding/audited_files.ts";
import type { Block } from "../formats/block.ts";
import type { KeyColumns } from "../keys/key_columns.ts";
import type { RecordedOptions } from "../manifest/manifest.ts";
import { sizesOf } from "../strategies/setup/options.ts";
import { sum } from "../text.ts";
import { ClusterTies } from "./cluster_ties.ts";
import { checkEarlierRows, type EarlierSplits } from "./earlier_splits.ts";
import { Keys, type Side } from "./file_keys.ts";
import { homeOf } from "./homes.ts";
import { KeyTies } from "./key_ties.ts";
import { type HashedRows, RowMatching } from "./row_matching.ts";
import type { Ties } from "./ties.ts";
import { findUnits, type Units } from "./units.ts";
import { sharedIdError } from "./unrecognised.ts";

export interface Today extends Side {
  /** Those of the first file. */
  columns: KeyColumns;
  /** Whether the files are the splits that were written, so that the `split` of each is the lot that its rows got. */
  areWritten: boolean;
}

export interface RecognisedRows extends Units {
  /** The number of today's rows that were recognised. */
  recognised: number;
  /** Whether the earlier splits already share a group. */
  leaked: boolean;
}

export class Recognition implements Disposable {
  readonly keys: Keys;
  /** After `settle`. See units.ts. */
  readonly unitOfRows: Tape<Int32Array>;
  /** By lot. */
  readonly earlierRows: number[];
  readonly #earlier: EarlierSplits;
  readonly #names: readonly string[];
  readonly #areWritten: boolean;
  readonly #matching: RowMatching;
  readonly #ties?: Ties;
  readonly #context: Context;
  #rows = 0;

  constructor(earlier: EarlierSplits, today: Today, options: RecordedOptions, context: Context) {
    this.keys = new Keys(today, earlier, options, context);
    this.unitOfRows = idTape(context.tempDir);
    this.#earlier = earlier;
    this.#names = sizesOf(options).names;
    this.earlierRows = this.#names.map(() => 0);
    this.#areWritten = today.areWritten;
    this.#context = context;
    const keys = this.keys.of(today.files[0]);
    const hasClusters = keys.links.length > 0 || keys.similar !== undefined;
    this.#matching = new RowMatching(context.memory * (hasClusters ? 0.25 : 0.7), context);
    if (hasClusters) this.#ties = new ClusterTies(keys, 0.75 * context.memory, context);
    else if (keys.group) this.#ties = new KeyTies(keys.group, context);
  }

  /** A written row is paired with an earlier copy in its own split. */
  #hash(block: Block, file: AuditedFile): HashedRows {
    const hashed = this.keys.of(file).hashRows(block);
    return this.#areWritten ? { ...hashed, tagOf: () => file.split } : hashed;
  }

  /** Call it before any row of today is added. */
  async readEarlier(): Promise<void> {
    for (const [file, blocks] of passOver(this.#earlier.files, "surveying")) {
      const home = homeOf(file.split);
      for await (const { block } of blocks) {
        this.#matching.addEarlier(this.#hash(block, file), home);
        await this.#ties?.addEarlier(block, this.keys.of(file), home);
        this.earlierRows[file.split] += block.rows;
      }
    }
    checkEarlierRows(this.#earlier, this.earlierRows, this.#names);
  }

  async add(block: Block, file: AuditedFile): Promise<void> {
    this.#matching.add(this.#hash(block, file));
    await this.#ties?.add(block, this.keys.of(file));
    this.#rows += block.rows;
  }

  async settle(): Promise<RecognisedRows> {
    const matching = this.#matching;
    const ties = this.#ties;
    await matching.settle(this.#areWritten);
    if (matching.shared && !this.keys.comparison) {
      throw await sharedIdError(matching.shared, this.#earlier, this.keys);
    }
    const settled = await ties?.settle(matching);
    const grouped = ties && { ties, groups: settled!.groups };
    const splits = this.#names.length;
    const units = await findUnits(
      { rows: this.#rows, splits, matching, grouped },
      this.unitOfRows,
      this.#context,
    );
    return { ...units, recognised: settled?.recognised ?? sum(units.kept), leaked: settled?.leaked ?? false };
  }

  notices(): Notice[] {
    return this.#ties?.notices() ?? [];
  }

  [Symbol.dispose](): void {
    for (const part of [this.unitOfRows, this.#matching, this.#ties]) part?.[Symbol.dispose]();
  }
}
