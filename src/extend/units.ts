// Gives each of today's rows a unit: the earlier split that it belongs to, or a new group that is free to go anywhere.
// With n splits, units 0 to n - 1 are those splits, unit n is the rows that would join two, and the rest are new groups
// in order of appearance. Where no flag makes groups, all new rows are one unit.
import type { Context } from "../context.ts";
import type { Tape } from "../disk/tape.ts";
import { ROW_SLOTS } from "../kernel/kernel.ts";
import { homeOf, homesOf, joinHomes, KEPT, lotOf, NO_HOME, SEVERAL_HOMES } from "./homes.ts";
import type { RowMatching } from "./row_matching.ts";
import type { TiedRows, Ties } from "./ties.ts";

export interface Units {
  /** The rows of each unit. */
  sizes: Float64Array;
  /** For each split: the rows that it had before too, and the groups that belong to it. */
  kept: number[];
  groups: number[];
}

export interface Recognised {
  rows: number;
  splits: number;
  matching: RowMatching;
  /** Absent where no flag makes groups. */
  grouped?: { ties: Ties; groups: number };
}

type Stretch = TiedRows & { matches: Uint16Array };

async function* stretchesOf(
  { rows, matching, grouped }: Recognised,
  context: Context,
): AsyncGenerator<Stretch> {
  const nextMatches = matching.reader();
  const nextTied = grouped?.ties.reader();
  const alone = { groups: new Int32Array(ROW_SLOTS), homes: new Uint16Array(ROW_SLOTS) };
  for (let first = 0; first < rows; first += ROW_SLOTS) {
    const matches = nextMatches(Math.min(ROW_SLOTS, rows - first));
    if (!nextTied) homesOf(matches, alone.homes);
    yield { matches, ...nextTied?.(matches) ?? alone };
    await context.checkpoint();
  }
}

/** By group, and then by home: how many rows have it. A kept row outweighs all that are not. */
async function countVotes(
  recognised: Recognised,
  isContested: (group: number) => boolean,
  context: Context,
): Promise<Map<number, Map<number, number>>> {
  const votes = new Map<number, Map<number, number>>();
  for await (const { groups, homes, matches } of stretchesOf(recognised, context)) {
    matches.forEach((match, row) => {
      const home = homes[row];
      if (home === NO_HOME || home === SEVERAL_HOMES || !isContested(groups[row])) return;
      if (!votes.has(groups[row])) votes.set(groups[row], new Map());
      const ofGroup = votes.get(groups[row])!;
      ofGroup.set(home, (ofGroup.get(home) ?? 0) + (match & KEPT ? recognised.rows : 1));
    });
  }
  return votes;
}

function joinRowHomes(homeOfGroups: Uint16Array, { groups, homes, matches }: Stretch): void {
  for (let row = 0; row < matches.length; row++) {
    if (homes[row] === SEVERAL_HOMES) continue;
    homeOfGroups[groups[row]] = joinHomes(homeOfGroups[groups[row]], homes[row]);
  }
}

/** Each group gets the home that most of its rows have. One that was divided before keeps several. */
async function homesOfGroups(recognised: Recognised, context: Context): Promise<Uint16Array> {
  if (!recognised.grouped) return Uint16Array.of(SEVERAL_HOMES);
  const { ties, groups } = recognised.grouped;
  const homeOfGroups = new Uint16Array(groups);
  for await (const stretch of stretchesOf(recognised, context)) joinRowHomes(homeOfGroups, stretch);
  if (!homeOfGroups.includes(SEVERAL_HOMES)) return homeOfGroups;
  const isContested = (group: number): boolean =>
    homeOfGroups[group] === SEVERAL_HOMES && !ties.wasDivided(group);
  for (const [group, votes] of await countVotes(recognised, isContested, context)) {
    const [[winner]] = [...votes].sort((a, b) => b[1] - a[1] || a[0] - b[0]);
    homeOfGroups[group] = winner;
  }
  return homeOfGroups;
}

/** Appends the unit of each row to `unitOfRows`. */
export async function findUnits(
  recognised: Recognised,
  unitOfRows: Tape<Int32Array>,
  context: Context,
): Promise<Units> {
  const { splits } = recognised;
  const homeOfGroups = await homesOfGroups(recognised, context);
  const joining = splits;
  /** 0 until a group has a unit. */
  const unitOfNewGroups = new Int32Array(homeOfGroups.length);
  const sizes = new Float64Array(splits + 1 + homeOfGroups.length);
  const kept = new Float64Array(splits + 1);
  const units = new Int32Array(ROW_SLOTS);
  let count = splits + 1;
  function unitOf(home: number, group: number): number {
    const ofGroup = homeOfGroups[group];
    const agreed = ofGroup === SEVERAL_HOMES ? home : joinHomes(home, ofGroup);
    if (agreed === SEVERAL_HOMES) return joining;
    if (agreed !== NO_HOME) return lotOf(agreed);
    if (!unitOfNewGroups[group]) unitOfNewGroups[group] = count++;
    return unitOfNewGroups[group];
  }
  function take({ groups, homes, matches }: Stretch): void {
    for (let row = 0; row < matches.length; row++) {
      const unit = unitOf(homes[row], groups[row]);
      units[row] = unit;
      sizes[unit]++;
      if (matches[row] & KEPT) kept[unit]++;
    }
    unitOfRows.append(units.subarray(0, matches.length));
  }
  for await (const stretch of stretchesOf(recognised, context)) take(stretch);
  const groupsByHome = new Float64Array(SEVERAL_HOMES + 1);
  for (const home of homeOfGroups) groupsByHome[home]++;
  return {
    sizes: sizes.subarray(0, count),
    kept: [...kept.subarray(0, splits)],
    groups: [...groupsByHome.subarray(homeOf(0), homeOf(splits))],
  };
}
