// Columns of free text that have copies, or near copies.
import { USUAL_SIMILARITY } from "../keys/similar/threshold.ts";
import { wordPairsOf, wordsOf } from "../keys/words.ts";
import { formatCount, formatShare, quoted, sum } from "../text.ts";
import { hints } from "./names.ts";
import type { Finding } from "./suspect.ts";
import { encode, type Field, MISSING, rowsByCode, spaced, type Table } from "./table.ts";
import { copiesAmong, type Together } from "./ties.ts";

/** Texts that are compared with each other. */
const MOST_TEXTS = 4000;
/** A few short texts are equal in any large collection. An audit still counts them. */
const LEAST_SHARE = 0.002;
export const LEAST_NEAR_SHARE: number = 2.5 * LEAST_SHARE;
const QUESTION = "Will the model meet only new texts?";
const LEAST_VOCABULARY = 40;
const LONG_WORD = 24;
/** Several words, a hash, a list or an object, and what has the marks of a name, an address or a file. */
const NO_CONTENT = /\s|^[\da-f-]+$|^\{|^\[.*[,"']|_|\d{5}|:\/\/|^\/|\w\.[a-z]{2,5}\d?$/i;

function areSimilar(a: Set<string>, b: Set<string>, least: number): boolean {
  let shared = 0;
  for (const pair of a) shared += Number(b.has(pair));
  return shared >= least * (a.size + b.size - shared);
}

/**
 * For each set, such as the word pairs of a text, whose Jaccard index with another is at least `least`: the first of those.
 * Each is compared with the last that had some of its outermost elements.
 */
export function nearCopies(sets: Set<string>[], least: number): Map<number, number> {
  const latest = new Map<string, number>();
  const originals = new Map<number, number>();
  for (const [i, set] of sets.entries()) {
    const pairs = [...set];
    const anchors = [pairs.slice(0, 2), pairs.slice(-2), pairs.slice(2, 4)].filter(({ length }) => length);
    for (const anchor of anchors.map(String)) {
      const other = latest.get(anchor) ?? i;
      if (other !== i && areSimilar(set, sets[other], least)) {
        const original = originals.get(other) ?? other;
        originals.set(other, original).set(i, original);
      }
      latest.set(anchor, i);
    }
  }
  return originals;
}

/**
 * Texts that are made of a few words, as commands are, come near each other by design. In a script without spaces each
 * letter counts as a word, and a small alphabet is no such sign, so what stands between spaces must be few as well.
 */
function hasFewWords(texts: string[]): boolean {
  const areFew = (partsOf: (text: string) => string[]): boolean =>
    new Set(spaced(texts, 200).flatMap((text) => partsOf(text))).size < LEAST_VOCABULARY;
  const runsOf = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{N}\p{M}]+/gu) ?? [];
  return texts.length >= 100 && areFew(wordsOf) && areFew(runsOf);
}

/** Sentences, unlike the names of classes, which are short and repeat, and tags, of which one makes up much. */
export function isFreeText({ kind, distinct, values }: Field, { sample: { total } }: Table): boolean {
  if (kind !== "text" || (distinct < 0.1 * total && distinct <= 500)) return false;
  const texts = spaced(values, 200);
  const tokens = texts.flatMap((text) => text.split(/\s+/));
  const counts = Array.from(Map.groupBy(tokens, (token) => token).values(), ({ length }) => length);
  if (counts.some((count) => count > Math.max(0.3 * tokens.length, texts.length))) return false;
  return distinct >= 0.5 * total ||
    sum(texts.map((text) => wordsOf(text).length)) >= 8 * texts.length;
}

export function medianLength({ values }: Field): number {
  const lengths = spaced(values, 200).map(({ length }) => length).sort((a, b) => a - b);
  return lengths[lengths.length >> 1] ?? 0;
}

/** Sequences, formulas and the like, which have no words to compare. Hashes, addresses, paths and lists are not. */
export function isOneLongWord(field: Field, { sample: { total } }: Table): boolean {
  const { kind, name, distinct, values } = field;
  if (kind !== "word" || distinct < 0.5 * total || hints(name, "id") || medianLength(field) < LONG_WORD) {
    return false;
  }
  const words = spaced(values, 200);
  return words.filter((word) => NO_CONTENT.test(word)).length < words.length / 2;
}

/** Two findings: of its copies, and of its near copies. */
export function examineText(field: Field, table: Table): Finding[] {
  const { name, codes, values, sampled } = field;
  const counts = table.countsOf(field).map(({ count }) => count);
  const copies = sum(counts.filter((count) => count > 1));
  const share = copies / sum(counts);
  // Texts that open alike were drawn together.
  const rows = [...table.rowsOf(sampled.starts), ...table.even].filter((row) => codes[row] !== MISSING);
  const texts = [...new Set(rows.map((row) => values[codes[row]]))].slice(0, MOST_TEXTS);
  const originals = nearCopies(texts.map(wordPairsOf), USUAL_SIMILARITY);
  const near = originals.size / texts.length;
  const hasCopies = share >= LEAST_SHARE;
  const hasNearCopies = near >= LEAST_NEAR_SHARE;
  const common = {
    columns: [name],
    fields: [field],
    split: { similar: name },
    question: QUESTION,
  };
  const nearTies = (): Together => {
    const byText = new Map(Array.from(originals, ([copy, original]) => [texts[copy], texts[original]]));
    const originalOf = (code: number): string => byText.get(values[code]) ?? values[code] ?? "";
    // One row of each text, so that these are near copies and not exact ones.
    const firsts = rowsByCode(codes, rows).map(([row]) => row);
    return { ...copiesAmong(encode(Array.from(codes, originalOf)).codes, firsts, near), text: field };
  };
  const amount = field.isExact
    ? `${formatCount(copies)} rows (${formatShare(share)})`
    : `About ${formatShare(share)} of the rows`;
  const findings: Finding[] = [{
    kind: "text",
    ...common,
    ties: () => ({ ...copiesAmong(codes, field.rows, share), text: field }),
    audit: { text: [name] },
    evidence: hasCopies
      ? `${amount} have a text in ${quoted(name)} that another row has too.`
      : `${quoted(name)} is free text, which seldom repeats by chance.`,
    isUnseen: !hasCopies,
  }, {
    kind: "similar",
    ...common,
    ties: nearTies,
    audit: { similar: name },
    evidence: hasNearCopies
      ? `${formatShare(near)} of the texts that were sampled from ${quoted(name)} are near copies of another.`
      : `${quoted(name)} is free text, which seldom comes near another by chance.`,
    isUnseen: !hasNearCopies,
  }];
  return hasFewWords(texts) ? findings.slice(0, 1) : findings;
}

/** U+FFFD stands for bytes that an earlier program could not decode. It keeps a text from being the same as its copy. */
export function findDamagedCopies({ name, values }: Field): Finding[] {
  // The sample cuts long cells, and may do so within a character.
  if (!values.some((text) => /(?<![…\ufffd])\ufffd+(?![…\ufffd])/.test(text))) return [];
  return [{
    kind: "similar",
    columns: [name],
    split: { similar: name },
    audit: { similar: name },
    evidence: `Some texts in ${
      quoted(name)
    } have U+FFFD in place of a character, which hides their copies from --text.`,
    question: QUESTION,
  }];
}
