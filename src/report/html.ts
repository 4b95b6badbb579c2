// The pages of an audit and of a verification.
import { type Audit, describeDifference, type Leak } from "../audit/audit_result.ts";
import { HELD_FILES } from "../checks/matching/place.ts";
import { thumbnailOf } from "../keys/images/thumbnail.ts";
import { isMended } from "../manifest/mended.ts";
import { formatCount, formatShare, plural } from "../text.ts";
import type { AnyManifest, Verification } from "../verify/check.ts";
import { classBalance, MOST_IN_MATRIX, MOST_SPLITS, sizes, timeRanges } from "./charts.ts";
import { markExample } from "./differences.ts";
import { type Content, type Markup, markup, page, section } from "./markup.ts";
import { suspectEvidence } from "./suspect_evidence.ts";
import { describeSearch, shownSuspects } from "./suspect_wording.ts";
import {
  auditVerdict,
  checkTitle,
  describeBenchmark,
  describeCloseness,
  describeHigher,
  describeLeak,
  isOfCheck,
  isSideBySide,
  moodOf,
  verifyVerdict,
} from "./wording.ts";

const MOST_LEAKS = 50;
/** The pictures of one leak add about 300 kB to the page. */
const MOST_LEAKS_PICTURED = 10;

function matrix(audit: Audit, check: Audit["checks"][number]): Markup {
  const leaks = audit.leaks.filter((leak) => isOfCheck(leak, check));
  const names = audit.splits.map(({ name }) => name);
  const involved = new Set(leaks.flatMap(({ splits }) => splits));
  const shown = names.length > MOST_IN_MATRIX
    ? names.filter((name) => involved.has(name)).slice(0, MOST_IN_MATRIX)
    : names;
  const cell = (row: string, column: string): Markup => {
    const i = names.indexOf(row);
    const j = names.indexOf(column);
    if (i === j || (audit.byFold && i >> 1 !== j >> 1)) return markup`<td class="none">–</td>`;
    const leak = leaks.find(({ splits }) => splits.includes(row) && splits.includes(column));
    if (!leak) return markup`<td class="good">0</td>`;
    const rows = leak.rows[leak.splits.indexOf(row)];
    return markup`<td class="${leak.tolerated ? "warn" : "bad"}">${formatCount(rows)}<small>${
      formatShare(rows / audit.splits[i].rows)
    }</small></td>`;
  };
  const body = shown.map((row) =>
    markup`<tr><th>${row}</th>${shown.map((column) => cell(row, column))}</tr>\n`
  );
  const table = markup`<table class="matrix"><tr><th></th>${
    shown.map((name) => markup`<th>${name}</th>`)
  }</tr>${body}</table>`;
  return markup`<div class="scroll"><h3>${checkTitle(check)}</h3>${table}</div>`;
}

function leakTitle(audit: Audit, leak: Leak): string {
  return `${leak.splits.join(" and ")}: ${checkTitle(audit.checks.find((check) => isOfCheck(leak, check))!)}`;
}

function example(leak: Leak, index: number): Markup {
  const places = leak.examples[index];
  const values: Content[] = !isSideBySide(leak)
    ? places.map(({ value }) => value)
    : markExample(places).map((pieces) =>
      pieces.map(({ text, changed }) => changed ? markup`<mark>${text}</mark>` : text)
    );
  const sides = places.map(({ where }, i) =>
    markup`<div><code>${values[i]}</code> <span>${where}</span></div>`
  );
  if (!isSideBySide(leak)) return markup`<li>${sides}</li>\n`;
  return markup`<li class="pair"><b>${describeCloseness(leak, index)}</b>${sides}</li>\n`;
}

function picturedExample(leak: Leak, index: number): Markup {
  const sides = leak.examples[index].map((place) => {
    const { where, sample } = place;
    // In a folder of samples, a row's place is its file.
    const url = thumbnailOf(HELD_FILES.get(place) ?? sample ?? where);
    const caption = sample === undefined ? where : `${sample} (${where})`;
    return markup`<div>${url && markup`<img src="${url}" alt="">`}<span>${caption}</span></div>`;
  });
  return markup`<li class="pair"><b>${describeCloseness(leak, index)}</b>${sides}</li>\n`;
}

function higherMatches(leak: Leak): Content {
  return (leak.higher ?? []).map((level) => {
    const pairs = level.examples.map((_, i) => example({ ...leak, ...level }, i));
    return markup`<p><b>F${describeHigher(level).slice(1)}.</b></p><ul class="examples">${pairs}</ul>`;
  });
}

