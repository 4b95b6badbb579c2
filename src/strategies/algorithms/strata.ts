// What the strategies that stratify have in common: finding the classes, and reporting on them.
import type { Context, Notice } from "../../context.ts";
import { idTape, type Tape, ValueStore } from "../../disk/tape.ts";
import type { Block } from "../../formats/block.ts";
import { ROW_SLOTS } from "../../kernel/kernel.ts";
import { type ClassCounter, Classes, NOT_NUMERIC } from "../../keys/classes.ts";
import type { KeyReader } from "../../keys/key_reader.ts";
import { cutsNear } from "../../keys/quantiles.ts";
import { formatCount, plural, quoted, sum } from "../../text.ts";
import { lotsWithShare } from "../setup/sizes.ts";
import type { Findings } from "../strategy.ts";

export const CLASSES_REPORTED = 20;
const EXAMPLES_NAMED = 5;

export interface Strata {
  keys: KeyReader;
  /** The number of quantile bins, for a numeric column. */
  bins?: number;
}

/** Collects the class of every row. Bins are known only at the end, and equal values always share one. */
export class ClassSurvey implements Disposable {
  readonly classOfRows: Tape<Int32Array>;
  readonly #strata: Strata;
  readonly #context: Context;
  readonly #classes: Classes;
  readonly #values?: ValueStore;

  constructor(strata: Strata, context: Context) {
    this.classOfRows = idTape(context.tempDir);
    this.#strata = strata;
    this.#context = context;
    this.#classes = new Classes(strata.keys);
    if (strata.bins) this.#values = new ValueStore(context.tempDir);
  }

  collect(block: Block): void {
    if (this.#values) this.#values.add(this.#strata.keys.numbers(block, NOT_NUMERIC));
    else this.classOfRows.append(this.#classes.count(block));
  }

  /** Call it after the last block. */
  async settle(): Promise<Classes> {
    const { keys, bins = 0 } = this.#strata;
    const store = this.#values;
    if (!store) return this.#classes;
    const targets = Array.from({ length: bins - 1 }, (_, i) => Math.round(store.count * (i + 1) / bins));
    const { cuts } = await cutsNear(store, targets, this.#context);
    const edges = new Set(cuts.filter((cut) => cut > store.least && cut < Infinity));
    const classes = new Classes(keys, Float64Array.from(edges));
    for (const page of store.pages()) {
      for (let first = 0; first < page.length; first += ROW_SLOTS) {
        this.classOfRows.append(classes.countValues(page.subarray(first, first + ROW_SLOTS)));
      }
      await this.#context.checkpoint();
    }
    return classes;
  }

  [Symbol.dispose](): void {
    this.classOfRows[Symbol.dispose]();
    this.#values?.[Symbol.dispose]();
  }
}

/** The figures of the largest classes. `cells` has the rows of each class in each lot, class by class. */
export function describeClasses(classes: ClassCounter, cells: Float64Array, lots: number): Findings {
  const shown = classes.largest(CLASSES_REPORTED);
  const names = shown.map((id) => classes.name(id));
  return {
    lots: Array.from({ length: lots }, (_, lot) => ({ classes: shown.map((id) => cells[id * lots + lot]) })),
    summary: { classes: { count: cells.length / lots, names, edges: classes.edges && [...classes.edges] } },
  };
}

/** Says which split lacks which classes. */
export function absenceNotices(
  classes: ClassCounter,
  cells: Float64Array,
  weights: bigint[],
  names: readonly string[],
  [one, many]: [string, string],
  hint?: string,
): Notice[] {
  const lots = weights.length;
  const isRare = new Uint8Array(cells.length / lots);
  const lacks: string[] = [];
  for (const lot of lotsWithShare(weights.slice(0, -1))) {
    const examples: string[] = [];
    let missing = 0;
    for (let id = 0; id < isRare.length; id++) {
      if (cells[id * lots + lot]) continue;
      isRare[id] = 1;
      missing++;
      if (missing <= EXAMPLES_NAMED) examples.push(quoted(classes.name(id)));
    }
    const more = missing > EXAMPLES_NAMED ? ` and ${formatCount(missing - EXAMPLES_NAMED)} more` : "";
    if (missing) lacks.push(`${names[lot]} lacks ${examples.join(", ")}${more}`);
  }
  if (!lacks.length) return [];
  const shown = lacks.slice(0, EXAMPLES_NAMED).join("; ") + (lacks.length > EXAMPLES_NAMED ? "; …" : "");
  return [{
    level: "warning",
    message: `${plural(sum(isRare), one, many)} too rare to be in every split: ${shown}`,
    hint,
  }];
}

/** `hint` says what to do about classes that a split lacks. */
export function describeStrata(
  classes: Classes,
  cells: Float64Array,
  weights: bigint[],
  names: readonly string[],
  hint?: string,
): Findings {
  const { counts, keys } = classes;
  const rows = sum(counts);
  const notices = absenceNotices(classes, cells, weights, names, ["class is", "classes are"], hint);
  if (rows >= 20 && counts.length > rows / 2) {
    notices.unshift({
      level: "warning",
      message:
        `${keys.label} is nearly unique (${plural(counts.length, "class", "classes")} in ${
          plural(rows, "row")
        }), ` +
        "so stratifying does little",
      hint: "for a numeric column, add --bins 10 to stratify by quantile",
    });
  }
  return { ...describeClasses(classes, cells, weights.length), notices };
}
