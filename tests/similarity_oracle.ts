// Near-duplicates by brute force, written from the manual and with none of ttv's code.
const UNSPACED = "\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\p{sc=Thai}ー";
const WORD = new RegExp(
  `[[${UNSPACED}]&&[\\p{L}\\p{N}\\p{M}]]|[[\\p{L}\\p{N}]--[${UNSPACED}]][[\\p{L}\\p{N}\\p{M}]--[${UNSPACED}]]*`,
  "gv",
);
const caseless = (text) => text.normalize("NFKC").toLowerCase().toUpperCase().normalize();

export const wordsOf = (text) => caseless(text).match(WORD) ?? [];

export function pairsOf(text) {
  const words = wordsOf(text);
  return new Set(words.length === 1 ? words : words.slice(1).map((word, i) => `${words[i]} ${word}`));
}

/** Each two texts that are the same or at least half similar. Every two with a word pair in common are tried. */
export function similarPairs(texts) {
  const sets = texts.map(pairsOf);
  const holders = new Map();
  const found = [];
  const shared = new Int32Array(texts.length);
  sets.forEach((set, row) => {
    const met = [];
    for (const pair of set) {
      if (!holders.has(pair)) holders.set(pair, []);
      for (const other of holders.get(pair)) if (!shared[other]++) met.push(other);
      holders.get(pair).push(row);
    }
    for (const other of met) {
      const similarity = shared[other] / (set.size + sets[other].size - shared[other]);
      if (similarity >= 0.5) found.push([row, other, similarity]);
      shared[other] = 0;
    }
  });
  const bare = texts.map((text) => caseless(text).replace(/[\p{P}\p{Z}\p{Cc}\p{Cf}$+<=>^`|~]/gu, ""));
  for (const [text, rows] of Map.groupBy(texts.keys(), (row) => bare[row])) {
    if (text) { for (const a of rows) for (const b of rows) if (a < b) found.push([a, b, 1]); }
  }
  return found;
}

/** For each text, the others that it matches. */
export function matchesOf(texts, threshold, pairs = similarPairs(texts)) {
  const matches = texts.map(() => new Set());
  for (const [a, b] of pairs.filter(([, , similarity]) => similarity >= threshold)) {
    matches[a].add(b);
    matches[b].add(a);
  }
  return matches;
}

/** The size of each connected component, and the component of each row. */
export function components(matches) {
  const of = matches.map(() => -1);
  const sizes = [];
  matches.forEach((_, start) => {
    if (of[start] >= 0) return;
    const found = new Set([start]);
    for (const row of found) for (const other of matches[row]) found.add(other);
    for (const row of found) of[row] = sizes.length;
    sizes.push(found.size);
  });
  return { of, sizes };
}
