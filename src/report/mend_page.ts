// The page of a mend.
import type { MendResult } from "../mend/mend_result.ts";
import { plural } from "../text.ts";
import { MOST_SPLITS } from "./charts.ts";
import { examples } from "./html.ts";
import { type Content, type Markup, markup, page, section } from "./markup.ts";
import { classShiftTables, mendedSizes, mendVerdict, titleOfMatched } from "./mend_wording.ts";
import { shownSuspects } from "./suspect_wording.ts";
import { checkTitle, describeBenchmark } from "./wording.ts";

function table(heading: string[], rows: string[][]): Markup {
  const lines = rows.slice(0, MOST_SPLITS).map(([name, ...cells]) =>
    markup`<tr><th>${name}</th>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`
  );
  return markup`<div class="scroll"><table><tr>${
    heading.map((text) => markup`<th>${text}</th>`)
  }</tr>${lines}</table></div>`;
}

function sizes({ manifest }: MendResult): Markup {
  const rows = mendedSizes(manifest).map((
    { split, cells: [before, removed, share, after] },
  ) => [split.name, before, share ? `${removed} (${share})` : removed, after]);
  return section("Sizes", table(["split", "before", "removed", "after"], rows));
}

function classShifts(result: MendResult): Content {
  return classShiftTables(result).map(({ split, rows }) =>
    section(`Classes of ${split} that moved most`, table(["class", "before", "after", "rows removed"], rows))
  );
}

/** A mend as a self-contained HTML page. */
export function mendPage(result: MendResult, isDryRun?: boolean): string {
  const { audit, removed, remaining } = result;
  const suspects = shownSuspects(audit);
  const points: Content[] = [
    ...removed.slice(0, MOST_SPLITS).map((matched) =>
      markup`<b>${plural(matched.rows, "row")} of ${matched.split}</b> matched ${matched.other}: ${
        titleOfMatched(result, matched)
      }.`
    ),
    ...remaining.slice(0, MOST_SPLITS).map((matched) =>
      markup`<b>Stays:</b> ${
        plural(matched.rows, "row")
      } of ${matched.split} matched ${matched.other}, and neither gives way: ${
        titleOfMatched(result, matched)
      }.`
    ),
    ...suspects.map(({ title, evidence, question, consequence, flags }) =>
      markup`<b>Suspect: ${title}.</b> ${evidence} ${question} ${consequence} <code>${flags}</code>`
    ),
    ...audit.warnings.map(({ message, hint }) => markup`<b>Warning:</b> ${message}${hint && `; ${hint}`}.`),
    ...(audit.benchmarks ?? []).slice(0, MOST_SPLITS).map((benchmark) => `${describeBenchmark(benchmark)}.`),
    `Checked: ${audit.checks.map(checkTitle).join("; ")}.`,
  ];
  const mood = remaining.length || suspects.length || audit.warnings.length ? "warn" : "good";
  return page(
    "ttv mend",
    mood,
    mendVerdict(result, isDryRun),
    points,
    examples(audit),
    sizes(result),
    classShifts(result),
  );
}
