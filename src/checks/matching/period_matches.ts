// The rows that overlapping periods make leaks.
import type { Tape } from "../../disk/tape.ts";
import type { GoBack } from "../../keys/durations.ts";
import type { Period } from "../../keys/periods.ts";
import { roleOf, Stage, stageOf } from "../../strategies/setup/split_roles.ts";
import type { AuditedSplits, Overlap } from "./leak_check.ts";
import type { Listing } from "./listing.ts";

/** The times of a split that leak, both ends included, and the row of another split that shows it. */
interface LeakingTimes {
  from: number;
  to: number;
  otherSplit: number;
  otherRow: number;
}

/** `times` has those of every row, split after split. */
function forEachTime(
  times: Tape<Float64Array>,
  periods: Period[],
  visit: (split: number, row: number, time: number) => void,
): void {
  let split = 0;
  let row = 0;
  for (const page of times.pages()) {
    for (let i = 0; i < page.length; i++, row++) {
      for (; row === periods[split].rows; split++) row = 0;
      visit(split, row, page[i]);
    }
  }
}

/** A benchmark's name counts as a test split's. It returns nothing where the names do not tell. */
export function isLaterByName(split: number, other: number, names: string[]): boolean | undefined {
  const [own, theirs] = [split, other].map((one) => stageOf(names[one]));
  const hasTraining = own === Stage.training || theirs === Stage.training;
  if (own === theirs || (!hasTraining && Number.isNaN(own + theirs))) return undefined;
  return theirs === Stage.training || own > theirs;
}

/** By their names and, where those do not tell, by their periods. */
export function comesLater(split: number, other: number, periods: Period[], names: string[]): boolean {
  return isLaterByName(split, other, names) ??
    (periods[split].least - periods[other].least || periods[split].most - periods[other].most) > 0;
}

/** A period with the gap that other splits must keep on both sides of it. No time is later than `latest`. */
export function widened(period: Period, goBack: GoBack, latest: number): Period {
  if (!period.rows) return period;
  // Months differ in length, so the end is sought as the last time from which going back reaches the period.
  let most = goBack(latest) <= period.most ? latest : period.most;
  let beyond = latest;
  for (let middle = (most + beyond) / 2; most < middle && middle < beyond; middle = (most + beyond) / 2) {
    if (goBack(middle) <= period.most) most = middle;
    else beyond = middle;
  }
  return { ...period, least: goBack(period.least), most };
}

/** The rows that are too late, or those that are too early in a split that should be the later. */
function timesToRemove(
  split: number,
  other: number,
  periods: Period[],
  names: string[],
  reaches: Period[],
): LeakingTimes | undefined {
  const own = periods[split];
  const { rows, least, most, leastRow, mostRow } = reaches[other];
  const roles = [roleOf(names[split]), roleOf(names[other])];
  const isOrderChecked = roles.includes("training") && roles.includes("evaluation");
  if (!rows || (!isOrderChecked && (own.least > most || least > own.most))) return undefined;
  return comesLater(split, other, periods, names)
    ? { from: -Infinity, to: most, otherSplit: other, otherRow: mostRow }
    : { from: least, to: Infinity, otherSplit: other, otherRow: leastRow };
}

/** The rows that an overlap counts. */
function rangeCounted(
  split: number,
  overlap: Overlap,
  periods: Period[],
  names: string[],
  reaches: Period[],
): LeakingTimes {
  const other = overlap.splits[0] === split ? overlap.splits[1] : overlap.splits[0];
  const { least, most, leastRow, mostRow } = reaches[other];
  const otherRow = periods[split].least <= periods[other].least ? leastRow : mostRow;
  if (!overlap.trainsOnFuture) return { from: least, to: most, otherSplit: other, otherRow };
  return roleOf(names[split]) === "training"
    ? { from: least, to: Infinity, otherSplit: other, otherRow: leastRow }
    : { from: -Infinity, to: Infinity, otherSplit: other, otherRow: mostRow };
}

/** `reaches` are the periods with any gap around them. */
export function listPeriodMatches(
  times: Tape<Float64Array>,
  { periods, overlaps, reaches }: { periods: Period[]; overlaps: Overlap[]; reaches: Period[] },
  { names }: AuditedSplits,
  listing: Listing,
): void {
  const rangesOf = (split: number): LeakingTimes[] =>
    listing.isForRemoval
      ? names.flatMap((_, other) =>
        listing.wants(split, other) && timesToRemove(split, other, periods, names, reaches) || []
      )
      : overlaps.filter(({ splits }) => splits.includes(split))
        .map((overlap) => rangeCounted(split, overlap, periods, names, reaches))
        .filter(({ otherSplit }) => listing.wants(split, otherSplit));
  const ranges = names.map((_, split) => rangesOf(split));
  forEachTime(times, periods, (split, row, time) => {
    for (const { from, to, otherSplit, otherRow } of ranges[split]) {
      if (time >= from && time <= to) listing.add(split, row, otherSplit, otherRow);
    }
  });
}
