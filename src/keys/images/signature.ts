// A picture's perceptual hash, and how alike two are in the best of the eight ways to mirror and turn one of them.
// All sums are of whole numbers, and so the same on every platform. A change here changes which rows are joined.
import { SIDE } from "./basis.ts";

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

/**
 * The dot product of `a` with `b` in its best orientation. Mirroring left and right negates the odd horizontal
 * frequencies, and mirroring top and bottom the odd vertical ones; a quarter turn also swaps the two.
 */
function bestProduct(a: Int16Array, b: Int16Array): number {
  let best = -Infinity;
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
    const sameDown = even + oddDown + Math.abs(oddAcross + oddBoth);
    const mirroredDown = even - oddDown + Math.abs(oddAcross - oddBoth);
    best = Math.max(best, sameDown, mirroredDown);
  }
  return best;
}

/** 1 less the distance between two signatures, as a share of their root mean square length. */
export function similarityOf(a: Int16Array, b: Int16Array): number {
  return 1 - Math.sqrt(2 - 4 * bestProduct(a, b) / (energyOf(a) + energyOf(b)));
}
