// A result as one page that needs nothing else: no script, no font, no request.
import { type Audit, describeDifference, type Leak } from "../audit/audit_result.ts";
import type { Verification } from "../verify/verify.ts";
import { shownTimeValue } from "../keys/time_format.ts";
import type { ClassSummary } from "../strategies/strategy.ts";
import { formatCount, formatShare, plural, printable, sum } from "../text.ts";
import { markExample } from "./differences.ts";
import { STYLE } from "./html_style.ts";
import {
  auditVerdict,
  checkTitle,
  className,
  describeBenchmark,
  describeCloseness,
  describeLeak,
  isOfCheck,
  verifyVerdict,
} from "./wording.ts";

/** Markup that is safe to insert. Only the `markup` tag makes it, so text from the data always gets escaped. */
class Markup {
  constructor(readonly text: string) {}
}

type Content = Markup | string | number | false | undefined | Content[];

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (Array.isArray(content)) return content.map(render).join("");
  if (content === false || content === undefined) return "";
  return printable(String(content)).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function markup(strings: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(strings.reduce((text, string, i) => text + render(values[i - 1]) + string));
}

interface Charted {
  splits: { name: string; rows: number; classRows?: number[]; time?: { from: string; to: string } }[];
  classes?: ClassSummary;
}

const MOST_SPLITS = 60;
const MOST_IN_MATRIX = 12;
const MOST_LEAKS = 50;
const COLOURS = 8;

function percent(share: number): string {
  return `${(100 * (share || 0)).toFixed(2)}%`;
}

function section(title: string, ...content: Content[]): Markup {
  return markup`<section><h2>${title}</h2>${content}</section>\n`;
}

function chart(
  splits: Charted["splits"],
  row: (split: Charted["splits"][number]) => [bar: Content, figure?: Content],
): Markup {
  const rows = splits.slice(0, MOST_SPLITS).map((split) => {
    const [bar, figure] = row(split);
    return markup`<b>${split.name}</b><div class="track">${bar}</div>${
      figure && markup`<span>${figure}</span>`
    }\n`;
  });
  const more = splits.length > MOST_SPLITS &&
    markup`<p>and ${plural(splits.length - MOST_SPLITS, "more split")}</p>`;
  return markup`<div class="chart">${rows}</div>${more}`;
}

function sizes({ splits }: Charted): Markup {
  const total = sum(splits.map(({ rows }) => rows)) || 1;
  return section(
    "Sizes",
    chart(splits, ({ rows }) => [
      markup`<i class="c0" style="width:${percent(rows / total)}"></i>`,
      `${plural(rows, "row")} · ${formatShare(rows / total)}`,
    ]),
  );
}

function classBalance({ splits, classes }: Charted): Content {
  if (!classes) return undefined;
  const names = classes.names.map(className);
  const colour = (i: number): string => i < COLOURS ? `c${i}` : "rest";
  const bars = chart(splits, ({ rows, classRows = [] }) => {
    const shown = classRows.slice(0, COLOURS);
    return [
      [...shown, rows - sum(shown)].map((count, i) =>
        count > 0 &&
        markup`<i class="${colour(i < shown.length ? i : COLOURS)}" style="width:${
          percent(count / rows)
        }" title="${i < shown.length ? names[i] : "other classes"}"></i>`
      ),
    ];
  });
  const listed = splits.slice(0, MOST_IN_MATRIX);
  const table = names.map((name, i) => {
    const cells = listed.map(({ rows, classRows = [] }) =>
      classRows[i]
        ? markup`<td>${formatShare(classRows[i] / rows)}</td>`
        : markup`<td class="warn">missing</td>`
    );
    return markup`<tr><th><i class="key ${colour(i)}"></i>${name}</th>${cells}</tr>\n`;
  });
  return section(
    "Class balance",
    // Shares that overlap cannot be stacked.
    !classes.overlap && bars,
    markup`<div class="scroll"><table><tr><th>class</th>${
      listed.map(({ name }) => markup`<th>${name}</th>`)
    }</tr>${table}</table></div>`,
    classes.count > names.length &&
      markup`<p>The largest ${names.length} of ${formatCount(classes.count)} classes.</p>`,
  );
}

