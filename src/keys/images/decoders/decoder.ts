// What the three decoders have in common. Each is a C library, compiled to WebAssembly, that can reach nothing
// but its own memory.

export interface Library {
  memory: WebAssembly.Memory;
  malloc(size: number): number;
  free(at: number): void;
}

/** What a caller needs. A decoder that can save time by giving no more does so. */
export interface Needs {
  /** The fewest pixels along the shorter side. */
  side: number;
  colour: boolean;
}

export interface Bitmap {
  /** Row after row, in a library's memory: a grey level for each pixel, or red, green, blue and opacity. */
  pixels: Uint8Array;
  isGrey: boolean;
  /** In pixels. Where it is no whole number, the last column lies partly outside the picture. */
  width: number;
  height: number;
}

/** Decodes the `size` bytes at `input` in the library's memory, or throws. The caller frees the pixels. */
export type Decode = (library: never, input: number, size: number, needs: Needs) => Bitmap;

export const MOST_PIXELS = 64e6;

export class TooLarge extends Error {}

export function checkPixels(width: number, height: number): void {
  if (width * height > MOST_PIXELS) throw new TooLarge();
}

export function allocate(library: Library, size: number): number {
  const at = library.malloc(size);
  if (!at) throw new Error("the decoder has no room");
  return at;
}

export function rgbaBitmap({ memory }: Library, at: number, width: number, height: number): Bitmap {
  return { pixels: new Uint8Array(memory.buffer, at, 4 * width * height), isGrey: false, width, height };
}