export function examples(audit: Audit): Content {
  const pictured = audit.leaks
    .filter((leak) =>
      audit.checks.some((check) => (check.pictures || check.holds === "picture") && isOfCheck(leak, check))
    )
    .slice(0, MOST_LEAKS_PICTURED);
  const listed = audit.leaks.slice(0, MOST_LEAKS).map((leak) => {
    const show = pictured.includes(leak) ? picturedExample : example;
    const pairs = leak.examples.map((_, i) => show(leak, i));
    const list = markup`<h3>${leakTitle(audit, leak)}</h3><ul class="examples">${pairs}</ul>${
      higherMatches(leak)
    }`;
    return isSideBySide(leak) ? markup`<div class="wide">${list}</div>` : markup`<div>${list}</div>`;
  });
  return listed.length > 0 && section("Examples", markup`<div class="columns">${listed}</div>`);
}

function suspectCards(audit: Audit): Content {
  const cards = shownSuspects(audit).map(
    ({ title, evidence, question, consequence, flags, accept, pairs, chart, sampleRows }) => {
      const counts = pairs.slice(0, MOST_IN_MATRIX).map((leak) => markup`<li>${describeLeak(leak)}.</li>`);
      const shown = pairs[0]?.examples.map((_, i) => example(pairs[0], i));
      return markup`<div class="card"><h3>${title}</h3><p>${evidence}</p><ul>${counts}</ul>${
        suspectEvidence({ chart, sampleRows })
      }
<p><b>${question}</b> ${consequence} <code>${flags}</code>${
        accept && markup`${flags && "."} If ${flags ? "not" : "so"}, pass <code>${accept}</code>`
      }</p><ul class="examples">${shown}</ul></div>\n`;
    },
  );
  return cards.length > 0 && section("Suspects", cards);
}

/** An audit as a self-contained HTML page. It reads the files of any pictures that it shows. */
export function auditPage(audit: Audit): string {
  const { leaks, checks, splits } = audit;
  const points: Content[] = leaks.slice(0, 10).map((leak) =>
    markup`<b>${leakTitle(audit, leak)}.</b> ${describeLeak(leak)}.`
  );
  if (leaks.length > 10) points.push(`And ${plural(leaks.length - 10, "more leak")}.`);
  const suspects = shownSuspects(audit);
  points.push(
    ...suspects.map(({ title, pairs: [first] }) =>
      markup`<b>Suspect: ${title}.</b> ${first && `${describeLeak(first)}.`}`
    ),
  );
  points.push(
    ...audit.warnings.map(({ message, hint }) => markup`<b>Warning:</b> ${message}${hint && `; ${hint}`}.`),
  );
  const lacking = splits.filter(({ missingClasses }) => missingClasses?.count).slice(0, 10);
  points.push(
    ...lacking.map(({ name, missingClasses }) =>
      `${name} lacks ${plural(missingClasses!.count, "class", "classes")}.`
    ),
  );
  points.push(
    ...audit.columnDifferences.slice(0, 10).map((difference) =>
      `T${describeDifference(difference).slice(1)}.`
    ),
  );
  points.push(
    ...(audit.benchmarks ?? []).slice(0, MOST_SPLITS).map((benchmark) => `${describeBenchmark(benchmark)}.`),
  );
  points.push(
    `Checked in ${plural(splits.length, "split")}: ${checks.map(checkTitle).join("; ")}.`,
    describeSearch(audit),
  );
  const failed = checks.filter((check) => leaks.some((leak) => isOfCheck(leak, check)));
  const matrices = failed.length > 0 && section(
    "Leak matrix",
    markup`<p>Each cell counts the rows of the split on its left that have a match in the split above it.</p>`,
    markup`<div class="grid">${failed.map((check) => matrix(audit, check))}</div>`,
  );
  return page(
    "ttv audit",
    moodOf(audit),
    auditVerdict(audit),
    points,
    examples(audit),
    suspectCards(audit),
    matrices,
    sizes(audit),
    classBalance(audit),
    timeRanges(audit),
  );
}

/** A verification as a self-contained HTML page. The charts show what the manifest records. */
export function verificationPage(verification: Verification<AnyManifest>): string {
  const { ok, checks, manifest } = verification;
  const points = checks.map(({ status, summary, problems }) =>
    markup`<b class="${status}">${status}:</b> ${summary}${
      problems.slice(0, MOST_LEAKS).map((problem) => markup`<div><code>${problem}</code></div>`)
    }`
  );
  const mood = !ok ? "bad" : checks.some(({ status }) => status === "skipped") ? "warn" : "good";
  const charts = isMended(manifest)
    ? [sizes(manifest)]
    : [sizes(manifest), classBalance(manifest), timeRanges(manifest)];
  return page("ttv verify", mood, verifyVerdict(verification), points, charts);
}
