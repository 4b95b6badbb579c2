// Locality-sensitive hashing of signatures by random planes: a bit tells on which side of a plane one lies. Each plane
// is tried with the picture in all eight orientations, so turning the picture only reorders its bits, and the least of
// the eight orders is a key that does not change. In an orientation's number, bit 2 swaps the axes, and then bit 0
// mirrors left and right, and bit 1 top and bottom.
import { SIGNATURE_LENGTH } from "./signature.ts";
import { SIDE } from "./basis.ts";

/** A power of two, and at least a quarter of a signature's length. */
export const BANDS = 64;

/** Turning a picture by `turn`, and that by `orientation`, is one turn by this. */
function combined(turn: number, orientation: number): number {
  const withMirrorsSwapped = turn & 4 | (turn & 1) << 1 | (turn & 2) >> 1;
  return orientation ^ (orientation & 4 ? withMirrorsSwapped : turn);
}

/** By turn, and a plane's eight bits: those bits reordered. */
const REORDERED: Uint8Array = new Uint8Array(8 * 256).map((_, at) => {
  let bits = 0;
  for (let bit = 0; bit < 8; bit++) bits |= (at >> combined(at >> 8, bit) & 1) << bit;
  return bits;
});

/** The Walsh-Hadamard transform of each run of `BANDS` values: its dot products with that many patterns of signs. */
function transform(values: Int32Array): void {
  for (let half = 1; half < BANDS; half *= 2) {
    for (let start = 0; start < values.length; start += 2 * half) {
      for (let at = start; at < start + half; at++) {
        const other = values[at + half];
        values[at + half] = values[at] - other;
        values[at] += other;
      }
    }
  }
}

export class Bands {
  /** Each list of random signs, times those patterns, makes one plane for every band. */
  readonly #signs: Int8Array[];
  /** Where values go in a run. In its first places alone, the patterns would come in near-equal pairs. */
  readonly #places: Uint8Array;
  /** By whether the axes are swapped, which frequencies are odd, and band: that part of the dot product. */
  readonly #parts = new Int32Array(8 * BANDS);
  /** By band and turn. */
  readonly #orders = new Uint32Array(8 * BANDS);

  /** At any threshold, about nine in ten pairs that just reach it share a band, and nearly all that are closer. */
  constructor(threshold: number) {
    const planesPerBand = threshold >= 0.7 ? 4 : threshold >= 0.6 ? 3 : 2;
    let state = 1;
    // Park and Miller's generator.
    const next = (): number => state = state * 48271 % (2 ** 31 - 1);
    const nextSign = (): number => next() < 2 ** 30 ? -1 : 1;
    const ranks = Array.from({ length: BANDS }, next);
    this.#places = Uint8Array.from(ranks.keys()).sort((a, b) => ranks[a] - ranks[b]);
    this.#signs = Array.from({ length: planesPerBand }, () => new Int8Array(SIGNATURE_LENGTH).map(nextSign));
  }

  #project(signature: Int16Array, signs: Int8Array): void {
    const parts = this.#parts.fill(0);
    for (let v = 0; v < SIDE; v++) {
      for (let u = 0; u < SIDE; u++) {
        const odd = u & 1 | (v & 1) << 1;
        const at = odd * BANDS + this.#places[(v >> 1) * (SIDE >> 1) + (u >> 1)];
        parts[at] = signs[v * SIDE + u] * signature[v * SIDE + u];
        parts[4 * BANDS + at] = signs[v * SIDE + u] * signature[u * SIDE + v];
      }
    }
    transform(parts);
  }

  /** A bit for each orientation. */
  #sidesOf(band: number): number {
    const parts = this.#parts;
    let bits = 0;
    for (let swapped = 0; swapped <= 4; swapped += 4) {
      const at = swapped * BANDS + band;
      const even = parts[at];
      const across = parts[at + BANDS];
      const down = parts[at + 2 * BANDS];
      const both = parts[at + 3 * BANDS];
      // The top bit is the sign, which a branch would mispredict half the time.
      bits |= (even + across + down + both >>> 31) << swapped;
      bits |= (even - across + down - both >>> 31) << swapped + 1;
      bits |= (even + across - down - both >>> 31) << swapped + 2;
      bits |= (even - across - down + both >>> 31) << swapped + 3;
    }
    return bits;
  }

  keysOf(signature: Int16Array): Uint32Array {
    const orders = this.#orders.fill(0);
    for (const signs of this.#signs) {
      this.#project(signature, signs);
      for (let band = 0; band < BANDS; band++) {
        const bits = this.#sidesOf(band);
        for (let turn = 0; turn < 8; turn++) {
          orders[8 * band + turn] = orders[8 * band + turn] << 8 | REORDERED[256 * turn + bits];
        }
      }
    }
    const keys = new Uint32Array(BANDS).fill(-1);
    for (let at = 0; at < orders.length; at++) keys[at >> 3] = Math.min(keys[at >> 3], orders[at]);
    return keys;
  }
}
