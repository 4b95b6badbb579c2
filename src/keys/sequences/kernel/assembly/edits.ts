// Edit distance by Myers' bit-parallel algorithm (1999), in a band that follows the diagonal (Hyyrö, 2003).
//
// The usual table of distances has a row for each letter of the held sequence, and a column for each of the other.
// Neighbours in it differ by at most 1, so a column is kept as two sets of bits: where a cell is one more than the
// cell above it (`rises`), and where it is one less (`falls`). The band moves down a row with each column, so one
// bit always stands for one diagonal.
import { complement, LETTERS } from "./letters";

/** A load from any byte, shifted by up to 7 bits, has this many good ones. The next bit takes a sum's carry. */
const WIDTH: i32 = 56;
const FULL: u64 = (u64(1) << WIDTH) - 1;

/** For each letter, a bit for each place where the held sequence has it. Empty margins let the band overhang. */
let places: usize = 0;
let stride: usize = 0;
let margin: i32 = 0;
let heldLength: i32 = 0;
/** Room for the `rises` and `falls` of a band of several words. */
let band: usize = 0;

/** Makes a sequence the one that others are compared with. It needs 9 bytes of room a letter, and 2 KiB. */
export function hold(start: usize, end: usize, room: usize): void {
  heldLength = i32(end - start);
  margin = heldLength / 2 + 8;
  stride = usize(heldLength + 2 * margin) / 8 + 24;
  places = room;
  band = room + stride * LETTERS;
  memory.fill(places, 0, stride * LETTERS);
  for (let i = 0; i < heldLength; i++) {
    const bit = margin + i;
    const at = places + usize(load<u8>(start + i)) * stride + usize(bit >> 3);
    store<u8>(at, load<u8>(at) | (1 << u8(bit & 7)));
  }
}

/** A word whose lowest `count` bits are set, for any count. */
function lowBits(count: i32): u64 {
  return (u64(1) << u64(max(0, min(count, WIDTH)))) - 1;
}

/** Where the places of the other sequence's letter for this column start. */
function placesFor(start: usize, length: i32, column: i32, reversed: bool): usize {
  const letter = reversed ? complement(load<u8>(start + length - 1 - column)) : load<u8>(start + column);
  return places + usize(letter) * stride;
}

/** The cells that equal their neighbour on the diagonal. The sum carries a match down a run of rises. */
function unchanged(matches: u64, rises: u64, falls: u64, sum: u64): u64 {
  return ((sum ^ rises) | matches | falls) & FULL;
}

/** `inBand` for a band of one word, which stays in registers. */
function inOneWord(start: usize, length: i32, reversed: bool, most: i32, above: i32): i32 {
  const goal = u64(above + heldLength - length);
  let falls = lowBits(above);
  let rises = FULL ^ falls;
  let edits = abs(heldLength - length);
  for (let column = 0; column < length && edits <= most; column++) {
    const bit = margin + column - above;
    const at = inline.always(placesFor(start, length, column, reversed)) + usize(bit >> 3);
    const matches = load<u64>(at) >> u64(bit & 7);
    const same = unchanged(matches, rises, falls, (matches & rises) + rises);
    const gains = falls | ~(same | rises);
    const below = same >> 1;
    rises = (same & rises) | ~(below | gains);
    falls = below & gains;
    edits += i32(~(same >> goal) & 1);
  }
  return edits;
}

/** `inBand` for a band of several words. A word's step is finished once the first bit of the next is known. */
function inWords(start: usize, length: i32, reversed: bool, most: i32, above: i32): i32 {
  const words = most / WIDTH + 1;
  const goal = above + heldLength - length;
  const goalWord = band + usize(goal / WIDTH) * 16;
  const goalBit = u64(goal % WIDTH);
  const bandEnd = band + usize(words) * 16;
  for (let word = 0; word < words; word++) {
    const falls = lowBits(above - word * WIDTH);
    store<u64>(band + usize(word) * 16, FULL ^ falls);
    store<u64>(band + usize(word) * 16, falls, 8);
  }
  let edits = abs(heldLength - length);
  for (let column = 0; column < length && edits <= most; column++) {
    const bit = margin + column - above;
    const shift = u64(bit & 7);
    let at = inline.always(placesFor(start, length, column, reversed)) + usize(bit >> 3);
    let rises = load<u64>(band);
    let falls = load<u64>(band, 8);
    let matches = (load<u64>(at) >> shift) & FULL;
    let sum = (matches & rises) + rises;
    let same = unchanged(matches, rises, falls, sum);
    for (let word = band; word < bandEnd; word += 16) {
      if (word == goalWord) edits += i32(~(same >> goalBit) & 1);
      const gains = falls | ~(same | rises);
      const losses = same & rises;
      let below = same >> 1;
      if (word + 16 < bandEnd) {
        at += WIDTH / 8;
        rises = load<u64>(word, 16);
        falls = load<u64>(word, 24);
        matches = (load<u64>(at) >> shift) & FULL;
        sum = (matches & rises) + rises + (sum >> WIDTH);
        same = unchanged(matches, rises, falls, sum);
        below |= (same & 1) << (WIDTH - 1);
      }
      store<u64>(word, (losses | ~(below | gains)) & FULL);
      store<u64>(word, below & gains, 8);
    }
  }
  return edits;
}

/**
 * The distance, or any number above `most` if it is more. Only the diagonals that a path of `most` edits can touch
 * are computed. Distances never fall along the diagonal that ends in the last cell, so a hopeless pair ends early.
 */
function inBand(start: usize, length: i32, reversed: bool, most: i32): i32 {
  const excess = length - heldLength;
  const above = (most + excess) / 2;
  if (most < WIDTH) return inOneWord(start, length, reversed, most, above);
  return inWords(start, length, reversed, most, above);
}

/**
 * The edits between the held sequence and another, or a number above `most` if there are more. `most` may be up to
 * half of the held length. With `bothStrands`, the better strand counts.
 */
export function countEdits(start: usize, end: usize, most: i32, bothStrands: bool): i32 {
  const length = i32(end - start);
  const least = abs(length - heldLength);
  if (least > most) return least;
  // Narrow bands come first, so that the time follows the edits that there are rather than those allowed.
  let limit = WIDTH - 1;
  while (true) {
    limit = min(limit * 2 > most ? most : max(limit, least), most);
    let edits = inBand(start, length, false, limit);
    if (bothStrands && edits > least) edits = min(edits, inBand(start, length, true, min(limit, edits - 1)));
    if (edits <= limit || limit == most) return edits;
    limit = 4 * limit + 3;
  }
}
