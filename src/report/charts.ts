// The sizes, classes and periods of splits, on a page.
import type { Audit } from "../audit/audit_result.ts";
import { shownTimeValue } from "../keys/time_format.ts";
import type { ClassSummary } from "../strategies/strategy.ts";
import { formatShare, plural, sum } from "../text.ts";
import { classShares } from "./class_shares.ts";
import { type Content, type Markup, markup, section } from "./markup.ts";

interface Charted {
  splits: { name: string; rows: number; classRows?: number[]; time?: { from: string; to: string } }[];
  classes?: ClassSummary;
  unevenClasses?: Audit["unevenClasses"];
}

export const MOST_SPLITS = 60;
export const MOST_IN_MATRIX = 12;
const COLOURS = 8;

function percent(share: number): string {
  return `${(100 * (share || 0)).toFixed(2)}%`;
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

export function sizes({ splits }: Charted): Markup {
  const total = sum(splits.map(({ rows }) => rows)) || 1;
  return section(
    "Sizes",
    chart(splits, ({ rows }) => [
      markup`<i class="c0" style="width:${percent(rows / total)}"></i>`,
      `${plural(rows, "row")} · ${formatShare(rows / total)}`,
    ]),
  );
}

export function classBalance(charted: Charted): Content {
  const shares = classShares(charted);
  if (!shares) return undefined;
  const { splits, classes, unevenClasses: uneven } = charted;
  const names = shares.rows.map(({ name }) => name);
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
  const table = shares.rows.map(({ name, shares }, i) => {
    const cells = shares.slice(0, listed.length).map((share) =>
      share ? markup`<td>${formatShare(share)}</td>` : markup`<td class="warn">missing</td>`
    );
    return markup`<tr><th>${!uneven && markup`<i class="key ${colour(i)}"></i>`}${name}</th>${cells}</tr>\n`;
  });
  return section(
    "Class balance",
    // Shares that overlap cannot be stacked, and those of a few classes among many would be slivers.
    !classes?.overlap && !uneven && bars,
    markup`<div class="scroll"><table class="names"><tr><th>class</th>${
      listed.map(({ name }) => markup`<th>${name}</th>`)
    }</tr>${table}</table></div>`,
    shares.caption && markup`<p>${shares.caption}</p>`,
  );
}

export function timeRanges({ splits }: Charted): Content {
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
