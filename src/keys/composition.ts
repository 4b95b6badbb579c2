import type { Context } from "../context.ts";
import type { Tape } from "../disk/tape.ts";
import { ROW_SLOTS } from "../kernel/kernel.ts";
import type { Grouping } from "./grouping.ts";
import { KeyTable } from "./key_table.ts";

/** Which classes each group holds: entries `starts[g]` to `starts[g + 1]` of `classes` and `counts`. */
export interface Composition {
  starts: Int32Array;
  classes: Int32Array;
  counts: Float64Array;
}

/** Up to this many pairs of group and class are counted in a plain grid, which misses the cache least. */
const LARGEST_GRID: number = 2 ** 22;

/** Calls `visit` with some rows at a time: the group and the class of each, side by side. */
async function forEachBatch(
  grouping: Pick<Grouping, "reader">,
  classOfRows: Tape<Int32Array>,
  context: Context,
  visit: (pairs: Int32Array, rows: number) => void,
): Promise<void> {
  const nextGroups = grouping.reader();
  const pairs = new Int32Array(2 * ROW_SLOTS);
  for (const page of classOfRows.pages()) {
    for (let first = 0; first < page.length; first += ROW_SLOTS) {
      const rows = Math.min(ROW_SLOTS, page.length - first);
      const groups = nextGroups(rows);
      for (let row = 0; row < rows; row++) {
        pairs[2 * row] = groups[row];
        pairs[2 * row + 1] = page[first + row];
      }
      visit(pairs, rows);
    }
    await context.checkpoint();
  }
}

/** The number of classes and of rows. */
function extentOf(classOfRows: Tape<Int32Array>): { classes: number; rows: number } {
  let last = 0;
  let rows = 0;
  for (const page of classOfRows.pages()) {
    for (let row = 0; row < page.length; row++) if (page[row] > last) last = page[row];
    rows += page.length;
  }
  return { classes: last + 1, rows };
}

/** Counts the distinct pairs of group and class. Either way, they enter the table in order of appearance. */
async function countPairs(
  grouping: Pick<Grouping, "reader">,
  groups: number,
  classOfRows: Tape<Int32Array>,
  context: Context,
): Promise<KeyTable> {
  const table = new KeyTable();
  const ids = new Int32Array(ROW_SLOTS);
  const { classes, rows } = extentOf(classOfRows);
  if (groups * classes > LARGEST_GRID || rows >= 2 ** 32) {
    await forEachBatch(grouping, classOfRows, context, (pairs, rows) => table.add(pairs, rows, ids));
    return table;
  }
  const grid = new Uint32Array(groups * classes);
  await forEachBatch(grouping, classOfRows, context, (pairs, rows) => {
    let fresh = 0;
    for (let row = 0; row < rows; row++) {
      const group = pairs[2 * row];
      const id = pairs[2 * row + 1];
      pairs[2 * fresh] = group;
      pairs[2 * fresh + 1] = id;
      fresh += Number(grid[group * classes + id]++ === 0);
    }
    table.add(pairs, fresh, ids);
  });
  table.forEach((group, id, pair) => table.counts[pair] = grid[group * classes + id]);
  return table;
}

export async function compose(
  grouping: Pick<Grouping, "reader">,
  groups: number,
  classOfRows: Tape<Int32Array>,
  context: Context,
): Promise<Composition> {
  const pairs = await countPairs(grouping, groups, classOfRows, context);
  const starts = new Int32Array(groups + 1);
  pairs.forEach((group) => starts[group + 1]++);
  for (let group = 0; group < groups; group++) starts[group + 1] += starts[group];
  const classes = new Int32Array(pairs.size);
  const counts = new Float64Array(pairs.size);
  const next = starts.slice();
  pairs.forEach((group, id, pair) => {
    classes[next[group]] = id;
    counts[next[group]++] = pairs.counts[pair];
  });
  return { starts, classes, counts };
}
