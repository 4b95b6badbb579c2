// The rows and the chart of a suspect, on a page.
import type { Chart, SampleRows, Suspect } from "../suspects/suspect.ts";
import { formatCount, shorten } from "../text.ts";
import { type Content, type Markup, markup } from "./markup.ts";

const MOST_CELL = 160;
/** Up to this many bars, each has its name below it. */
const MOST_NAMED = 8;

function rowsTable({ columns, rows }: SampleRows): Markup {
  const body = rows.map(({ row, cells }) =>
    markup`<tr><td>${formatCount(row)}</td>${
      cells.map((cell) => markup`<td>${shorten(cell, MOST_CELL)}</td>`)
    }</tr>`
  );
  const head = ["row", ...columns].map((name) => markup`<th>${name}</th>`);
  return markup`<div class="scroll"><table class="rows"><tr>${head}</tr>${body}</table></div>`;
}

/** Bars rise from 0, or from the least value if that is below it. */
function barChart({ title, bars }: Chart): Markup {
  const values = bars.map(({ value }) => value);
  const [least, most] = [Math.min(0, ...values), Math.max(0, ...values)];
  const drawn = bars.map(({ name, value }) =>
    markup`<i class="c0" style="height:${
      (100 * (value - least) / (most - least) || 0).toFixed(1)
    }%" title="${name}: ${value}"></i>`
  );
  const named = bars.length <= MOST_NAMED ? bars : [bars[0], bars.at(-1)!];
  return markup`<figure><figcaption>${title} (${least} to ${most})</figcaption><div class="bars">${drawn}</div>
<div class="${named === bars ? "each" : "ends"}">${
    named.map(({ name }) => markup`<span>${shorten(name, 24)}</span>`)
  }</div></figure>`;
}

export function suspectEvidence({ sampleRows, chart }: Pick<Suspect, "sampleRows" | "chart">): Content {
  return [sampleRows && rowsTable(sampleRows), chart && chart.bars.length > 1 && barChart(chart)];
}
