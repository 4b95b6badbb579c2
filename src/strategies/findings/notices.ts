// Warnings that more than one strategy gives.
import type { Notice } from "../../context.ts";
import type { OddRowCounter } from "../../formats/block.ts";
import type { KeyReader } from "../../keys/key_reader.ts";
import { quotedFlag } from "../../shell.ts";
import { formatCount, plural, sum } from "../../text.ts";

export function emptyKeyNotices(
  keys: KeyReader,
  empty: OddRowCounter,
  consequence: string = "so these rows stay together in one split",
): Notice[] {
  if (!empty.count) return [];
  return [{
    level: "warning",
    message: `${plural(empty.count, "row has", "rows have")} an empty ${keys.label} (first: ${empty.where})`,
    hint: `empty counts as one key, ${consequence}`,
  }];
}

/** For a key that no two rows share. */
export function distinctKeyNotice({ label, columns }: KeyReader): Notice {
  const [{ name, derived }] = columns;
  const column = columns.length > 1 || derived ? "COL" : name;
  return {
    level: "warning",
    message: `no two rows have the same ${label}, so --group protects nothing`,
    hint: `if a group is named by part of a value, take that part: ${
      quotedFlag("--extract", `key=${column}:REGEX`)
    } --group key`,
  };
}

/** Warns if a split misses its size by more than a hundredth of all rows, or a tenth of its own. `got` includes `inGaps`. */
export function offTargetNotices(
  names: readonly string[],
  got: number[],
  wanted: number[],
  cause: string,
  inGaps: number[] = [],
): Notice[] {
  const limit = (lot: number): number => Math.max(1, Math.min(sum(wanted) / 100, wanted[lot] / 10));
  const lot = names.findIndex((_, i) => Math.abs(got[i] - wanted[i]) > limit(i));
  if (lot < 0) return [];
  const inGap = inGaps[lot] ?? 0;
  const rows = plural(got[lot] - inGap, "row") + (inGap ? ` and its gap ${formatCount(inGap)},` : "");
  const message = `${names[lot]} has ${rows} instead of ${formatCount(wanted[lot])}${
    inGap ? " in all" : ""
  }: ${cause}`;
  return [{ level: "warning", message }];
}
