// The lowest frequencies of a picture's cosine transform, which do not depend on its size.
import type { Bitmap, Needs } from "./decoders/decoder.ts";

/** Frequencies in each direction. */
export const SIDE = 12;
export const NEEDS: Needs = { side: 40, colour: false };

/** Grey levels from 0 to 255. Its sides are measured as a bitmap's are. */
interface Raster {
  pixels: Uint8Array | Float32Array;
  width: number;
  height: number;
}

/** Averages squares of pixels, as they would look on white. */
function greyOf({ pixels: rgba, width: exactWidth, height: exactHeight }: Bitmap): Raster {
  const width = Math.ceil(exactWidth);
  const height = Math.ceil(exactHeight);
  const side = Math.max(Math.floor(Math.min(width, height) / (2 * NEEDS.side)), 1);
  const columns = Math.ceil(width / side);
  const pixels = new Float32Array(columns * Math.ceil(height / side));
  let at = 0;
  for (let y = 0; y < height; y++) {
    const row = Math.floor(y / side);
    const tall = Math.min(side, height - row * side);
    for (let column = 0; column < columns; column++) {
      const wide = Math.min(side, width - column * side);
      let ink = 0;
      for (const end = at + 4 * wide; at < end; at += 4) {
        ink += (255_000 - 299 * rgba[at] - 587 * rgba[at + 1] - 114 * rgba[at + 2]) * rgba[at + 3];
      }
      pixels[row * columns + column] += (255 - ink / (255_000 * wide)) / tall;
    }
  }
  return { pixels, width: exactWidth / side, height: exactHeight / side };
}

const MOST_BASES = 512;
const bases = new Map<number, Float64Array>();

/** For each pixel along a length, and each frequency: the integral of that cosine over the pixel. */
function basisFor(length: number): Float64Array {
  let basis = bases.get(length);
  if (basis) return basis;
  // Rounding keeps a platform's last bit of a sine out of the result.
  const integral = (frequency: number, to: number): number =>
    frequency
      ? Math.round(2 ** 24 * Math.sin(Math.PI * frequency * to)) / (2 ** 24 * Math.PI * frequency)
      : to;
  basis = new Float64Array(SIDE * Math.ceil(length)).map((_, at) => {
    const pixel = Math.floor(at / SIDE);
    return integral(at % SIDE, Math.min(pixel + 1, length) / length) - integral(at % SIDE, pixel / length);
  });
  if (bases.size >= MOST_BASES) bases.clear();
  if (length < MOST_BASES) bases.set(length, basis);
  return basis;
}

/** In grey levels, by vertical and then horizontal frequency. The first is the mean. */
export function spectrumOf(bitmap: Bitmap): Float64Array {
  const { pixels, width, height } = bitmap.isGrey ? bitmap : greyOf(bitmap);
  const across = basisFor(width);
  const down = basisFor(height);
  const columns = Math.ceil(width);
  const spectrum = new Float64Array(SIDE * SIDE);
  for (let y = 0; y < height; y++) {
    // Four sums at a time do not wait for each other.
    for (let u = 0; u < SIDE; u += 4) {
      let a = 0;
      let b = 0;
      let c = 0;
      let d = 0;
      for (let x = 0; x < columns; x++) {
        const at = x * SIDE + u;
        const level = pixels[y * columns + x];
        a += level * across[at];
        b += level * across[at + 1];
        c += level * across[at + 2];
        d += level * across[at + 3];
      }
      for (let v = 0; v < SIDE; v++) {
        const at = v * SIDE + u;
        const weight = down[y * SIDE + v];
        spectrum[at] += a * weight;
        spectrum[at + 1] += b * weight;
        spectrum[at + 2] += c * weight;
        spectrum[at + 3] += d * weight;
      }
    }
  }
  return spectrum;
}
