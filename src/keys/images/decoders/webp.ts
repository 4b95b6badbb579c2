import { allocate, type Bitmap, checkPixels, type Library, rgbaBitmap } from "./decoder.ts";

interface LibWebp extends Library {
  WebPDecodeRGBA(input: number, size: number, width: number, height: number): number;
}

/** The first chunk states the width and height, in a way of its own for lossy, lossless and extended files. */
function statedSize(file: DataView): [number, number] {
  const bits = (at: number, from: number, count: number): number =>
    (file.getUint32(at, true) >>> from) % 2 ** count;
  const kind = String.fromCharCode(file.getUint8(15));
  if (kind === "X") return [bits(24, 0, 24) + 1, bits(26, 8, 24) + 1];
  if (kind === "L") return [bits(21, 0, 14) + 1, bits(21, 14, 14) + 1];
  return [bits(26, 0, 14), bits(26, 16, 14)];
}

export function decodeWebp(library: LibWebp, input: number, size: number): Bitmap {
  checkPixels(...statedSize(new DataView(library.memory.buffer, input, size)));
  const result = allocate(library, 8);
  const output = library.WebPDecodeRGBA(input, size, result, result + 4);
  if (!output) throw new Error("damaged");
  const [width, height] = new Uint32Array(library.memory.buffer, result, 2);
  library.free(result);
  return rgbaBitmap(library, output, width, height);
}
