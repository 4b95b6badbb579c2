// What the checks of an audit found, for the terminal.
import { EXAMPLES } from "../checks/matching/leak_check.ts";
import type { Place } from "../checks/matching/place.ts";
import type { Audit, Leak } from "../mod.ts";
import { markExample } from "../report/differences.ts";
import { describeSearch, shownSuspects } from "../report/suspect_wording.ts";
import {
  checkTitle,
  describeBenchmark,
  describeCloseness,
  describeHigher,
  describeLeak,
  isOfCheck,
  isSideBySide,
} from "../report/wording.ts";
import { plural, printable, shorten } from "../text.ts";
import { wrapped } from "./suspect_lines.ts";
import { widthOf } from "./tables.ts";
import type { Channel } from "./terminal.ts";

const MOST_LEAKS = 10;
/** Words and the spaces between them. */
const CONTEXT_PIECES = 10;

/** Two texts, one above the other, from just before the first word that differs, or from the passage in one. */
function alignedTexts(places: [Place, Place], out: Channel): string[] {
  return markExample(places).map((pieces, side) => {
    const before = places[side].marked ? 0 : CONTEXT_PIECES;
    const first = Math.max(0, pieces.findIndex(({ changed }) => changed) - before);
    let line = pieces[first - 1]?.text ? "…" : "";
    let room = out.width - 14;
    for (const { text, changed } of pieces.slice(first)) {
      const shown = shorten(printable(text), room);
      line += changed ? out.paint("yellow", shown) : shown;
      room -= widthOf(shown);
      if (room <= 1) return line.endsWith("…") ? line : `${line}…`;
    }
    return line;
  });
}

function example(leak: Leak, index: number, out: Channel): string[] {
  const places = leak.examples[index];
  const closeness = describeCloseness(leak, index);
  const [a, b] = places;
  const where = `${a.where} and ${b.where}`;
  const values = !isSideBySide(leak)
    ? [[...new Set([a.value, b.value])].map((value) => printable(shorten(value, 80))).join("  /  ")]
    : alignedTexts(places, out);
  const note = closeness ? `${closeness}: ${where}` : where;
  return [...values.map((value) => `          ${value}`), out.paint("dim", printable(`            ${note}`))];
}

function higherLines(leak: Leak, showsExamples: boolean, out: Channel): string[] {
  return (leak.higher ?? []).flatMap((level) => [
    `        ${printable(describeHigher(level))}`,
    ...showsExamples && level.examples.length ? example({ ...leak, ...level }, 0, out) : [],
  ]);
}

function pairLines(found: Leak[], examples: number, out: Channel): string[] {
  const details = found.slice(0, MOST_LEAKS).flatMap((leak, index) => [
    `        ${printable(describeLeak(leak))}${leak.tolerated ? " (tolerated)" : ""}`,
    ...leak.examples.slice(0, examples).flatMap((_, i) => example(leak, i, out)),
    // The examples of one pair of splits are enough to choose a threshold by.
    ...higherLines(leak, index === 0, out),
  ]);
  const more = found.length > MOST_LEAKS
    ? [`        and ${plural(found.length - MOST_LEAKS, "more pair")}`]
    : [];
  return [...details, ...more];
}

/** The suspects of an audit, and what was looked for. Each part starts with an empty line. */
export function suspectFindings(audit: Audit, out: Channel): string[] {
  const lines = shownSuspects(audit).flatMap((
    { title, evidence, question, consequence, flags, accept, pairs },
  ) => [
    "",
    `  ${out.paint("yellow", "SUSPECT")}  ${printable(title)}`,
    ...pairLines(pairs, 1, out),
    ...wrapped(evidence, 8, out),
    ...wrapped(question, 8, out),
    `        ${consequence}${flags && ` ${out.paint("cyan", printable(flags))}`}`,
    ...accept ? [`        If ${flags ? "not" : "so"}, pass ${out.paint("cyan", printable(accept))}`] : [],
  ]);
  return [...lines, "", ...wrapped(describeSearch(audit), 2, out).map((line) => out.paint("dim", line))];
}

export function findings({ checks, leaks, benchmarks = [] }: Audit, out: Channel): string[] {
  return checks.flatMap((check) => {
    const found = leaks.filter((leak) => isOfCheck(leak, check));
    const mark = !found.length
      ? out.paint("green", "none")
      : out.paint(found.every(({ tolerated }) => tolerated) ? "yellow" : "red", "LEAK");
    const searched = benchmarks.filter(({ column }) =>
      check.kind === "contains" && column === check.columns[0]
    )
      .map((benchmark) => `        ${printable(describeBenchmark(benchmark))}`);
    return [`  ${mark}  ${printable(checkTitle(check))}`, ...pairLines(found, EXAMPLES, out), ...searched];
  });
}
