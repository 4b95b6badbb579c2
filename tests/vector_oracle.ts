// Vectors with near copies among them, and their cosines by brute force, with none of ttv's code.
import { generator, range } from "./helper.ts";

const dot = (a, b) => a.reduce((total, value, i) => total + value * b[i], 0);
const scaled = (vector, factor) => vector.map((value) => value * factor);
const unit = (vector) => scaled(vector, 1 / Math.sqrt(dot(vector, vector)));

export const cosine = (a, b) => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));

/** Makes vectors of 32-bit floats that lean one way, as embeddings do, and others at a given cosine from them. */
export function vectorMaker(length, seed) {
  const random = generator(seed);
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const stored = (vector) => scaled(vector, 0.5 + random()).map(Math.fround);
  const fresh = () => stored(range(length).map(() => 0.5 + normal()));
  const near = (vector, wanted) => {
    const along = unit(vector);
    const noise = range(length).map(normal);
    const overlap = dot(noise, along);
    const across = unit(noise.map((value, i) => value - overlap * along[i]));
    return stored(along.map((value, i) => wanted * value + Math.sqrt(1 - wanted ** 2) * across[i]));
  };
  return { random, fresh, near };
}

/** Every third is near an earlier one, at a cosine from 0.8 to 1, and every thirtieth is a copy. */
export function someVectors(rows, length, seed = 1) {
  const { random, fresh, near } = vectorMaker(length, seed);
  const vectors = [];
  for (const row of range(rows)) {
    const earlier = vectors[Math.floor(random() * row)];
    if (row % 30 === 29) vectors.push(earlier);
    else vectors.push(row % 3 === 2 ? near(earlier, 0.8 + 0.2 * random()) : fresh());
  }
  return vectors;
}

/** Each two vectors whose cosine reaches the threshold, the earlier first. */
export function closePairs(vectors, threshold) {
  const units = vectors.map(unit);
  return units.flatMap((own, row) =>
    range(row).filter((other) => dot(own, units[other]) >= threshold).map((other) => [other, row])
  );
}

export function countClusters(rows, pairs) {
  const parents = range(rows);
  const rootOf = (row) => parents[row] === row ? row : rootOf(parents[row]);
  for (const [a, b] of pairs) parents[rootOf(b)] = rootOf(a);
  return parents.filter((parent, row) => parent === row).length;
}
