// The classes in the written files: whether they are those of the manifest, and keep their shares.
import type { Block } from "../../formats/block.ts";
import { ClassTally } from "../../keys/class_tally.ts";
import type { ClassCounter } from "../../keys/classes.ts";
import { listSome, plural, quoted, sum } from "../../text.ts";
import { minimumsOf } from "../algorithms/minimums.ts";
import type { Written } from "../definition.ts";
import { sharesOf, withinOneRow } from "./exact_sizes.ts";
import { compareFigure, MOST_PROBLEMS, type Watcher } from "./watcher.ts";

/** Counts the classes of each split, and compares them with the manifest's figures. */
export class ClassFigures implements Watcher {
  readonly classes: ClassCounter;
  readonly #tally: ClassTally;
  readonly #written: Written<unknown>;

  constructor(written: Written<unknown>, classes: ClassCounter) {
    this.classes = classes;
    this.#tally = new ClassTally(classes);
    this.#written = written;
  }

  see(block: Block, split: number): void {
    this.#tally.enter(split);
    this.classes.count(block);
  }

  /** For each of the written splits, its rows by class. */
  table(): Float64Array[] {
    return this.#written.splits.map((split) => this.#tally.rowsIn(split));
  }

  /** For each recorded name, its class in the files. Long names are cut, so several may share one. */
  #recordedClasses(names: string[], table: Float64Array[]): (number | undefined)[] {
    const { recorded, splits } = this.#written;
    const taken = new Set<number>();
    const candidates = this.classes.named(names);
    return names.map((_, i) => {
      const free = candidates[i].filter((id) => !taken.has(id));
      const fits = (id: number): boolean =>
        splits.every((split, j) => recorded.splits[split].classRows?.[i] === (table[j][id] ?? 0));
      const isLeftOut = splits.every((split) => !recorded.splits[split].classRows?.[i]);
      const id = isLeftOut && free.length > 1 ? -1 : free.find(fits) ?? free[0];
      taken.add(id);
      return id;
    });
  }

  problems(): string[] {
    const { recorded, splits } = this.#written;
    const { count, names = [] } = recorded.classes ?? {};
    const table = this.table();
    const ids = this.#recordedClasses(names, table);
    const found = this.classes.counts.length;
    const problems = splits.flatMap((split, j) => {
      const { name, classRows } = recorded.splits[split];
      const rows = ids.map((id) => id === undefined ? 0 : table[j][id] ?? 0);
      return compareFigure(
        `the rows of ${name} in the classes ${listSome(names.map(quoted), 5)}`,
        classRows,
        rows,
      );
    });
    // Rows that were left out may have held further classes.
    if (!recorded.unassigned || !(count! >= found)) {
      problems.push(...compareFigure("the number of classes", count, found));
    }
    const absent = names.find((_, i) => ids[i] === undefined);
    if (absent !== undefined && !recorded.unassigned) {
      problems.push(`no file has the class ${quoted(absent)}`);
    }
    return problems;
  }
}

/** Call it once `figures` has seen every block. */
export function classesKeepTheirShares(written: Written<unknown>, figures: ClassFigures): string[] {
  const { recorded, splits } = written;
  const { classes } = figures;
  const table = figures.table();
  const shares = splits.map(sharesOf(written));
  const problems: string[] = [];
  // With rows left out, a class's true size is unknown: take the least that fits every split.
  const leastSize = (rows: number, i: number): number =>
    rows ? Math.floor((rows - 1) / shares[i] * (1 - 1e-14)) + 1 : 0;
  for (let id = 0; id < classes.counts.length && problems.length < MOST_PROBLEMS; id++) {
    const cells = table.map((rows) => rows[id] ?? 0);
    const seen = classes.counts[id];
    const size = recorded.unassigned ? Math.max(seen, ...cells.map(leastSize)) : seen;
    const off = cells.findIndex((rows, i) => !withinOneRow(rows, size * shares[i]));
    if (off < 0) continue;
    const held = `${plural(cells[off], "row")} of class ${quoted(classes.name(id))}`;
    problems.push(
      `${recorded.splits[splits[off]].name} has ${held}, and its share is ${(size * shares[off]).toFixed(1)}`,
    );
  }
  return problems;
}

/** Call it once `figures` has seen every block. Rows are left out only of a class that has all its minimums. */
export function classesHaveTheirMinimums(
  written: Written<unknown>,
  figures: ClassFigures,
  least: number,
): string[] {
  const { recorded, splits, options, sizes } = written;
  const { classes } = figures;
  const { counts } = classes;
  const table = figures.table();
  const weights = sizes.weights(recorded.rows);
  const problems: string[] = [];
  for (let id = 0; id < counts.length && problems.length < MOST_PROBLEMS; id++) {
    const minimums = minimumsOf(counts[id], least, weights);
    const ownFold = minimums[splits[0] >> 1];
    const wanted = options.pairs ? [sum(minimums) - ownFold, ownFold] : minimums;
    const short = table.findIndex((rows, i) => (rows[id] ?? 0) < wanted[i]);
    if (short < 0) continue;
    const held = `${plural(table[short][id] ?? 0, "row")} of class ${quoted(classes.name(id))}`;
    problems.push(`${recorded.splits[splits[short]].name} has ${held}, and should have ${wanted[short]}`);
  }
  return problems;
}
