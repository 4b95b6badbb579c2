// From what a strategy has found about its lots to what a manifest says about the splits.
import { sum } from "../../text.ts";
import type { Recorded, SplitFigures } from "../definition.ts";
import { lotsBySplit, type Routes } from "../setup/routes.ts";
import type { Findings } from "../strategy.ts";
import type { LotCounts } from "./lot_counts.ts";

export type Figures = Recorded & Pick<Findings, "timeFormat">;

function describeSplit(lots: number[], findings: Findings): Omit<SplitFigures, "name" | "rows"> {
  const facts = lots.map((lot) => findings.lots?.[lot] ?? {});
  const times = facts.flatMap((lot) => lot.times ?? []).sort((a, b) => a - b);
  return {
    groups: facts[0]?.groups === undefined ? undefined : sum(facts.map((lot) => lot.groups!)),
    classRows: findings.summary?.classes?.names.map((_, i) => sum(facts.map((lot) => lot.classes![i]))),
    time: times.length
      ? { from: findings.showTime!(times[0]), to: findings.showTime!(times.at(-1)!) }
      : undefined,
  };
}

export function figuresOf(findings: Findings, routes: Routes, counts: LotCounts): Figures {
  const rows = counts.bySplit;
  return {
    rows: counts.total,
    unassigned: counts.leftOut,
    timeFormat: findings.timeFormat,
    ...findings.summary,
    splits: lotsBySplit(routes).map((lots, split) => ({
      name: routes.names[split],
      rows: rows[split],
      ...describeSplit(lots, findings),
    })),
  };
}
