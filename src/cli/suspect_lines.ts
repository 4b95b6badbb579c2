// Columns and suspects, for the terminal.
import type { Inspection } from "../mod.ts";
import {
  describeSuspect,
  headedSuggestions,
  inspectionVerdict,
  kindProposals,
  labelLine,
  profileCells,
  remediesOf,
  suspectTitle,
} from "../report/suspect_wording.ts";
import type { SampleRows } from "../suspects/suspect.ts";
import { formatCount, printable, shorten, sum } from "../text.ts";
import { table, widthOf } from "./tables.ts";
import type { Channel } from "./terminal.ts";

/** Breaks a sentence at spaces, so that it fits after an indent. */
export function wrapped(text: string, indent: number, out: Channel): string[] {
  const lines = [""];
  for (const word of printable(text).split(" ")) {
    const longer = `${lines.at(-1)} ${word}`.trimStart();
    if (lines.at(-1) && indent + widthOf(longer) > Math.min(out.width, 110)) lines.push(word);
    else lines[lines.length - 1] = longer;
  }
  return lines.map((line) => " ".repeat(indent) + line);
}

export function columnLines({ profiles }: Inspection, out: Channel): string[] {
  if (!profiles.length) return [];
  const heading = ["column", "kind", "distinct", "empty"].map((text) => out.paint("dim", text));
  const rows = profiles.map((profile) => profileCells(profile).map((cell) => printable(shorten(cell, 40))));
  const proposals = kindProposals(profiles).map(([purpose, flags]) =>
    `  ${printable(purpose)} ${out.paint("cyan", printable(flags))}`
  );
  return [
    "",
    ...table([heading, ...rows], "llrr"),
    ...proposals.length ? ["", ...proposals] : [],
  ];
}

/** The cells share the width that there is. */
function rowLines({ columns, rows }: SampleRows, out: Channel): string[] {
  const all = [["row", ...columns], ...rows.map(({ row, cells }) => [formatCount(row), ...cells])]
    .map((cells) => cells.map((cell) => printable(cell)));
  const widths = all[0].map((_, column) => Math.max(...all.map((cells) => widthOf(cells[column]))));
  const widthUpTo = (most: number): number => 6 + sum(widths.map((width) => Math.min(width, most) + 2));
  let most = Math.min(out.width, 110);
  while (most > 8 && widthUpTo(most) > Math.min(out.width, 110)) most--;
  const [heading, ...body] = all.map((cells) => cells.map((cell) => shorten(cell, most)));
  return table([heading.map((name) => out.paint("dim", name)), ...body]).map((line) => `    ${line}`);
}

export function suspectLines(inspection: Inspection, out: Channel): string[] {
  const { suspects, columnsNotSearched } = inspection;
  const label = labelLine(inspection);
  const details = suspects.flatMap((suspect) => [
    "",
    `  ${out.paint("bold", printable(suspectTitle(suspect)))}`,
    ...wrapped(describeSuspect(suspect), 4, out),
    ...suspect.sampleRows ? rowLines(suspect.sampleRows, out) : [],
    ...wrapped(suspect.question, 4, out),
    ...remediesOf(suspect).map(([condition, flags]) =>
      `      ${printable(condition)}${flags && ` ${out.paint("cyan", printable(flags))}`}`
    ),
  ]);
  return [
    out.paint(suspects.length || columnsNotSearched ? "yellow" : "green", inspectionVerdict(inspection)),
    ...label ? wrapped(label, 0, out) : [],
    ...details,
    "",
    ...headedSuggestions(inspection).flatMap((
      [heading, command],
    ) => [printable(heading), `  ${out.paint("bold", command)}`]),
  ];
}
