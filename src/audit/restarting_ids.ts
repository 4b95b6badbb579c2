// Ids that each split counts up anew. The same number then names different things in different splits.
import type { Finding } from "../suspects/suspect.ts";
import { numberAt, shareOfPairs, type Table } from "../suspects/table.ts";

/**
 * `starts` has the number of each split's first row among all. Rows that were drawn from one run of ids would reach about
 * equally far in every split. Where each split numbers its own, they go up without holes, and a smaller split ends sooner.
 */
export function restartsInEachSplit({ kind, fields = [] }: Finding, table: Table, starts: number[]): boolean {
  const [field] = fields;
  if (kind !== "group" || fields.length > 1 || field.kind !== "integer" || starts.length < 2) return false;
  const idAt = (row: number): number => numberAt(field, row);
  const bySplit = Map.groupBy(
    table.all,
    (row) => starts.findLastIndex((start) => start <= table.sample.rows[row].number),
  );
  const ranges = Array.from(bySplit.values(), (rows) => [idAt(rows[0]), idAt(rows.at(-1)!)]);
  const lasts = ranges.map(([, last]) => last);
  return ranges.every(([first, last]) => first <= 1 + 0.02 * last) &&
    Math.min(...lasts) < 0.7 * Math.max(...lasts) &&
    shareOfPairs(table.adjacent, (a, b) => [0, 1].includes(idAt(b) - idAt(a))) > 0.98;
}
