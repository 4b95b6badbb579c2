// Under --per, each value has its own sizes in the written files, and with --time its own order.
import type { Block } from "../../formats/block.ts";
import { ClassTally } from "../../keys/class_tally.ts";
import { Classes } from "../../keys/classes.ts";
import type { KeyReader } from "../../keys/key_reader.ts";
import { formatCount, listSome, quoted, sum } from "../../text.ts";
import { allotter } from "../algorithms/allotment.ts";
import type { Written } from "../definition.ts";
import { Counts } from "../setup/sizes.ts";
import type { TimeFigures } from "./time_order.ts";
import { MOST_PROBLEMS, type Watcher } from "./watcher.ts";

/** What the written splits hold of a value that has these rows in each lot. */
function expectedCounts({ options, splits }: Written<{ time?: string }>, counts: number[]): number[] {
  if (!options.pairs) return counts.slice(0, -1);
  const fold = splits[0] >> 1;
  if (options.time !== undefined) return [sum(counts.slice(0, fold + 1)), counts[fold + 1]];
  return [sum(counts) - counts[fold], counts[fold]];
}

/** Returns a test of whether any number of rows gives a value these counts in the written splits. */
function countsTest(written: Written<{ time?: string }>): (found: number[]) => boolean {
  const { sizes, recorded } = written;
  const allot = allotter(sizes);
  const known = new Map<string, boolean>();
  const weights = sizes instanceof Counts ? undefined : sizes.weights(recorded.rows).map(Number);
  // Where rows are left out, or are in later periods, a value is about this many times as large as it looks.
  const scale = weights ? sum(weights) / sum(expectedCounts(written, weights)) : 1;
  const fits = (found: number[]): boolean => {
    const seen = sum(found);
    const margin = scale === 1 ? 0 : sizes.names.length + 2;
    for (
      let rows = Math.max(seen, Math.floor((seen - margin) * scale));
      rows <= (seen + margin) * scale;
      rows++
    ) {
      if (expectedCounts(written, allot(rows).counts).every((count, i) => count === found[i])) return true;
    }
    return false;
  };
  return (found) => {
    const key = found.join();
    if (!known.has(key)) known.set(key, fits(found));
    return known.get(key)!;
  };
}

/** `figures` must see each block first. */
export function valuesKeepTheirSizes(
  written: Written<{ time?: string }>,
  keys: KeyReader,
  figures: TimeFigures | undefined,
): Watcher {
  const { recorded, splits } = written;
  const values = new Classes(keys);
  const tally = new ClassTally(values);
  const problems: string[] = [];
  /** By value: its latest time in the splits before this one, and in all so far. */
  let before = new Float64Array();
  let latest = before;
  let current = -1;
  const checkOrder = (block: Block, split: number, ids: Int32Array, times: Float64Array): void => {
    if (latest.length < values.counts.length) {
      const grown = new Float64Array(2 * values.counts.length).fill(-Infinity);
      grown.set(latest);
      latest = grown;
    }
    if (split !== current) [current, before] = [split, latest.slice()];
    for (let row = 0; row < block.rows; row++) {
      const id = ids[row];
      if (times[row] > latest[id]) latest[id] = times[row];
      if (id >= before.length || times[row] >= before[id] || problems.length === MOST_PROBLEMS) continue;
      problems.push(
        `${block.locate(row)}: an earlier split has a later row of ${quoted(keys.text(block, row))}`,
      );
    }
  };
  return {
    see(block: Block, split: number): void {
      tally.enter(split);
      const ids = values.count(block);
      if (figures) checkOrder(block, split, ids, figures.values);
    },
    problems(): string[] {
      const table = splits.map((split) => tally.rowsIn(split));
      const fits = countsTest(written);
      for (let id = 0; id < values.counts.length && problems.length < MOST_PROBLEMS; id++) {
        const found = table.map((rows) => rows[id] ?? 0);
        if (fits(found)) continue;
        const held = found.map((rows, i) => `${formatCount(rows)} in ${recorded.splits[splits[i]].name}`);
        problems.push(
          `the rows of ${quoted(values.name(id))} are not in the sizes asked for: ${listSome(held)}`,
        );
      }
      return problems;
    },
  };
}
