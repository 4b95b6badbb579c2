// Which pairs of vectors are compared: those whose sketches agree in all the bits of some band, and differ in no more
// bits than a pair at the threshold is likely to. It follows from the threshold alone, and is part of the rule.
import { SKETCH_BYTES } from "./kernel/exports.ts";

export interface Bands {
  count: number;
  /** For each band, a sketch in which just its bits are set. */
  masks: Uint8Array;
  /** The most bits that may differ among the first 256, and among all. */
  headLimit: number;
  limit: number;
}

export const MOST_BANDS = 288;
const WORD_BITS = 32;
const WORDS: number = SKETCH_BYTES / 4;
const HEAD_BITS = 256;
/** A pair just at the threshold shares this many bands on average, and so seldom none. */
const SHARED_BANDS = 6.5;

/** The mean of the bits that differ, plus some standard deviations. The last 2 allow for rounding in the rotation. */
function limitFor(bits: number, differing: number, deviations: number): number {
  return Math.floor(bits * differing + deviations * Math.sqrt(bits * differing * (1 - differing))) + 2;
}

/** A band takes each of its bits from another place in a word, and from any word. */
function drawMasks(count: number, width: number): Uint8Array {
  let state = 1;
  const below = (bound: number): number => {
    // Park and Miller's generator.
    state = state * 48271 % (2 ** 31 - 1);
    return state % bound;
  };
  const masks = new Int32Array(count * WORDS);
  for (let band = 0; band < count; band++) {
    const places = Array.from({ length: WORD_BITS }, (_, place) => place);
    for (let bit = 0; bit < width; bit++) {
      const [place] = places.splice(below(places.length), 1);
      masks[band * WORDS + below(WORDS)] |= 1 << place;
    }
  }
  return new Uint8Array(masks.buffer);
}

/** The widest bands, and so the smallest buckets, of which no more than `MOST_BANDS` are needed. */
export function bandsFor(threshold: number): Bands {
  // It is rounded, as the last digits of Math.acos may differ from one platform to another.
  const differing = Math.round(1e4 * Math.acos(threshold) / Math.PI) / 1e4;
  let width = 0;
  let sharing = 1;
  while (width < WORD_BITS && sharing * (1 - differing) * MOST_BANDS >= SHARED_BANDS) {
    sharing *= 1 - differing;
    width++;
  }
  const count = Math.ceil(SHARED_BANDS / sharing);
  return {
    count,
    masks: drawMasks(count, width),
    headLimit: limitFor(HEAD_BITS, differing, 3.5),
    limit: limitFor(8 * SKETCH_BYTES, differing, 3),
  };
}
