// Columns and suspects, for the terminal.
import type { Inspection } from "../mod.ts";
import {
  describeLabel,
  inspectionVerdict,
  kindProposals,
  profileCells,
  remediesOf,
  suspectTitle,
} from "../report/suspect_wording.ts";
import { commandLine } from "../shell.ts";
import { printable, shorten } from "../text.ts";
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

export function columnLines({ profiles, label }: Inspection, out: Channel): string[] {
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
    ...label ? ["", ...wrapped(describeLabel(label), 2, out)] : [],
  ];
}

export function suspectLines(inspection: Inspection, out: Channel): string[] {
  const { suspects, suggestion } = inspection;
  const details = suspects.flatMap((suspect) => [
    "",
    `  ${out.paint("bold", printable(suspectTitle(suspect)))}`,
    ...wrapped(suspect.evidence, 4, out),
    ...wrapped(suspect.question, 4, out),
    ...remediesOf(suspect).map(([condition, flags]) =>
      `      ${condition} ${out.paint("cyan", printable(flags))}`
    ),
  ]);
  return [
    "",
    out.paint(
      suspects.length || inspection.columnsNotSearched ? "yellow" : "green",
      inspectionVerdict(inspection),
    ),
    ...details,
    "",
    "A split to start from:",
    `  ${out.paint("bold", `ttv ${commandLine(suggestion)}`)}`,
  ];
}
