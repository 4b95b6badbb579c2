// The page of an inspection.
import type { Inspection } from "../run/inspect.ts";
import { commandLine } from "../shell.ts";
import type { Suspect } from "../suspects/suspect.ts";
import { listSome, plural } from "../text.ts";
import { type Content, type Markup, markup, page, section } from "./markup.ts";
import {
  describeLabel,
  inspectionVerdict,
  kindProposals,
  profileCells,
  remediesOf,
  suspectTitle,
} from "./suspect_wording.ts";

function suspectCard(suspect: Suspect): Markup {
  const remedies = remediesOf(suspect).map(([condition, flags]) =>
    markup`<li>${condition} <code>${flags}</code></li>`
  );
  return markup`<div class="card"><h3>${suspectTitle(suspect)}</h3><p>${suspect.evidence}</p>
<p><b>${suspect.question}</b></p><ul>${remedies}</ul></div>\n`;
}

function columnTable({ profiles, columns, label }: Inspection): Content {
  const rows = profiles.map((profile) => {
    const [name, ...facts] = profileCells(profile);
    return markup`<tr><th>${name}</th>${facts.map((fact) => markup`<td>${fact}</td>`)}</tr>\n`;
  });
  return rows.length > 0 && section(
    "Columns",
    markup`<div class="scroll"><table class="names"><tr><th>column</th><th>kind</th><th>distinct</th><th>empty</th></tr>${rows}</table></div>`,
    profiles.length < columns.length &&
      markup`<p>${profiles.length} of ${plural(columns.length, "column")}.</p>`,
    kindProposals(profiles).map(([purpose, flags]) => markup`<p>${purpose} <code>${flags}</code></p>`),
    label && markup`<p>${describeLabel(label)}</p>`,
  );
}

/** An inspection as a self-contained HTML page. */
export function inspectionPage(inspection: Inspection): string {
  const { suspects, suggestion, inputs, rows } = inspection;
  return page(
    "ttv inspect",
    suspects.length ? "warn" : "good",
    inspectionVerdict(inspection),
    [`${listSome(inputs.map(({ name }) => name), 3)}: ${plural(rows, "row")}.`],
    suspects.length > 0 && section("Suspects", suspects.map(suspectCard)),
    section(
      "A split to start from",
      markup`<p class="command"><code>ttv ${commandLine(suggestion)}</code></p>`,
    ),
    columnTable(inspection),
  );
}
