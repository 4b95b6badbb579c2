// Finds the items that must be in a document whole, since templates leave them too few words of their own. It is an
// Aho-Corasick automaton, so a search is linear in the document, however alike the items and however periodic the text.
import type { Context } from "../../context.ts";
import type { Passage } from "./coverage.ts";
import { type Items, powerOfTwoFrom, sharedIntegers, shiftFor, type WholeItems } from "./item_index.ts";

const ROOT = 0;
/** How many states are made between looks at whether the run was stopped. */
const STRIDE = 65536;

/** The slot that holds the child of a state for the word with this hash, or else the free slot where it belongs. */
function slotOf(
  automaton: WholeItems,
  vocabulary: Int32Array,
  state: number,
  low: number,
  high: number,
): number {
  const { slots, parents, words } = automaton;
  let slot = Math.imul(Math.imul(state, 0x85ebca6b) ^ high, 0x9e3779b1) >>> shiftFor(slots.length);
  for (; slots[slot]; slot = (slot + 1) & (slots.length - 1)) {
    const child = slots[slot];
    const word = words[child];
    if (parents[child] === state && vocabulary[2 * word] === low && vocabulary[2 * word + 1] === high) break;
  }
  return slot;
}

/** The state after one more word. */
function advance(
  automaton: WholeItems,
  vocabulary: Int32Array,
  state: number,
  low: number,
  high: number,
): number {
  for (;; state = automaton.fallbacks[state]) {
    const child = automaton.slots[slotOf(automaton, vocabulary, state, low, high)];
    if (child || state === ROOT) return child;
  }
}

/** `chosen` are the numbers of the items to look for. */
export async function buildWholeItems(
  { vocabulary, words, starts }: Items,
  chosen: number[],
  context: Context,
): Promise<WholeItems> {
  const mostStates = chosen.reduce((total, item) => total + starts[item + 1] - starts[item], 1);
  const automaton: WholeItems = {
    slots: sharedIntegers(powerOfTwoFrom(1.5 * mostStates)),
    parents: sharedIntegers(mostStates),
    words: sharedIntegers(mostStates),
    fallbacks: sharedIntegers(mostStates),
    longestItem: sharedIntegers(mostStates).fill(-1, ROOT, ROOT + 1),
    nextItem: sharedIntegers(starts.length),
  };
  const { slots, fallbacks, longestItem, nextItem } = automaton;
  let states = 1;
  const childOf = (parent: number, word: number): number => {
    const low = vocabulary[2 * word];
    const high = vocabulary[2 * word + 1];
    const slot = slotOf(automaton, vocabulary, parent, low, high);
    if (slots[slot]) return slots[slot];
    const child = states++;
    automaton.parents[child] = parent;
    automaton.words[child] = word;
    fallbacks[child] = parent === ROOT ? ROOT : advance(automaton, vocabulary, fallbacks[parent], low, high);
    longestItem[child] = longestItem[fallbacks[child]];
    slots[slot] = child;
    return child;
  };
  // All items grow a word at a time, so that a state's fallback, which is shorter, is complete before it is needed.
  let growing = chosen.map((item) => ({ item, at: starts[item], state: ROOT }));
  for (let steps = 1; growing.length; growing = growing.filter(({ item, at }) => at < starts[item + 1])) {
    for (const path of growing) {
      if (steps++ % STRIDE === 0) await context.checkpoint();
      path.state = childOf(path.state, words[path.at]);
      path.at++;
      if (path.at < starts[path.item + 1]) continue;
      nextItem[path.item] = longestItem[path.state];
      longestItem[path.state] = path.item;
    }
  }
  return automaton;
}

/** Takes the halves of a document's `count` word hashes, and gives the first place of each item that it holds whole. */
export function findWholeItems(
  automaton: WholeItems,
  { vocabulary, starts }: Items,
  hashes: Int32Array,
  count: number,
): Map<number, Passage> {
  const found = new Map<number, Passage>();
  let state = ROOT;
  for (let word = 0; word < count; word++) {
    state = advance(automaton, vocabulary, state, hashes[2 * word], hashes[2 * word + 1]);
    // An item that was found earlier was found together with the rest of its list.
    for (
      let item = automaton.longestItem[state];
      item >= 0 && !found.has(item);
      item = automaton.nextItem[item]
    ) {
      const length = starts[item + 1] - starts[item];
      found.set(item, { covered: 1, from: word + 1 - length, to: word + 1 });
    }
  }
  return found;
}
