// What the names of aligned files say: which column each holds, and whether they are aligned at all.

/** A name as its words and the marks between them. A capital starts a word, as in "trainX". */
function piecesOf(name: string): string[] {
  return name.split(/([^\p{L}\p{N}])|(?<=\p{Ll})(?=\p{Lu})/u).filter(Boolean);
}

function trimmed(pieces: string[]): string {
  return pieces.join("").replace(/^[^\p{L}\p{N}]+|[^\p{L}\p{N}]+$/gu, "");
}

/** How many pieces all lists start with. */
function sharedLength(lists: string[][]): number {
  const unshared = lists[0].findIndex((piece, i) => lists.some((list) => list[i] !== piece));
  return unshared < 0 ? lists[0].length : unshared;
}

/** What all names start with: "corpus" for corpus.en and corpus.de. */
export function sharedStart(names: readonly string[]): string {
  const lists = names.map(piecesOf);
  return trimmed(lists[0].slice(0, sharedLength(lists)));
}

/** Each name without the words that all start or end with: "en" and "de" for corpus.en and corpus.de. */
export function differingParts(names: readonly string[]): string[] {
  const lists = names.map(piecesOf);
  const start = sharedLength(lists);
  const reversed = lists.map((list) => list.slice(start).reverse());
  const end = sharedLength(reversed);
  return reversed.map((list) => trimmed(list.slice(end).reverse()));
}

/** A distinct name for each input, which can be typed as a column and be part of a file's name. */
export function inputNames(names: readonly string[]): string[] {
  const parts = differingParts(names).map((part) => part.replace(/[^\p{L}\p{N}._-]+/gu, "_") || "data");
  // A disk may take two spellings for one name.
  const folded = parts.map((part) => part.normalize().toLowerCase());
  return new Set(folded).size === parts.length ? parts : parts.map((part, i) => `${part}${i + 1}`);
}

const wordSet = (words: string): Set<string> => new Set(words.trim().split(/\s+/));

/** Each tells little alone, as "my" and "no" are words too. */
const LANGUAGES = wordSet(`
  af am ar bg bn ca cs cy da de el en es et eu fa fi fr ga gl gu ha he hi hr hu id is it ja ka kk km ko lt lv mk ml
  mr ms my nb ne nl no pl ps pt ro ru si sk sl sq sr sv sw ta te th tr uk ur vi xh yo zh zu
  ara ces deu eng fra hin ita jpn kor nld por rus spa zho english french german spanish chinese
`);
const LABELS = wordSet("y label labels tags classes");
/** The sides of a model, and paired reads. */
const SIDES = wordSet(`
  src tgt trg source target targets input inputs output outputs in out x features text texts words
  question questions answer answers complex simple r1 r2
`);
/** The files of balanced classes have equal counts too. */
const CLASSES = wordSet("pos neg positive negative neutral spam ham real fake true false good bad");

function wordsOf(name: string): string[] {
  return piecesOf(name).map((piece) => piece.toLowerCase());
}

/** Whether the part of a name that sets a file apart says that it holds labels. */
export function namesLabels(part: string): boolean {
  return wordsOf(part).some((word) => LABELS.has(word));
}

/** Whether the parts in which names differ say that the files are columns of one table. */
export function namesSides(parts: readonly string[]): boolean {
  const words = parts.map(wordsOf);
  return words.every((list) => list.some((word) => LANGUAGES.has(word))) ||
    words.flat().some((word) => SIDES.has(word) || LABELS.has(word));
}

/** A name in which numbers no longer differ. R1 and R2 are the two ends of a read, and no numbers of shards. */
export function withoutNumbers(name: string): string {
  return name.replace(/(?<![a-z])(r[12])(?!\d)|\d+/gi, (_, read) => read ?? "#");
}

/** Whether they say that the files have different rows: shards, numbered or lettered, or classes. */
export function namesRows(parts: readonly string[]): boolean {
  return new Set(parts.map(withoutNumbers)).size < parts.length ||
    parts.every((part) => /^(x?a[a-z]|[a-h])$/i.test(part)) ||
    parts.some((part) => CLASSES.has(part.toLowerCase()));
}