function timeRanges({ splits }: Charted): Content {
  const times = splits.flatMap(({ time }) =>
    time ? [shownTimeValue(time.from), shownTimeValue(time.to)] : []
  );
  if (!times.length) return undefined;
  const start = Math.min(...times);
  const length = Math.max(...times) - start;
  const short = (time: string): string => time.replace("T00:00:00Z", "").replace("T", " ");
  return section(
    "Time ranges",
    chart(splits, ({ time }) => {
      if (!time) return [undefined, "no rows"];
      const left = percent((shownTimeValue(time.from) - start) / length);
      const width = percent((shownTimeValue(time.to) - shownTimeValue(time.from)) / length);
      return [
        markup`<i class="c0 period" style="margin-left:${left};width:${width}"></i>`,
        markup`<time>${short(time.from)}</time> to <time>${short(time.to)}</time>`,
      ];
    }),
  );
}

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
  return markup`<div class="scroll"><h3>${checkTitle(check)}</h3>${
    shown.length ? table : markup`<p>None.</p>`
  }</div>`;
}

function leakTitle(audit: Audit, leak: Leak): string {
  return `${leak.splits.join(" and ")}: ${checkTitle(audit.checks.find((check) => isOfCheck(leak, check))!)}`;
}

function isSideBySide({ kind }: Leak): boolean {
  return kind === "similar" || kind === "contains";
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

function examples(audit: Audit): Content {
  const listed = audit.leaks.slice(0, MOST_LEAKS).map((leak) => {
    const pairs = leak.examples.map((_, i) => example(leak, i));
    const list = markup`<h3>${leakTitle(audit, leak)}</h3><ul class="examples">${pairs}</ul>`;
    return isSideBySide(leak) ? markup`<div class="wide">${list}</div>` : markup`<div>${list}</div>`;
  });
  return listed.length > 0 && section("Examples", markup`<div class="columns">${listed}</div>`);
}

function page(
  title: string,
  mood: "good" | "warn" | "bad",
  verdict: string,
  points: Content[],
  ...sections: Content[]
): string {
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}: ${verdict}</title><style>${new Markup(STYLE)}</style></head>
<body><main><header class="${mood}"><p>${title}</p><h1>${verdict}</h1><ul>${
    points.map((point) => markup`<li>${point}</li>`)
  }</ul></header>
${sections}</main></body></html>
`.text;
}

/** An audit as a self-contained HTML page. */
export function auditPage(audit: Audit): string {
  const { leaks, checks, splits } = audit;
  const points: Content[] = leaks.slice(0, 10).map((leak) =>
    markup`<b>${leakTitle(audit, leak)}.</b> ${describeLeak(leak)}.`
  );
  if (leaks.length > 10) points.push(`And ${plural(leaks.length - 10, "more leak")}.`);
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
  points.push(`Checked in ${plural(splits.length, "split")}: ${checks.map(checkTitle).join("; ")}.`);
  const matrices = section(
    "Leak matrix",
    markup`<p>Each cell counts the rows of the split on its left that have a match in the split above it.</p>`,
    markup`<div class="grid">${checks.map((check) => matrix(audit, check))}</div>`,
  );
  const mood = !audit.ok ? "bad" : leaks.length || audit.warnings.length ? "warn" : "good";
  return page(
    "ttv audit",
    mood,
    auditVerdict(audit),
    points,
    sizes(audit),
    classBalance(audit),
    matrices,
    timeRanges(audit),
    examples(audit),
  );
}

/** A verification as a self-contained HTML page. The charts show what the manifest records. */
export function verificationPage(verification: Verification): string {
  const { ok, checks, manifest } = verification;
  const points = checks.map(({ status, summary, problems }) =>
    markup`<b class="${status}">${status}:</b> ${summary}${
      problems.slice(0, MOST_LEAKS).map((problem) => markup`<div><code>${problem}</code></div>`)
    }`
  );
  const mood = !ok ? "bad" : checks.some(({ status }) => status === "skipped") ? "warn" : "good";
  return page(
    "ttv verify",
    mood,
    verifyVerdict(verification),
    points,
    sizes(manifest),
    classBalance(manifest),
    timeRanges(manifest),
  );
}
