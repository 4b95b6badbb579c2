// Results as Markdown tables, and as a chart.
const seconds = (value) => `${value.toPrecision(value < 10 ? 2 : 3)} s`;
const row = (...cells) => `| ${cells.join(" | ")} |`;
const megabytes = ({ memory }) => `${Math.round(memory)} MB`;
const serialShare = ({ threads, cpu }) => threads && Math.min(1, threads.busiest / cpu);
const ratio = (ours, peer) => peer.byCpu ? ours.cpu / peer.cpu : ours.seconds / peer.seconds;

export function comparisonTable(results) {
  const lines = results.flatMap(({ name, ours, peers }) => {
    const share = ours.threads ? `${Math.round(100 * serialShare(ours))}%` : "";
    const own = [name, seconds(ours.seconds), megabytes(ours), share];
    if (!peers.length) return row(...own, "", "");
    return peers.map((peer, i) => {
      const size = peer.mostSize ? `, at ${(ours.bytes / peer.bytes).toFixed(2)} of its size` : "";
      return row(
        ...i ? own.map(() => "") : own,
        peer.name + size + (peer.byCpu ? ", by CPU time" : ""),
        Number(ratio(ours, peer).toPrecision(2)),
      );
    });
  });
  return [
    row("job", "time", "peak memory", "serial share", "peer", "ttv ÷ peer"),
    "| --- | ---: | ---: | ---: | --- | ---: |",
    ...lines,
  ].join("\n");
}

export function growthTable(results) {
  const lines = results.map(({ name, ours, large }) =>
    row(
      name,
      (large.seconds / ours.seconds).toFixed(1),
      (large.cpu / ours.cpu).toFixed(1),
      megabytes(ours),
      megabytes(large),
    )
  );
  return [
    row("job", "time grows by", "CPU time by", "peak memory", "at ten times"),
    "| --- | ---: | ---: | ---: | ---: |",
    ...lines,
  ].join("\n");
}

/** Each figure that has an aim, beside it. This is for those who work on ttv, and stays out of the manual. */
export function aims(results, isLarge) {
  return results.flatMap(({ name, ours, peers, large }) => {
    const figures = isLarge
      ? [["CPU growth", large.cpu / ours.cpu, ours.grows], [
        "MB at ten times",
        large.memory,
        large.memoryLimit,
      ]]
      : [
        ["MB", ours.memory, ours.memoryLimit],
        ["serial share", serialShare(ours), ours.serial],
        ...peers.flatMap((peer) => [
          [`time beside ${peer.name}`, ratio(ours, peer), peer.most],
          [`size beside ${peer.name}`, ours.bytes / peer.bytes, peer.mostSize],
        ]),
      ];
    return figures.filter(([, value, most]) => value && most).map(([what, value, most]) =>
      `${value <= most ? "met   " : "MISSED"}  ${name}: ${what} ${value.toPrecision(3)}, at most ${
        Number(most.toPrecision(3))
      }`
    );
  }).join("\n");
}

const CHARTED = [
  "2.4 GB, CSV to CSV",
  "CSV to CSV",
  "gzip to CSV",
  "gzip to gzip",
  "--hash user",
  "--stratify label",
  "--shuffle",
  "Parquet",
];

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
