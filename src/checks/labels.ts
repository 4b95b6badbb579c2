// The class shares of the splits under audit.
import { UsageError } from "../errors.ts";
import type { AuditedFile } from "../finding/audited_files.ts";
import { ClassTally } from "../keys/class_tally.ts";
import { Classes, NOT_NUMERIC } from "../keys/classes.ts";
import { Folding } from "../keys/key_reader.ts";
import { checkLabelSeparator, LabelSets } from "../keys/label_sets.ts";
import type { RecordedOptions } from "../manifest/manifest.ts";
import { CLASSES_REPORTED } from "../strategies/algorithms/strata.ts";
import type { ClassSummary } from "../strategies/strategy.ts";
import type { FlagsOf, Parsed } from "./definition.ts";
import { AuditedColumns } from "./matching/audited_columns.ts";
import type { AuditedBlock } from "./matching/leak_check.ts";

export interface LabelOptions {
  /** Report class shares, and classes that a split lacks. */
  label?: string | string[];
  /** Like `label`, for rows with several labels. Name several columns of 0 and 1, or one column that holds a list. */
  multilabel?: string | string[];
  labelSeparator?: string;
}

export const LABEL_FLAGS: FlagsOf<LabelOptions> = {
  label: {
    kind: "columns",
    value: "col",
    replaces: ["label", "multilabel", "labelSeparator"],
    help: "show class shares, and classes that a split lacks; for numbers, shares by quantile",
  },
  multilabel: {
    kind: "columns",
    replaces: ["label", "multilabel", "labelSeparator"],
    help: "like --label, for several 0/1 columns, or one that holds a list of labels",
  },
  labelSeparator: {
    kind: "text",
    needs: ["multilabel"],
    help: "the text between the labels in a cell (default: a comma)",
  },
};

/** What the classes of an audit are. */
export interface Labels extends Parsed<LabelOptions> {
  /** The bins of a numeric label. */
  edges?: Float64Array;
}

export function validateLabels({ label, multilabel, labelSeparator }: LabelOptions): void {
  if (label && multilabel) {
    throw new UsageError("--label cannot go with --multilabel: each of them says what the classes are");
  }
  checkLabelSeparator(labelSeparator);
}

/** Where none are named, they are those that the split was balanced by, with the `edges` of its manifest. */
export function labelsOf(options: Parsed<LabelOptions>, splitBy: RecordedOptions, edges?: number[]): Labels {
  return {
    label: options.label ?? (options.multilabel ? undefined : splitBy.stratify),
    multilabel: options.multilabel ?? splitBy.multilabel,
    labelSeparator: options.labelSeparator ?? splitBy.labelSeparator,
    edges: edges && !options.label ? Float64Array.from(edges) : undefined,
  };
}

const MISSING_NAMED = 10;
const UNEVEN_NAMED = 10;

export interface UnevenClass {
  name: string;
  /** By split. */
  rows: number[];
}

export class LabelTally {
  readonly classes: Classes | LabelSets;
  readonly #columns: AuditedColumns;
  readonly #tally: ClassTally;

  constructor(columns: AuditedColumns, classes: Classes | LabelSets) {
    this.#columns = columns;
    this.classes = classes;
    this.#tally = new ClassTally(classes);
  }

  /** Returns the class of each row, or its set of labels. */
  see({ block, file }: AuditedBlock): Int32Array {
    this.#tally.enter(file.split);
    this.classes.keys = this.#columns.readerFor(file);
    return this.classes.count(block);
  }

  numbersOf({ block, file }: AuditedBlock): Float64Array {
    return this.#columns.readerFor(file).numbers(block, NOT_NUMERIC);
  }

  /** For bins: takes the values of up to a block's rows, in place of the block. */
  seeNumbers(split: number, values: Float64Array): void {
    this.#tally.enter(split);
    (this.classes as Classes).countValues(values);
  }

  summary(): ClassSummary {
    const classes = this.classes;
    return {
      ...classes instanceof LabelSets && { overlap: true },
      count: classes.counts.length,
      names: classes.largest(CLASSES_REPORTED).map((id) => classes.name(id)),
    };
  }

  /** Takes the rows of each split. */
  uneven(sizes: number[]): UnevenClass[] | undefined {
    const { counts } = this.classes;
    if (counts.length <= CLASSES_REPORTED) return undefined;
    const least = new Float64Array(counts.length).fill(1);
    const most = new Float64Array(counts.length);
    for (const [split, size] of sizes.entries()) {
      const rows = this.#tally.rowsIn(split);
      for (let id = 0; size && id < counts.length; id++) {
        least[id] = Math.min(least[id], (rows[id] ?? 0) / size);
        most[id] = Math.max(most[id], (rows[id] ?? 0) / size);
      }
    }
    const ids = Int32Array.from(counts.keys()).sort((a, b) =>
      most[b] - least[b] - (most[a] - least[a]) || a - b
    );
    const named = [...ids.subarray(0, UNEVEN_NAMED)];
    const bySplit = sizes.map((_, split) => {
      const rows = this.#tally.rowsIn(split);
      return named.map((id) => rows[id] ?? 0);
    });
    return named.map((id, i) => ({ name: this.classes.name(id), rows: bySplit.map((rows) => rows[i]) }));
  }

  describe(split: number): { classRows: number[]; missingClasses: { count: number; names: string[] } } {
    const classes = this.classes;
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

export function labelTallyOf(
  { labels, options: { looseKeys }, files }: {
    labels: Labels;
    options: { looseKeys?: boolean };
    files: AuditedFile[];
  },
): LabelTally | undefined {
  const { label, multilabel, labelSeparator, edges } = labels;
  const first = files.find(({ dataset }) => !dataset.isEmpty) ?? files[0];
  const folding = looseKeys ? Folding.loose : Folding.sameKey;
  if (label) {
    const columns = new AuditedColumns("--label", label, folding);
    return new LabelTally(columns, new Classes(columns.readerFor(first), edges));
  }
  if (!multilabel) return undefined;
  const columns = new AuditedColumns("--multilabel", multilabel, folding);
  return new LabelTally(columns, new LabelSets(columns.readerFor(first), labelSeparator));
}
