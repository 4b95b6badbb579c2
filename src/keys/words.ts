// What a word is, for everything that compares texts: a run of letters and digits with their marks or, in a script that
// is written without spaces, one character. The kernels find the same words by the classes that they are given here.
import { UNSPACED } from "../text.ts";

const IN_WORD: string = String.raw`[\p{L}\p{N}\p{M}]`;
const WORD: string = `[${IN_WORD}&&${UNSPACED}]|[${IN_WORD}--\\p{M}--${UNSPACED}][${IN_WORD}--${UNSPACED}]*`;
const ASCII_WORD = /[A-Za-z0-9]+/g;
const NOT_ASCII = /[\u0080-\uffff]/;
const JSON_STRING = /("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?/g;

/** Unicode's classes take milliseconds to build, so only a text that is not ASCII has them built. */
let patterns: { word: RegExp; inWord: RegExp; unspaced: RegExp } | undefined;

function unicodePatterns(): NonNullable<typeof patterns> {
  return patterns ??= {
    word: new RegExp(WORD, "gv"),
    inWord: new RegExp(IN_WORD, "v"),
    unspaced: new RegExp(UNSPACED, "v"),
  };
}

/** Keep in step with the classes in ./similar/kernel/assembly/folding.ts. */
function classOf(character: string): number {
  const { inWord, unspaced } = unicodePatterns();
  if (/[\p{P}\p{Z}\p{Cc}\p{Cf}]/u.test(character)) return 1;
  if (!inWord.test(character)) return 2;
  if (unspaced.test(character)) return 5;
  return /\p{M}/u.test(character) ? 4 : 3;
}

/** Fills in a kernel's table of classes for the characters of a text. */
export function learnClasses(text: string, classes: Uint8Array): void {
  for (const character of text) classes[character.codePointAt(0)!] ||= classOf(character);
}

/** Going through upper case makes ß equal to ss, and both sigmas alike. */
export function caseless(text: string): string {
  return text.normalize("NFKC").toLowerCase().toUpperCase().normalize();
}

/** The words of a text as they are compared, without case. */
export function wordsOf(text: string): string[] {
  const words = NOT_ASCII.test(text)
    ? caseless(text).match(unicodePatterns().word)
    : text.toUpperCase().match(ASCII_WORD);
  return words ?? [];
}

/** The words of a text as they are written, each with its place. */
export function writtenWords(text: string): RegExpExecArray[] {
  return [...text.matchAll(NOT_ASCII.test(text) ? unicodePatterns().word : ASCII_WORD)];
}

/** What the similarity of two texts goes by: each two adjacent words, or else the only word. */
export function wordPairsOf(text: string): Set<string> {
  const words = wordsOf(text);
  return new Set(words.length > 1 ? words.slice(1).map((word, i) => `${words[i]} ${word}`) : words);
}

/** Its string values in order, without the names of members. */
export function stringsOfJson(json: string): string[] {
  const strings = Array.from(json.matchAll(JSON_STRING)).filter(([, , isName]) => !isName);
  return strings.map(([, string]) => JSON.parse(string));
}

/** Its strings. One that has none, such as a list of token ids, stands for its numbers. */
export function textOfJson(json: string): string {
  const strings = stringsOfJson(json);
  if (strings.length) return strings.join(" ").toWellFormed();
  return json.replace(JSON_STRING, " ").match(/\d+/g)?.join(" ") ?? "";
}
