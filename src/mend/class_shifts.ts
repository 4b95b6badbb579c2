// How the classes of the splits that lose rows change.
import type { LabelTally } from "../checks/labels.ts";
import { LabelSets } from "../keys/label_sets.ts";
import { CLASSES_REPORTED } from "../strategies/algorithms/strata.ts";
import { type DecidedBlock, REMOVED } from "./decide.ts";

/** The rows that a split had of one class, and those that it has now. */
export interface ClassShift {
  split: string;
  name: string;
  before: number;
  after: number;
}

export class ClassShifts {
  readonly #labels: LabelTally;
  /** By split, and then by class or by set of labels. */
  readonly #counts = new Map<number, { before: number[]; after: number[] }>();

  constructor(labels: LabelTally) {
    this.#labels = labels;
  }

  async *counted(blocks: AsyncIterable<DecidedBlock>): AsyncGenerator<DecidedBlock> {
    for await (const audited of blocks) {
      const { block: { rows }, lots, file: { split } } = audited;
      if (!this.#counts.has(split)) this.#counts.set(split, { before: [], after: [] });
      const { before, after } = this.#counts.get(split)!;
      const ids = this.#labels.see(audited);
      for (let row = 0; row < rows; row++) {
        before[ids[row]] = (before[ids[row]] ?? 0) + 1;
        after[ids[row]] = (after[ids[row]] ?? 0) + Number(lots[row] !== REMOVED);
      }
      yield audited;
    }
  }

  #byClass(counts: number[]): number[] {
    const { classes } = this.#labels;
    if (!(classes instanceof LabelSets)) return counts;
    const rows: number[] = [];
    counts.forEach((count, set) => {
      for (const id of classes.labels.slice(classes.starts[set], classes.starts[set + 1])) {
        rows[id] = (rows[id] ?? 0) + count;
      }
    });
    return rows;
  }

  /** For one split: the classes that it lost altogether, and then those whose share moved most. */
  of(split: number, { name, rows, removed }: { name: string; rows: number; removed: number }): ClassShift[] {
    const counts = this.#counts.get(split);
    if (!counts || !removed) return [];
    const after = this.#byClass(counts.after);
    const shifts = this.#byClass(counts.before).flatMap((before, id) => ({
      split: name,
      name: this.#labels.classes.name(id),
      before,
      after: after[id],
    }));
    const move = ({ before, after }: ClassShift): number =>
      Number(!after) + Math.abs(after / (rows || 1) - before / (rows + removed));
    return shifts.sort((a, b) => move(b) - move(a)).slice(0, CLASSES_REPORTED);
  }
}
