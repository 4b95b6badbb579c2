// The class shares of the splits under audit.
import { ClassTally } from "../keys/class_tally.ts";
import type { ClassCounter } from "../keys/classes.ts";
import { LabelSets } from "../keys/label_sets.ts";
import { CLASSES_REPORTED } from "../strategies/algorithms/strata.ts";
import type { ClassSummary } from "../strategies/strategy.ts";
import type { AuditedColumns } from "./audited_columns.ts";
import type { AuditedBlock } from "./leak_check.ts";

const MISSING_NAMED = 10;

export class LabelTally {
  readonly #columns: AuditedColumns;
  readonly #classes: ClassCounter;
  readonly #tally: ClassTally;

  constructor(columns: AuditedColumns, classes: ClassCounter) {
    this.#columns = columns;
    this.#classes = classes;
    this.#tally = new ClassTally(classes);
  }

  see({ block, file }: AuditedBlock): void {
    this.#tally.enter(file.split);
    this.#classes.keys = this.#columns.readerFor(file);
    this.#classes.count(block);
  }

  summary(): ClassSummary {
    const classes = this.#classes;
    return {
      ...classes instanceof LabelSets && { overlap: true },
      count: classes.counts.length,
      names: classes.largest(CLASSES_REPORTED).map((id) => classes.name(id)),
    };
  }

  describe(split: number): { classRows: number[]; missingClasses: { count: number; names: string[] } } {
    const classes = this.#classes;
    const rows = this.#tally.rowsIn(split);
    const missingClasses = { count: 0, names: [] as string[] };
    for (const id of classes.counts.keys()) {
      if (rows[id]) continue;
      if (missingClasses.count < MISSING_NAMED) missingClasses.names.push(classes.name(id));
      missingClasses.count++;
    }
    return { classRows: classes.largest(CLASSES_REPORTED).map((id) => rows[id] ?? 0), missingClasses };
  }
}
