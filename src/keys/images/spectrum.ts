// The lowest frequencies of a picture's cosine transform, which do not depend on its size.
import { SIDE, STRIP, stripOfBasis } from "./basis.ts";
import type { Bitmap, Needs } from "./decoders/decoder.ts";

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

/**
 * For each line of pixels, and each frequency: the sum of its levels, weighted by the basis. There are `lines` lines
 * of `length` pixels. A line starts `lineStep` after the one before, and its pixels are `step` apart.
 */
function transformLines(
  pixels: Raster["pixels"],
  { length, step, lines, lineStep }: { length: number; step: number; lines: number; lineStep: number },
): Float64Array {
  const sums = new Float64Array(SIDE * lines);
  for (let first = 0; first < length; first += STRIP) {
    const basis = stripOfBasis(length, first);
    for (let line = 0; line < lines; line++) {
      // Four sums at a time do not wait for each other.
      for (let u = 0; u < SIDE; u += 4) {
        const to = line * SIDE + u;
        let a = sums[to];
        let b = sums[to + 1];
        let c = sums[to + 2];
        let d = sums[to + 3];
        let pixel = line * lineStep + first * step;
        for (let at = u; at < basis.length; at += SIDE, pixel += step) {
          const level = pixels[pixel];
          a += level * basis[at];
          b += level * basis[at + 1];
          c += level * basis[at + 2];
          d += level * basis[at + 3];
        }
        sums[to] = a;
        sums[to + 1] = b;
        sums[to + 2] = c;
        sums[to + 3] = d;
      }
    }
  }
  return sums;
}

/** Transforms the sums of the lines across them. The result is by that frequency, and then by the lines' own. */
function transformSums(sums: Float64Array, breadth: number): Float64Array {
  const spectrum = new Float64Array(SIDE * SIDE);
  for (let first = 0; first < breadth; first += STRIP) {
    const basis = stripOfBasis(breadth, first);
    for (let line = 0; line < basis.length; line += SIDE) {
      const from = first * SIDE + line;
      for (let v = 0; v < SIDE; v++) {
        const weight = basis[line + v];
        for (let u = 0; u < SIDE; u++) spectrum[v * SIDE + u] += sums[from + u] * weight;
      }
    }
  }
  return spectrum;
}

/** In grey levels, by vertical and then horizontal frequency. The first is the mean. */
export function spectrumOf(bitmap: Bitmap): Float64Array {
  const { pixels, width, height } = bitmap.isGrey ? bitmap : greyOf(bitmap);
  const columns = Math.ceil(width);
  if (height <= Math.max(width, STRIP)) {
    const rows = { length: width, step: 1, lines: Math.ceil(height), lineStep: columns };
    return transformSums(transformLines(pixels, rows), height);
  }
  // Each line costs a whole spectrum, so a very tall picture is taken by its columns, which are fewer.
  const sums = transformLines(pixels, { length: height, step: columns, lines: columns, lineStep: 1 });
  const turned = transformSums(sums, width);
  return turned.map((_, at) => turned[(at % SIDE) * SIDE + Math.floor(at / SIDE)]);
}
