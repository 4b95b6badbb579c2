// What a split within each value of a key has to say.
import type { Notice } from "../../context.ts";
import type { OddRowCounter } from "../../formats/block.ts";
import type { KeyReader } from "../../keys/key_reader.ts";
import { formatCount, plural, sum } from "../../text.ts";
import { type Allotment, allotter } from "../algorithms/allotment.ts";
import { emptyKeyNotices, offTargetNotices } from "./notices.ts";
import { apportion, Counts, type Sizes } from "../setup/sizes.ts";
import { timeOrderNotices } from "../setup/split_roles.ts";
import { type Findings, joinFindings } from "../strategy.ts";

interface ValueCounts {
  reader: KeyReader;
  /** The rows of each. */
  sizes: Float64Array;
  /** The rows whose key is empty. */
  empty: OddRowCounter;
}

/** Values of one size all round the same way, so their small misses add up. */
function roundingNotices(
  rowsOfValues: Float64Array,
  sizes: Sizes,
  allot: (rows: number) => Allotment,
): Notice[] {
  const rows = sum(rowsOfValues);
  const wanted = apportion(rows, sizes.weights(rows));
  const got = wanted.map(() => 0);
  for (const size of rowsOfValues) allot(size).counts.forEach((count, lot) => got[lot] += count);
  return offTargetNotices(sizes.names, got, wanted, "the rows of each value are rounded on their own");
}

/** `ofTimes` is given if the rows were put in order of time. */
export function findingsOfValues(values: ValueCounts, sizes: Sizes, ofTimes: Findings | undefined): Findings {
  const { names, rest = 0 } = sizes;
  const allot = allotter(sizes);
  const count = values.sizes.length;
  const short = values.sizes.reduce((total, rows) => total + Number(allot(rows).isShort), 0);
  const notices: Notice[] = [];
  if (short) {
    const subject = `${formatCount(short)} of ${plural(count, "value")} of ${values.reader.label}`;
    notices.push({
      level: "warning",
      message: `${subject} ${short === 1 ? "has" : "have"} too few rows for these sizes`,
      hint: `the first row of each goes to ${names[rest]}, and the others fill the splits from ${
        names.at(-1)
      } backward`,
    });
  }
  if (!(sizes instanceof Counts)) notices.push(...roundingNotices(values.sizes, sizes, allot));
  notices.push(...emptyKeyNotices(values.reader, values.empty, "so these rows are shared out as one value"));
  if (ofTimes) notices.push(...timeOrderNotices(names));
  const ofValues = { summary: { values: { count, short } }, notices };
  return ofTimes ? joinFindings(ofTimes, ofValues) : ofValues;
}
