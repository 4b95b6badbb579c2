// Commands and flags for people to copy into a shell. What is printed gives back the very same arguments.
import { printable } from "./text.ts";

const encoder = new TextEncoder();
const SHORT_ESCAPES: Record<string, string> = {
  "\n": "\\n",
  "\r": "\\r",
  "\t": "\\t",
  "\\": "\\\\",
  "'": "\\'",
};

/** A character inside $'…'. Bytes mean the same in every locale, which a \u escape does not. */
function escaped(character: string): string {
  if (SHORT_ESCAPES[character]) return SHORT_ESCAPES[character];
  if (printable(character) === character) return character;
  return Array.from(encoder.encode(character), (byte) => `\\${byte.toString(8).padStart(3, "0")}`).join("");
}

/** A character that must not reach a terminal needs $'…', which bash, zsh and ksh know. */
function quotedWord(word: string): string {
  if (printable(word) === word) return `'${word.replaceAll("'", "'\\''")}'`;
  return `$'${Array.from(word, escaped).join("")}'`;
}

/** One argument, in quotes if it needs them. */
export function shellWord(word: string): string {
  // zsh takes a word that starts with = for the name of a program.
  return /^(?!=)[\w@%+=:,./-]+$/.test(word) ? word : quotedWord(word);
}

export function commandLine(words: readonly string[]): string {
  return words.map(shellWord).join(" ");
}

function startsLikeFlag(word: string): boolean {
  return /^-./s.test(word);
}

/** The arguments for a flag and its value. A value that could be taken for a flag is joined to its own. */
export function flagWords(flag: string, value: string): string[] {
  return startsLikeFlag(value) ? [`${flag}=${value}`] : [flag, value];
}

/** The same for a hint. */
export function shellFlag(flag: string, value: string): string {
  return commandLine(flagWords(flag, value));
}

/** The same with the value always in quotes, for punctuation and for a value that the user may edit. */
export function quotedFlag(flag: string, value: string): string {
  return `${flag}${startsLikeFlag(value) ? "=" : " "}${quotedWord(value)}`;
}

/** A path as an argument that is not taken for a flag. */
export function pathOperand(path: string): string {
  return startsLikeFlag(path) ? `./${path}` : path;
}
