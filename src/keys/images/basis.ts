// The weights of a cosine transform. They come a strip at a time, so a picture of any length needs little memory.

/** Frequencies in each direction. */
export const SIDE = 12;
/** The most pixels in a strip. */
export const STRIP = 1024;

/** Sines are rounded to this many steps, which keeps a platform's last bit out of the result. */
const STEPS: number = 2 ** 24;
/** A sine that was rotated along a strip is off by far less than a thousandth of a step. */
const SURELY_ROUNDED = 0.499;
const MOST_KEPT = 512;

const kept = new Map<number, Float64Array>();
const scratch = new Float64Array(SIDE * STRIP);

function roundedSine(frequency: number, edge: number, length: number): number {
  return Math.round(STEPS * Math.sin(Math.PI * frequency * (Math.min(edge, length) / length)));
}

/**
 * Each sine follows from the one before by a rotation, which is much faster than `Math.sin`. Where that leaves a doubt
 * about its rounding, and at the picture's edge, `Math.sin` decides, so the weights are the same as with it alone.
 */
function fillFrequency(basis: Float64Array, frequency: number, length: number, first: number): void {
  const angle = Math.PI * frequency / length;
  const stepSine = Math.sin(angle);
  const stepCosine = Math.cos(angle);
  const divisor = STEPS * Math.PI * frequency;
  let sine = STEPS * Math.sin(angle * first);
  let cosine = STEPS * Math.cos(angle * first);
  let before = roundedSine(frequency, first, length) / divisor;
  let edge = first + 1;
  for (let at = frequency; at < basis.length; at += SIDE, edge++) {
    const nextSine = sine * stepCosine + cosine * stepSine;
    cosine = cosine * stepCosine - sine * stepSine;
    sine = nextSine;
    let rounded = Math.floor(sine + 0.5);
    if (Math.abs(sine - rounded) > SURELY_ROUNDED || edge > length) {
      rounded = roundedSine(frequency, edge, length);
    }
    const integral = rounded / divisor;
    basis[at] = integral - before;
    before = integral;
  }
}

/**
 * For each pixel of a length from `first` on, up to a strip of them, and each frequency: the integral of that cosine
 * over the pixel. The result lasts until the next call.
 */
export function stripOfBasis(length: number, first: number): Float64Array {
  const known = kept.get(length);
  if (known) return known;
  const pixels = Math.min(Math.ceil(length) - first, STRIP);
  const basis = scratch.subarray(0, SIDE * pixels);
  for (let pixel = first; pixel < first + pixels; pixel++) {
    basis[SIDE * (pixel - first)] = Math.min(pixel + 1, length) / length - pixel / length;
  }
  for (let frequency = 1; frequency < SIDE; frequency++) fillFrequency(basis, frequency, length, first);
  if (kept.size >= MOST_KEPT) kept.clear();
  if (length < MOST_KEPT) kept.set(length, basis.slice());
  return basis;
}
