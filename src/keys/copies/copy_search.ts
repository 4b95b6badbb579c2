// Finds the rows that are copies of an earlier one: the same row, a row with the same key, or one of the same cluster.
import type { Context } from "../../context.ts";
import { idTape, type Tape } from "../../disk/tape.ts";
import { type Block, collect, OddRowCounter } from "../../formats/block.ts";
import type { Schema } from "../../formats/columns.ts";
import { type Step, stepOf } from "../../formats/step.ts";
import { ROW_SLOTS } from "../../kernel/kernel.ts";
import { RowSets } from "../clusters/row_sets.ts";
import type { Grouping } from "../grouping.ts";
import type { KeyReader } from "../key_reader.ts";
import type { Met } from "../key_worker.ts";
import { newSpellingsIn } from "../spelling_watch.ts";
import { type CopyVisitor, EqualFingerprints } from "./equal_fingerprints.ts";
import { type Fingerprints, WORKER } from "./fingerprint_worker.ts";

/** What makes two rows copies, besides being identical. */
export interface Likeness {
  schema: Schema;
  key?: KeyReader;
  /** The clusters of near-duplicates. */
  clusters?: Grouping;
}

/** Whole rows are hashed from seed 0, so no key can be taken for a row that has the same text. */
const KEY_SEED = 1n;

function fingerprintStep({ schema, key }: Likeness): Step<Block, Met & Fingerprints> {
  const columns = [...schema.comparableColumns.keys()];
  return stepOf(WORKER, {
    form: "fingerprints",
    ...key?.hashing(KEY_SEED) ?? { seed: KEY_SEED, withLoose: false },
    columns: key?.columns ?? [],
    selection: { columns, width: columns.length, ignoredPaths: [] },
    unlessMarker: schema.unlessMarker,
  });
}

export class CopySearch implements Disposable {
  /** The rows whose key is empty, and which are therefore compared whole. */
  readonly emptyKeys: OddRowCounter = new OddRowCounter();
  readonly #likeness: Likeness;
  readonly #step: Step<Block, Met & Fingerprints>;
  readonly #equal: EqualFingerprints;
  /** With clusters: the label of every row. */
  readonly #labels?: Tape<Int32Array>;
  #rows = 0;

  constructor(likeness: Likeness, hasLabels: boolean, context: Context) {
    const { clusters } = likeness;
    this.#likeness = likeness;
    this.#step = fingerprintStep(likeness);
    this.#equal = new EqualFingerprints(
      hasLabels && !clusters,
      context.memory * (clusters ? 1 / 16 : 3 / 4),
      context,
    );
    if (hasLabels && clusters) this.#labels = idTape(context.tempDir);
  }

  #fingerprintsOf(block: Block): Fingerprints {
    const { key } = this.#likeness;
    const found = collect(block, this.#step);
    const { words: exact, loose } = found;
    key?.note(block, found);
    if (key && loose && !key.respelled) {
      key.watchNew(block, newSpellingsIn(block.rows, { exact, loose }, key.knownSpellings));
    }
    if (found.emptyRows) this.emptyKeys.add(block, found.firstEmpty, found.emptyRows);
    return found;
  }

  /** Only asks for what `add` would, so that a part of a cluster run stores it. */
  async read(block: Block): Promise<void> {
    this.#fingerprintsOf(block);
    await this.#likeness.clusters?.add(block);
  }

  /** Sees every block of one pass, in order. `labels` has a number for each row that is equal for equal labels. */
  async add(block: Block, labels?: Int32Array): Promise<void> {
    this.#labels?.append(labels!);
    this.#equal.add(this.#fingerprintsOf(block), this.#labels ? undefined : labels);
    this.#rows += block.rows;
    await this.#likeness.clusters?.add(block);
  }

  /** The first row of each row's cluster, once clusters that have equal rows or keys are joined. */
  async #joined(clusters: Grouping): Promise<RowSets> {
    const firstRows = new Int32Array((await clusters.settle()).length).fill(-1);
    const nextIds = clusters.reader();
    const sets = new RowSets(this.#rows);
    for (let first = 0; first < this.#rows; first += ROW_SLOTS) {
      nextIds(Math.min(ROW_SLOTS, this.#rows - first)).forEach((id, row) => {
        if (firstRows[id] < 0) firstRows[id] = first + row;
        else sets.join(firstRows[id], first + row);
      });
    }
    await this.#equal.forEachCopy((copy, original) => sets.join(copy, original));
    return sets;
  }

  /** Call it once, after the pass. It visits the copies in no particular order. */
  async forEachCopy(visit: CopyVisitor): Promise<void> {
    const { clusters } = this.#likeness;
    if (!clusters) return await this.#equal.forEachCopy(visit);
    const sets = await this.#joined(clusters);
    const labels = new Int32Array(this.#labels ? this.#rows : 0);
    let filled = 0;
    for (const page of this.#labels?.pages() ?? []) {
      labels.set(page, filled);
      filled += page.length;
    }
    for (let row = 0; row < this.#rows; row++) {
      const original = sets.firstOf(row);
      if (original !== row) visit(row, original, labels[row] !== labels[original]);
    }
  }

  [Symbol.dispose](): void {
    this.#equal[Symbol.dispose]();
    this.#labels?.[Symbol.dispose]();
  }
}
