// Tables with one planted suspect each, as lists of objects.
import { generator, lines, range } from "./helper.ts";

const rounded = (number) => Number(number.toFixed(4));

export function shuffle(rows, random) {
  return rows.map((row) => [random(), row]).sort((a, b) => a[0] - b[0]).map(([, row]) => row);
}

export const csvOf = (rows) =>
  lines(Object.keys(rows[0]).join(), rows.map((row) => Object.values(row).join()));

/** Surnames, ages and towns repeat, and height goes with age. Yet no row says anything of another. */
export function customers(count = 600) {
  const random = generator(1);
  const below = (bound) => Math.floor(random() * bound);
  const word = (number) =>
    [...number.toString(7)].map((digit) => ["ba", "ko", "li", "mu", "ne", "ra", "to"][digit]).join("");
  return range(count).map((id) => {
    const age = 5 + below(40);
    const height = rounded(90 + 2 * age + 10 * random());
    const town = word(below(5));
    return {
      id,
      surname: word(50 + below(150)),
      age,
      height,
      town,
      spend: rounded(random()),
      churn: below(2),
    };
  });
}

/** Each of the voices has its own pitch and pace. The rows are in no order, and no name hints at anything. */
export function voices(count = 30, each = 12) {
  const random = generator(2);
  const rows = range(count).flatMap((voice) => {
    const [pitch, pace] = [random(), random()];
    const near = (value) => rounded(value + random() / 20);
    return range(each).map(() => ({
      v: 100 + voice,
      pitch: near(pitch),
      pace: near(pace),
      label: random() < 0.5 ? "a" : "b",
    }));
  });
  return shuffle(rows, random);
}

/** Two random walks, a day at a time. */
export function series(count = 400) {
  const random = generator(3);
  let [level, flow] = [0, 0];
  return range(count).map((day) => {
    level += random() - 0.5;
    flow += random() - 0.5;
    const date = new Date(Date.UTC(2020, 0, 1 + day)).toISOString().slice(0, 10);
    return { date, level: rounded(level), flow: rounded(flow) };
  });
}

/** Every second pair recurs reversed. */
export function relations(count = 300) {
  const random = generator(4);
  const thing = () => `e${Math.floor(random() * 400)}`;
  return shuffle(
    range(count).flatMap((i) => {
      const [head, tail] = [thing(), thing()];
      return [{ head, relation: "above", tail }, { head: tail, relation: "below", tail: head }].slice(
        0,
        1 + i % 2,
      );
    }),
    random,
  );
}

/** Different sentences of 14 words. */
export function reviews(count = 300) {
  const random = generator(5);
  const sentence = () => range(14).map(() => `w${Math.floor(random() * 5000).toString(36)}`).join(" ");
  return range(count).map((id) => ({ id, text: sentence(), label: id % 2 }));
}
