// The part of finding a text's words that needs JavaScript's knowledge of Unicode and JSON.

const UNSPACED =
  /[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}\u30fc\p{sc=Thai}\p{sc=Lao}\p{sc=Khmr}\p{sc=Mymr}\p{sc=Tibt}]/u;
const JSON_STRING = /("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?/g;

/** Keep in step with the classes in ./similar/kernel/assembly/folding.ts. */
function classOf(character: string): number {
  if (/[\p{P}\p{Z}\p{Cc}\p{Cf}]/u.test(character)) return 1;
  if (!/[\p{L}\p{N}\p{M}]/u.test(character)) return 2;
  if (UNSPACED.test(character)) return 5;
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

/** Its strings in order. One that has none, such as a list of token ids, stands for its numbers. */
export function textOfJson(json: string): string {
  const strings = Array.from(json.matchAll(JSON_STRING)).filter(([, , isName]) => !isName);
  if (strings.length) return strings.map(([, string]) => JSON.parse(string)).join(" ").toWellFormed();
  return json.replace(JSON_STRING, " ").match(/\d+/g)?.join(" ") ?? "";
}
