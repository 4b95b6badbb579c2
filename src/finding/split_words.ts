// Which split each name in a folder stands for. Some words tell that only beside the names of other splits.
import { withoutCompressionSuffix } from "../codecs/list.ts";
import { splitExtension } from "../disk/paths.ts";
import { roleWordIn } from "../strategies/setup/split_roles.ts";

/** These have other meanings too, as in clinical_trial.csv. */
const WEAK_WORD = /(?<![a-z])(development|trial)(?![a-z])/i;
/** As in datatraining.txt, and also in contest.csv. */
const GLUED_WORD = /train(ing)?|test(ing)?|valid(ation)?|val|dev/gi;

/** A split's word, and what stands around it in a name, less the numbers and the extension. */
interface Placing {
  word: string;
  before: string;
  after: string;
}

function placing(name: string, word: string, at: number): Placing {
  const rest = withoutCompressionSuffix(name.slice(at + word.length));
  const after = splitExtension(`_${rest}`).stem.replace(/\P{L}+/gu, "");
  return { word: word.toLowerCase(), before: name.slice(0, at).toLowerCase(), after: after.toLowerCase() };
}

function placingsOf(name: string, pattern: RegExp): Placing[] {
  const matches = name.matchAll(new RegExp(pattern, "gi"));
  return Array.from(matches, ({ 0: word, index }) => placing(name, word, index));
}

function areSiblings(a: Placing, b: Placing): boolean {
  return a.word !== b.word && a.before === b.before && a.after === b.after;
}

/** The weak word of a name that is just this word, or that is built like the name of another split. */
function weakWordIn(name: string, others: Placing[]): string | undefined {
  const [own] = placingsOf(name, WEAK_WORD);
  if (!own) return undefined;
  const isBare = !own.before && !own.after;
  const isLike = (other: Placing): boolean =>
    areSiblings(own, other) || (own.before !== "" && own.before === other.before);
  return isBare || others.some(isLike) ? own.word : undefined;
}

/** A word inside a longer one counts if another name differs from this one just by such a word. */
function withGluedWords(names: string[], words: (string | undefined)[]): (string | undefined)[] {
  const placings = names.map((name) => placingsOf(name, GLUED_WORD));
  const all = placings.flat();
  return placings.map((own, i) =>
    words[i] ?? own.find((one) => all.some((other) => areSiblings(one, other)))?.word
  );
}

/** For each name, the word for its split, if it has one. */
export function splitWordsIn(names: string[]): (string | undefined)[] {
  const plain = names.map(roleWordIn);
  const placed = names.flatMap((name, i) => plain[i] ? placingsOf(name, new RegExp(plain[i])) : []);
  const words = names.map((name, i) => plain[i] ?? weakWordIn(name, placed));
  return new Set(words.filter(Boolean)).size > 1 ? words : withGluedWords(names, words);
}
