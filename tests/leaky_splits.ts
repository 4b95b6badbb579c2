// Small random splits that leak in every way, and what a match is in them, by brute force.
import { generator, lines, range } from "./helper.ts";
import { matchesOf } from "./similarity_oracle.ts";

export const HEADER = "user,from,to,time,text,label";
export const asLine = ({ user, from, to, time, text, label }) =>
  `${user},${from},${to},${time},"${text}",${label}`;

/** Each row knows its split and its line. Some texts take two lines. */
export function leakyRows(seed, names) {
  const random = generator(seed);
  const below = (bound) => Math.floor(random() * bound);
  const all = [];
  const fresh = () => range(30).map(() => `w${below(1e6)}`).join(below(8) ? " " : "\n");
  // Three edits leave a text alike, and six do not, so that chains arise.
  const edited = (text) =>
    text.split(/\s/).map((word, i) => i % 12 === all.length % 12 ? `e${below(1e6)}` : word).join(" ");
  for (const _ of range(60 + below(100))) {
    const split = below(names.length);
    const model = all[below(all.length)];
    const kind = model ? below(12) : 11;
    all.push(
      kind === 0 ? { ...model, split } : {
        split,
        user: below(20) ? `u${below(400)}` : "",
        from: `p${below(700)}`,
        to: `p${below(700)}`,
        time: split * (seed % 4) * 30 + below(100),
        text: kind === 1 ? model.text.toUpperCase() : kind < 6 ? edited(model.text) : fresh(),
        label: "abc"[below(3)],
      },
    );
  }
  const next = names.map(() => 2);
  for (const row of all) {
    row.line = next[row.split];
    next[row.split] += row.text.split("\n").length;
  }
  return all;
}

export function writeSplits(folder, rows, names) {
  return names.map((name, split) => {
    folder.write(`${name}.csv`, lines(HEADER, rows.filter((row) => row.split === split).map(asLine)));
    return { name, inputs: [folder.path(`${name}.csv`)] };
  });
}

export const CHECKS = { group: ["user"], link: ["from,to"], text: ["text"], similar: ["text"] };

/** By check: whether two of these rows match directly. */
export function matchers(rows) {
  const alike = matchesOf(rows.map(({ text }) => text), 0.7);
  const numbers = new Map(rows.map((row, i) => [row, i]));
  const bare = ({ text }) => text.toLowerCase().replace(/\s/g, "");
  return {
    rows: (a, b) => asLine(a) === asLine(b),
    group: (a, b) => a.user !== "" && a.user === b.user,
    link: (a, b) => [a.from, a.to].some((value) => value === b.from || value === b.to),
    text: (a, b) => bare(a) === bare(b),
    similar: (a, b) => alike[numbers.get(a)].has(numbers.get(b)),
  };
}
