import { allocate, type Bitmap, checkPixels, type Library, rgbaBitmap } from "./decoder.ts";
import { declareTwoChannels, isDeepGrey, keepTopBits } from "./deep_png.ts";

interface LodePng extends Library {
  lodepng_decode32(output: number, width: number, height: number, input: number, size: number): number;
  lodepng_encode32(output: number, size: number, pixels: number, width: number, height: number): number;
}

export function decodePng(library: LodePng, input: number, size: number): Bitmap {
  const header = new DataView(library.memory.buffer, input, size);
  checkPixels(header.getUint32(16), header.getUint32(20));
  const file = new Uint8Array(library.memory.buffer, input, size);
  const isDeep = isDeepGrey(file);
  if (isDeep) declareTwoChannels(file);
  const result = allocate(library, 12);
  if (library.lodepng_decode32(result, result + 4, result + 8, input, size)) throw new Error("damaged");
  const [output, width, height] = new Uint32Array(library.memory.buffer, result, 3);
  library.free(result);
  const bitmap = rgbaBitmap(library, output, width, height);
  if (isDeep) keepTopBits(bitmap.pixels);
  return bitmap;
}

export function encodePng(library: LodePng, { pixels, width, height }: Bitmap): Uint8Array {
  const input = allocate(library, pixels.length);
  const result = allocate(library, 8);
  new Uint8Array(library.memory.buffer).set(pixels, input);
  if (library.lodepng_encode32(result, result + 4, input, width, height)) throw new Error("no PNG was made");
  const [output, size] = new Uint32Array(library.memory.buffer, result, 2);
  return new Uint8Array(library.memory.buffer, output, size);
}
