// No row of the written files is a copy of another.
import { CopySearch, type Likeness } from "../../keys/copies/copy_search.ts";
import type { Written } from "../definition.ts";
import { MOST_PROBLEMS } from "../guarantees/watcher.ts";
import { Places } from "./places.ts";

type Pair = [copy: number, original: number];

/** The earliest few, with the rows numbered through all the splits. */
async function findCopies(written: Written<unknown>, likeness: Likeness): Promise<Pair[]> {
  using search = new CopySearch(likeness, false, written.context);
  let pairs: Pair[] = [];
  for await (const { block } of written.pass()) await search.add(block);
  await search.forEachCopy((copy, original) => {
    if (pairs.length === MOST_PROBLEMS && copy > pairs.at(-1)![0]) return;
    pairs = [...pairs, [copy, original] as Pair].sort(([a], [b]) => a - b).slice(0, MOST_PROBLEMS);
  });
  return pairs;
}

export async function noRowIsACopy(written: Written<unknown>, likeness: Likeness): Promise<string[]> {
  const pairs = await findCopies(written, likeness);
  if (!pairs.length) return [];
  const places = new Places(pairs.flat());
  let firstRow = 0;
  for await (const { block } of written.pass()) {
    places.see(block, firstRow);
    firstRow += block.rows;
  }
  return pairs.map(([copy, original]) => `${places.of(copy)}: this row is a copy of ${places.of(original)}`);
}
