// From what two splits have in common to the size of a leak, and whether it is tolerated.
import type { ExampleFinder } from "../checks/matching/examples.ts";
import type { LeakCheck, Overlap } from "../checks/matching/leak_check.ts";
import { UsageError } from "../errors.ts";
import { roleOf } from "../strategies/setup/split_roles.ts";
import { quoted } from "../text.ts";
import type { Leak } from "./audit_result.ts";

/** Past this many, leaks are counted but get no examples. */
export const LEAKS_WITH_EXAMPLES = 200;

/** The splits that leaks are measured against. */
export interface Sizing {
  names: string[];
  rows: number[];
  isTolerated(leaked: Leak["leaked"]): boolean;
}

export function parseTolerance(text: string = "0"): Sizing["isTolerated"] {
  if (/^\d+$/.test(text)) return ({ rows }) => rows <= Number(text);
  const limit = /^[\d.]+%$/.test(text)
    ? Number(`${text.slice(0, -1)}e-2`)
    : /^[\d.][\d.e-]+$/.test(text)
    ? Number(text)
    : NaN;
  if (limit <= 1) return ({ share }) => share <= limit;
  throw new UsageError(
    `--max-leak ${quoted(text)} is neither a number of rows nor a share`,
    "write it like 25, 0.1% or 0.001",
  );
}

/** It has examples only if there is a finder for them. */
export function leakOf(check: LeakCheck, overlap: Overlap, sizing: Sizing, examples?: ExampleFinder): Leak {
  const { splits, distinct, rows, similarities, itemColumns, trainsOnFuture, gap, contained } = overlap;
  const { names, rows: sizes, isTolerated } = sizing;
  const smaller = sizes[splits[0]] < sizes[splits[1]] ? 0 : 1;
  const scored = trainsOnFuture
    ? splits.findIndex((split) => roleOf(names[split]) === "evaluation")
    : contained === undefined
    ? smaller
    : splits.indexOf(contained);
  // One period can lie in a hole of the other.
  const side = rows[scored] ? scored : 1 - scored;
  const split = splits[side];
  const leakedOf = (rows: [number, number]): Leak["leaked"] => ({
    split: names[split],
    rows: rows[side],
    share: rows[side] / sizes[split],
  });
  const leaked = leakedOf(rows);
  const higher = overlap.higher?.map((level) => ({
    ...level,
    leaked: leakedOf(level.rows),
    examples: examples?.placesOf({ splits, ...level }, check) ?? [],
    similarities: examples && level.similarities,
  }));
  return {
    kind: check.kind,
    columns: check.columns,
    splits: [names[splits[0]], names[splits[1]]],
    distinct,
    rows,
    leaked,
    trainsOnFuture,
    gap,
    tolerated: isTolerated(leaked),
    examples: examples?.placesOf(overlap, check) ?? [],
    similarities: examples && similarities,
    ...examples && itemColumns && { itemColumns },
    ...higher && { higher },
  };
}
