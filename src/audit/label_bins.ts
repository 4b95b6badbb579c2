// A label that is a measurement has no classes, so its shares are given by quantile.
import { type LabelTally, labelTallyOf } from "../checks/labels.ts";
import type { Context } from "../context.ts";
import { ValueStore } from "../disk/tape.ts";
import { DataError } from "../errors.ts";
import { blocksOf } from "../finding/audited_files.ts";
import { absenceOf, numberIn } from "../formats/cell_kinds.ts";
import { ROW_SLOTS } from "../kernel/kernel.ts";
import { Classes } from "../keys/classes.ts";
import { cutsNear } from "../keys/quantiles.ts";
import { sum } from "../text.ts";
import type { ScanPlan } from "./scan.ts";

const BINS = 5;
const MOST_CLASSES = 20;
const NAMES_JUDGED = 1000;

/** Whole numbers may be the ids of many classes. Those lie close together, or have many rows each. */
function isMeasurement(classes: Classes): boolean {
  const { counts } = classes;
  if (classes.edges || classes.keys.columns.length > 1 || counts.length <= MOST_CLASSES) return false;
  const names = Array.from(counts.subarray(0, NAMES_JUDGED), (_, id) => classes.name(id));
  const numbers = names.filter((name) => !absenceOf(name)).map(numberIn);
  if (numbers.some(Number.isNaN)) return false;
  if (numbers.some((number) => number % 1)) return true;
  return Math.max(...numbers) - Math.min(...numbers) > 2 * counts.length && sum(counts) < 10 * counts.length;
}

/**
 * Takes a tally that has seen every row. For a measurement it reads the label again, notes the edges of the bins in the
 * plan, and returns their tally. A corpus is read only once, and a split that was stratified has its own classes.
 */
export async function binnedIfNumeric(
  tally: LabelTally | undefined,
  plan: ScanPlan,
  context: Context,
): Promise<LabelTally | undefined> {
  const mayBin = plan.options.label && plan.corpus === undefined;
  if (!mayBin || !(tally?.classes instanceof Classes) || !isMeasurement(tally.classes)) return tally;
  using store = new ValueStore(context.tempDir, context.memory / 8);
  const rows = plan.splits.names.map(() => 0);
  try {
    for await (const audited of blocksOf(plan.files)) {
      store.add(tally.numbersOf(audited));
      rows[audited.file.split] += audited.block.rows;
    }
  } catch (error) {
    // A later value is no number, so these are classes after all.
    if (error instanceof DataError) return tally;
    throw error;
  }
  const targets = Array.from({ length: BINS - 1 }, (_, i) => Math.round(store.count * (i + 1) / BINS));
  const { cuts } = await cutsNear(store, targets, context);
  plan.labels.edges = Float64Array.from(new Set(cuts.filter((cut) => cut > store.least && cut < Infinity)));
  const binned = labelTallyOf(plan)!;
  const next = store.reader();
  for (const [split, count] of rows.entries()) {
    for (let done = 0; done < count; done += ROW_SLOTS) {
      binned.seeNumbers(split, next(Math.min(ROW_SLOTS, count - done)));
    }
  }
  return binned;
}
