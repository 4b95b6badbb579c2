// Makes a strategy ready to assign.
import type { Context } from "../../context.ts";
import type { StrategyOptions } from "../list.ts";
import { routesOf } from "../setup/options.ts";
import type { Routes } from "../setup/routes.ts";
import type { Pass, Planner, Rule, Strategy } from "../strategy.ts";
import { LotRing } from "./lot_ring.ts";

/** A rule that has no more to learn. */
export interface Assigner extends Pick<Rule, "lotsOf" | "findings"> {
  routes: Routes;
  /** The rows of each share, where they are known beforehand. */
  planned?: number[];
}

/**
 * Collects and plans. Returns the rows of each share, unless the strategy plans nothing. One that only needs the
 * number of rows makes no pass if that is `known`.
 */
export async function planAfter(planner: Planner, pass: Pass, known?: number): Promise<number[] | undefined> {
  if (known !== undefined && !planner.collect) return await planner.plan?.(known);
  while (planner.plan) {
    let rows = 0;
    for await (const block of pass()) {
      await planner.collect?.(block);
      rows += block.rows;
    }
    const planned = await planner.plan(rows);
    if (planned) return planned;
  }
}

export async function prepare(
  strategy: Strategy,
  pass: Pass,
  options: StrategyOptions,
  context: Context,
): Promise<Assigner> {
  if ("lotsOf" in strategy) {
    await strategy.lookAhead?.(pass);
    return { ...strategy, routes: routesOf(options) };
  }
  const planned = await planAfter(strategy, pass);
  const rows = planned?.reduce((total, count) => total + count) ?? Infinity;
  const ring = new LotRing((stretch) => strategy.assign(stretch), rows, context);
  return {
    routes: routesOf(options, strategy.lots?.()),
    planned,
    lotsOf(block): Uint16Array {
      const lots = ring.lotsOf(block);
      strategy.see?.(block, lots);
      return lots;
    },
    findings: () => strategy.findings?.() ?? {},
  };
}
