// The page of an inspection.
import type { Inspection } from "../run/inspect.ts";
import type { Suspect } from "../suspects/suspect.ts";
import { listSome, plural } from "../text.ts";
import { type Content, type Markup, markup, page, section } from "./markup.ts";
import { suspectEvidence } from "./suspect_evidence.ts";
import {
  describeSuspect,
  headedSuggestions,
  inspectionVerdict,
  kindProposals,
  labelLine,
  profileCells,
  remediesOf,
  suspectTitle,
} from "./suspect_wording.ts";

function suspectCard(suspect: Suspect): Markup {
  const remedies = remediesOf(suspect).map(([condition, flags]) =>
    markup`<li>${condition} <code>${flags}</code></li>`
  );
  return markup`<div class="card"><h3>${suspectTitle(suspect)}</h3><p>${describeSuspect(suspect)}</p>${
    suspectEvidence(suspect)
  }
<p><b>${suspect.question}</b></p><ul>${remedies}</ul></div>\n`;
}

function columnTable({ profiles, columns }: Inspection): Content {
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
  );
}

/** An inspection as a self-contained HTML page. */
export function inspectionPage(inspection: Inspection): string {
  const { suspects, inputs, rows } = inspection;
  return page(
    "ttv inspect",
    suspects.length ? "warn" : "good",
    inspectionVerdict(inspection),
    [
      `${listSome(inputs.map(({ name }) => name), 3)}: ${plural(rows, "row")}.`,
      ...[labelLine(inspection) ?? []].flat(),
    ],
    suspects.length > 0 && section("Suspects", suspects.map(suspectCard)),
    section(
      "Splitting",
      headedSuggestions(inspection).map(([heading, command]) =>
        markup`<p>${heading}</p><p class="command"><code>${command}</code></p>`
      ),
    ),
    columnTable(inspection),
  );
}
