// No group is in two splits, and each split has as many groups as the manifest says.
import type { Block } from "../../formats/block.ts";
import { ROW_SLOTS } from "../../kernel/kernel.ts";
import type { Grouping } from "../../keys/grouping.ts";
import type { Written } from "../definition.ts";
import { compareFigure, MOST_PROBLEMS, type Watcher } from "./watcher.ts";

/** The rows of one split, numbered through all the splits, whose group an earlier split has too. */
interface Strays {
  groups: number;
  rows: number[];
}

function findStrays(
  next: (rows: number) => Int32Array,
  firstRow: number,
  rows: number,
  known: number,
): Strays {
  const strays: Strays = { groups: 0, rows: [] };
  for (let done = 0; done < rows; done += ROW_SLOTS) {
    const ids = next(Math.min(ROW_SLOTS, rows - done));
    for (let i = 0; i < ids.length; i++) {
      // Groups are numbered as they appear, so those below `known` were first seen in an earlier split.
      if (ids[i] >= known) strays.groups = Math.max(strays.groups, ids[i] - known + 1);
      else if (strays.rows.length < MOST_PROBLEMS) strays.rows.push(firstRow + done + i);
    }
  }
  return strays;
}

async function describeStrays(
  written: Written<unknown>,
  grouping: Grouping,
  rows: number[],
): Promise<string[]> {
  const problems: string[] = [];
  let firstRow = 0;
  for await (const { block, split } of written.pass()) {
    for (const row of rows.map((row) => row - firstRow).filter((row) => row >= 0 && row < block.rows)) {
      const { name } = written.recorded.splits[split];
      problems.push(
        `${block.locate(row)}: ${grouping.describe(block, row)} is in ${name} and in an earlier split`,
      );
    }
    if (problems.length === rows.length) break;
    firstRow += block.rows;
  }
  return problems;
}

/** Without `areCounted`, the manifest need not say how many groups each split has. */
export function groupsStayWhole(
  written: Written<unknown>,
  grouping: Grouping,
  areCounted: boolean = true,
): Watcher {
  const rowsIn = new Map(written.splits.map((split) => [split, 0]));
  return {
    async see(block: Block, split: number): Promise<void> {
      rowsIn.set(split, rowsIn.get(split)! + block.rows);
      await grouping.add(block);
    },
    async problems(): Promise<string[]> {
      await grouping.settle();
      const next = grouping.reader();
      const strayRows: number[] = [];
      const miscounts: string[] = [];
      let firstRow = 0;
      let known = 0;
      for (const [split, rows] of rowsIn) {
        const strays = findStrays(next, firstRow, rows, known);
        const { name, groups } = written.recorded.splits[split];
        strayRows.push(...strays.rows);
        miscounts.push(...compareFigure(`the groups of ${name}`, groups, strays.groups));
        firstRow += rows;
        known += strays.groups;
      }
      if (!strayRows.length) return areCounted ? miscounts : [];
      return await describeStrays(written, grouping, strayRows.slice(0, MOST_PROBLEMS));
    },
  };
}
