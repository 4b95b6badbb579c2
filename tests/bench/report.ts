// Results as Markdown tables, and as a chart.
const seconds = (value) => `${value.toPrecision(value < 10 ? 2 : 3)} s`;
const verdict = (value, most) => value <= most ? "met" : "**missed**";
const row = (...cells) => `| ${cells.join(" | ")} |`;
const memoryCell = ({ memory, memoryLimit }) =>
  `${Math.round(memory)} MB${memory > memoryLimit ? `, **over ${Math.round(memoryLimit)}**` : ""}`;

export function comparisonTable(results) {
  const lines = results.flatMap(({ name, ours, peers }) =>
    (peers.length ? peers : [undefined]).map((peer, i) => {
      const own = i ? ["", "", ""] : [name, seconds(ours.seconds), memoryCell(ours)];
      if (!peer) return row(...own, "", "", "", "");
      const ratio = ours.seconds / peer.seconds, size = ours.bytes / peer.bytes;
      const targets = [
        peer.most && `time ≤ ${peer.most}: ${verdict(ratio, peer.most)}`,
        peer.mostSize && `size ${size.toFixed(3)} ≤ ${peer.mostSize}: ${verdict(size, peer.mostSize)}`,
      ];
      return row(
        ...own,
        peer.name,
        seconds(peer.seconds),
        ratio.toPrecision(2),
        targets.filter(Boolean).join("; "),
      );
    })
  );
  return [
    row("job", "ttv", "peak memory", "peer", "its time", "ttv ÷ peer", "target"),
    "| --- | ---: | ---: | --- | ---: | ---: | --- |",
    ...lines,
  ].join("\n");
}

export function growthTable(results) {
  const lines = results.map(({ name, ours, large }) => {
    const ratio = large.seconds / ours.seconds;
    return row(
      name,
      seconds(ours.seconds),
      seconds(large.seconds),
      `${ratio.toFixed(1)}: ${verdict(ratio, 11)}`,
      memoryCell(ours),
      memoryCell(large),
    );
  });
  return [
    row("job", "time", "at ten times the rows", "ratio, target ≤ 11", "peak memory", "at ten times"),
    "| --- | ---: | ---: | --- | ---: | ---: |",
    ...lines,
  ].join("\n");
}

const CHARTED = ["CSV to CSV", "gzip to CSV", "gzip to gzip", "--hash user", "--stratify label", "--shuffle"];

/** Each job has its own scale, on which its slowest bar fills the width. */
export function chart(results) {
  let y = 6;
  const text = (x, content, more = "") => `<text x="${x}" y="${y + 13}"${more}>${content}</text>`;
  const marks = results.filter(({ name }) => CHARTED.includes(name)).flatMap(({ name, ours, peers }) => {
    const bars = [{ ...ours, name: "ttv" }, ...peers].sort((a, b) => a.seconds - b.seconds);
    y += 10;
    const title = text(12, name, ' font-weight="bold"');
    return [
      title,
      ...bars.map((bar, i) => {
        y += 20;
        const width = Math.max(2, Math.round(470 * bar.seconds / bars.at(-1).seconds));
        const mark = `${text(160, bar.name, ' text-anchor="end"')}<rect x="170" y="${
          y + 1
        }" width="${width}" height="15" fill="${bar.name === "ttv" ? "#2a85c4" : "#b4bcc6"}"/>${
          text(176 + width, seconds(bar.seconds))
        }`;
        if (i === bars.length - 1) y += 20;
        return mark;
      }),
    ];
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 710 ${
    y + 10
  }" width="710" font-family="sans-serif" font-size="13" fill="#1b1f24">
<title>Wall time of ttv and its peers; shorter is faster</title><rect width="100%" height="100%" fill="#fff"/>\n${
    marks.join("\n")
  }\n</svg>\n`;
}
