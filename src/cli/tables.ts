// Tables and bars. Cells must already be printable.
import type { Instances } from "../formats/dataset.ts";
import { type Classified, classShares } from "../report/class_shares.ts";
import type { Extension } from "../strategies/strategy.ts";
import { formatCount, formatShare, plural, printable, shorten, sum } from "../text.ts";
import type { Channel } from "./terminal.ts";
import { widthOf } from "./width.ts";

export { widthOf };

/** `align` has an "r" for each column that is set to the right. Columns with no text are dropped. */
export function table(rows: string[][], align: string = ""): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach((cell, column) => widths[column] = Math.max(widths[column] ?? 0, widthOf(cell)));
  }
  return rows.map((row) =>
    row.flatMap((cell, column) => {
      const padding = " ".repeat(widths[column] - widthOf(cell));
      return !widths[column] ? [] : align[column] === "r" ? `  ${padding}${cell}` : `  ${cell}${padding}`;
    }).join("").trimEnd()
  );
}

/** Anything above zero shows. */
export function bar(share: number, width: number): string {
  const eighths = Math.max(Math.round(Math.min(share || 0, 1) * width * 8), Number(share > 0));
  return "█".repeat(eighths >> 3) + ["", ..."▏▎▍▌▋▊▉"][eighths & 7];
}

export interface ShownSplit {
  name: string;
  rows: number;
  groups?: number;
  classRows?: number[];
  time?: { from: string; to: string };
}

const MOST_SPLITS = 30;
const MOST_CLASSES = 10;

/** A line for each split with its rows, share and bar, and what `last` says of it. */
export function sizeTable<T extends ShownSplit>(
  splits: T[],
  total: number,
  out: Channel,
  last: (split: T) => string,
): string[] {
  const hasGroups = splits[0].groups !== undefined;
  const most = Math.max(total, 1);
  const rows = splits.slice(0, MOST_SPLITS).map((split) => [
    out.paint("bold", printable(split.name)),
    formatCount(split.rows),
    formatShare(split.rows / most),
    out.paint("cyan", bar(split.rows / most, out.width < 100 ? 10 : 20)),
    hasGroups ? formatCount(split.groups ?? 0) : "",
    printable(last(split)),
  ]);
  const heading = ["split", "rows", "share", "", hasGroups ? "groups" : "", last(splits[0]) && "files"].map((
    text,
  ) => out.paint("dim", text));
  const more = splits.length > MOST_SPLITS
    ? [`  and ${plural(splits.length - MOST_SPLITS, "more split")}`]
    : [];
  return [...table([heading, ...rows], "lrrlr"), ...more];
}

/** Each class's share of each split, in as many tables as the width calls for. */
export function classTable(classified: Classified, out: Channel): string[] {
  const { rows, caption } = classShares(classified, MOST_CLASSES) ?? {};
  if (!rows) return [];
  const names = rows.map(({ name }) => printable(shorten(name, 24)));
  const shown = classified.splits.slice(0, MOST_SPLITS);
  const lines: string[] = [];
  const largest = Math.max(...rows.flatMap(({ shares }) => shares.slice(0, MOST_SPLITS)));
  const across = Math.max(1, Math.floor((out.width - 4 - Math.max(5, ...names.map(widthOf))) / 20));
  for (let first = 0; first < shown.length; first += across) {
    const some = shown.slice(first, first + across);
    const heading = ["class", ...some.map(({ name }) => printable(name))].map((text) =>
      out.paint("dim", text)
    );
    const cell = (share: number): string =>
      `${formatShare(share).padStart(6)} ${out.paint("cyan", bar(share / largest, 10))}`;
    lines.push(
      "",
      ...table([
        heading,
        ...names.map((name, i) => [name, ...rows[i].shares.slice(first, first + some.length).map(cell)]),
      ]),
    );
  }
  if (caption) lines.push(`  ${caption}`);
  return lines;
}

/** The annotated objects of the most frequent classes in each split, and how many classes a split lacks. */
export function instanceTable(
  instances: Instances | undefined,
  splits: { name: string }[],
  out: Channel,
): string[] {
  if (!instances) return [];
  const { names, counts } = instances;
  const classes = names.map((name, i) => ({ name, bySplit: counts.map((ofSplit) => ofSplit[i]) }))
    .filter(({ bySplit }) => sum(bySplit)).sort((a, b) => sum(b.bySplit) - sum(a.bySplit));
  if (!classes.length) return [];
  const rows = classes.slice(0, MOST_CLASSES);
  const others = classes.slice(MOST_CLASSES);
  if (others.length) {
    const bySplit = counts.map((_, split) => sum(others.map(({ bySplit }) => bySplit[split])));
    rows.push({ name: plural(others.length, "other class", "other classes"), bySplit });
    const lacking = counts.map((_, split) => classes.filter(({ bySplit }) => !bySplit[split]).length);
    if (sum(lacking)) rows.push({ name: "classes with none", bySplit: lacking });
  }
  const shown = splits.slice(0, Math.max(1, Math.min(MOST_SPLITS, Math.floor((out.width - 26) / 12))));
  const heading = ["instances", ...shown.map(({ name }) => printable(name))].map((text) =>
    out.paint("dim", text)
  );
  const lines = rows.map(({ name, bySplit }) => [
    printable(shorten(name, 24)),
    ...bySplit.slice(0, shown.length).map(formatCount),
  ]);
  const more = splits.length - shown.length;
  return [
    "",
    ...table([heading, ...lines], `l${"r".repeat(shown.length)}`),
    ...more ? [`  the manifest has ${plural(more, "more split")}`] : [],
  ];
}

export function extensionTable(splits: Extension["splits"] | undefined, out: Channel): string[] {
  if (!splits) return [];
  const heading = ["split", "kept", "added", "no longer there"].map((text) => out.paint("dim", text));
  const rows = splits.slice(0, MOST_SPLITS).map(({ name, kept, added, gone }) => [
    printable(name),
    ...[kept, added, gone].map(formatCount),
  ]);
  return ["", ...table([heading, ...rows], "lrrr")];
}

export function timeTable(splits: ShownSplit[], out: Channel): string[] {
  const rows = splits.slice(0, MOST_SPLITS).flatMap(({ name, time }) =>
    time ? [[name, time.from, time.to].map(printable)] : []
  );
  return rows.length
    ? ["", ...table([["split", "from", "to"].map((text) => out.paint("dim", text)), ...rows])]
    : [];
}
