// Which words of two similar texts differ.
import type { Place } from "../checks/matching/place.ts";
import { caseless, writtenWords } from "../keys/words.ts";

/** A piece of a text. A word is `changed` if it has no counterpart in the other text. */
export interface TextSpan {
  text: string;
  changed: boolean;
}

/** The words of a text, all taken for changed, and what stands between them. */
function piecesOf(text: string): TextSpan[] {
  const pieces: TextSpan[] = [];
  let end = 0;
  for (const { 0: word, index } of writtenWords(text)) {
    if (index > end) pieces.push({ text: text.slice(end, index), changed: false });
    pieces.push({ text: word, changed: true });
    end = index + word.length;
  }
  if (end < text.length) pieces.push({ text: text.slice(end), changed: false });
  return pieces;
}

/** Marks the words outside a longest common subsequence. The texts are examples, so a quadratic table is small. */
export function markDifferences(first: string, second: string): [TextSpan[], TextSpan[]] {
  const pieces = [first, second].map(piecesOf);
  const [a, b] = pieces.map((list) => list.filter(({ changed }) => changed));
  const [x, y] = [a, b].map((words) => words.map(({ text }) => caseless(text)));
  // common[i][j] is the length of that subsequence for the words from i and from j on.
  const common = Array.from({ length: a.length + 1 }, () => new Uint16Array(b.length + 1));
  for (let i = a.length - 1; i >= 0; i--) {
    for (let j = b.length - 1; j >= 0; j--) {
      common[i][j] = x[i] === y[j] ? common[i + 1][j + 1] + 1 : Math.max(common[i + 1][j], common[i][j + 1]);
    }
  }
  let j = 0;
  for (let i = 0; i < a.length && j < b.length;) {
    if (x[i] === y[j]) {
      a[i++].changed = false;
      b[j++].changed = false;
    } else if (common[i + 1][j] >= common[i][j + 1]) i++;
    else j++;
  }
  return [pieces[0], pieces[1]];
}

/** The pieces of both rows of an example. A passage that one of them contains is marked; else what differs. */
export function markExample(places: [Place, Place]): [TextSpan[], TextSpan[]] {
  if (!places.some(({ marked }) => marked)) return markDifferences(places[0].value, places[1].value);
  const marksOf = ({ value, marked }: Place): TextSpan[] =>
    marked
      ? [value.slice(0, marked[0]), value.slice(...marked), value.slice(marked[1])]
        .map((text, i) => ({ text, changed: i === 1 }))
      : [{ text: value, changed: false }];
  return [marksOf(places[0]), marksOf(places[1])];
}
