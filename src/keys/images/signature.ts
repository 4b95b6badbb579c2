// A picture's perceptual hash, and how alike two are in the best of the eight ways to mirror and turn one of them.
// All sums are of whole numbers, and so the same on every platform. A change here changes which rows are joined.
import { SIDE } from "./spectrum.ts";

export const SIGNATURE_LENGTH: number = SIDE * SIDE;

/** The steps into which a grey level is divided. */
const STEPS = 16;
/** A signature shorter than two grey levels holds more of the compression's noise than of the picture. */
const LEAST_ENERGY: number = (2 * STEPS) ** 2;

function energyOf(signature: Int16Array): number {
  let energy = 0;
  for (let i = 0; i < SIGNATURE_LENGTH; i++) energy += signature[i] * signature[i];
  return energy;
}

/**
 * In photographs a frequency's strength falls as it rises, so each is multiplied by itself to give all an equal say.
 * That leaves out the mean. A picture that is all but blank has no signature.
 */
export function signatureOf(spectrum: Float64Array): Int16Array | undefined {
  const signature = new Int16Array(SIGNATURE_LENGTH).map((_, at) => {
    const u = at % SIDE;
    const v = Math.floor(at / SIDE);
    return Math.round(STEPS * Math.sqrt(u * u + v * v) * spectrum[at]);
  });
  return energyOf(signature) < LEAST_ENERGY ? undefined : signature;
}

const products = new Float64Array(8);

/**
 * The dot product of `a` with `b` in each orientation, until the next call. Bit 0 of an orientation mirrors left and
 * right, which negates the odd horizontal frequencies; bit 1 does so for top and bottom; bit 2 first swaps the axes.
 */
function orientedProducts(a: Int16Array, b: Int16Array): Float64Array {
  for (let swapped = 0; swapped < 2; swapped++) {
    const across = swapped ? SIDE : 1;
    const down = swapped ? 1 : SIDE;
    let even = 0;
    let oddAcross = 0;
    let oddDown = 0;
    let oddBoth = 0;
    for (let v = 0; v < SIDE; v += 2) {
      for (let u = 0; u < SIDE; u += 2) {
        const i = v * SIDE + u;
        const j = v * down + u * across;
        even += a[i] * b[j];
        oddAcross += a[i + 1] * b[j + across];
        oddDown += a[i + SIDE] * b[j + down];
        oddBoth += a[i + SIDE + 1] * b[j + down + across];
      }
    }
    products[4 * swapped] = even + oddAcross + oddDown + oddBoth;
    products[4 * swapped + 1] = even - oddAcross + oddDown - oddBoth;
    products[4 * swapped + 2] = even + oddAcross - oddDown - oddBoth;
    products[4 * swapped + 3] = even - oddAcross - oddDown + oddBoth;
  }
  return products;
}

/** 1 less the distance between two signatures, as a share of their root mean square length. */
export function similarityOf(a: Int16Array, b: Int16Array): number {
  const oriented = orientedProducts(a, b);
  let best = oriented[0];
  for (let i = 1; i < 8; i++) best = Math.max(best, oriented[i]);
  return 1 - Math.sqrt(2 - 4 * best / (energyOf(a) + energyOf(b)));
}

export const BANDS = 64;

/** The order in which a plane's eight bits come for a picture in each orientation. */
function bitOf(bit: number, orientation: number): number {
  const mirrors = orientation & 4 ? (bit & 1) << 1 | (bit & 2) >> 1 : bit & 3;
  return (bit & 4 | mirrors) ^ orientation;
}

/**
 * Locality-sensitive hashing by random planes: a bit tells on which side of one a signature lies. Each plane is used in
 * all eight orientations, so turning a picture only reorders its bits, and the least of the eight orders is a key that
 * does not change.
 */
export class Bands {
  readonly #planes: Int16Array[];
  /** By orientation, and a plane's eight bits: those bits reordered. */
  readonly #reordered = new Uint8Array(8 * 256);
  readonly #planesPerBand: number;

  /** At any threshold, nine in ten pairs that just reach it share a band, and nearly all that are closer. */
  constructor(threshold: number) {
    this.#planesPerBand = threshold >= 0.7 ? 4 : threshold >= 0.6 ? 3 : 2;
    let state = 1;
    // Park and Miller's generator.
    const next = (): number => {
      state = state * 48271 % (2 ** 31 - 1);
      return state % 255 - 127;
    };
    this.#planes = Array.from(
      { length: BANDS * this.#planesPerBand },
      () => new Int16Array(SIGNATURE_LENGTH).map(next),
    );
    for (let at = 0; at < this.#reordered.length; at++) {
      for (let bit = 0; bit < 8; bit++) this.#reordered[at] |= (at >> bit & 1) << bitOf(bit, at >> 8);
    }
  }

  keysOf(signature: Int16Array): Uint32Array {
    const keys = new Uint32Array(BANDS);
    const orders = new Uint32Array(8);
    for (let band = 0; band < BANDS; band++) {
      orders.fill(0);
      for (let i = 0; i < this.#planesPerBand; i++) {
        const sides = orientedProducts(signature, this.#planes[band * this.#planesPerBand + i]);
        let bits = 0;
        for (let bit = 0; bit < 8; bit++) bits |= Number(sides[bit] > 0) << bit;
        for (let way = 0; way < 8; way++) orders[way] = orders[way] << 8 | this.#reordered[256 * way + bits];
      }
      keys[band] = orders[0];
      for (let way = 1; way < 8; way++) keys[band] = Math.min(keys[band], orders[way]);
    }
    return keys;
  }
}
