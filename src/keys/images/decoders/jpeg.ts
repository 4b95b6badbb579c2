// libjpeg-turbo can decode the brightness alone, at an eighth of the size, which saves most of the time.
import { allocate, type Bitmap, checkPixels, type Library, type Needs } from "./decoder.ts";

interface TurboJpeg extends Library {
  tjInitDecompress(): number;
  tjDecompressHeader3(...values: number[]): number;
  tjDecompress2(...values: number[]): number;
  tjDestroy(handle: number): void;
}

const TJPF_GRAY = 6;
const TJPF_RGBA = 7;
const TJPF_CMYK = 11;
const TJCS_CMYK = 3;

/** The inks are stored inverted, as Adobe's programs write them. */
function inksToRgba(pixels: Uint8Array): void {
  for (let at = 0; at < pixels.length; at += 4) {
    for (let i = at; i < at + 3; i++) pixels[i] = (pixels[i] * pixels[at + 3] + 127) / 255;
    pixels[at + 3] = 255;
  }
}

/** Whether the marker for the end of an image follows the one for the start of the last scan. */
function isComplete(file: Uint8Array): boolean {
  for (let at = file.length - 2; at >= 0; at--) {
    if (file[at] === 0xff && (file[at + 1] === 0xd9 || file[at + 1] === 0xda)) return file[at + 1] === 0xd9;
  }
  return false;
}

export function decodeJpeg(library: TurboJpeg, input: number, size: number, needs: Needs): Bitmap {
  const view = (at: number, length: number): Uint8Array => new Uint8Array(library.memory.buffer, at, length);
  const handle = library.tjInitDecompress();
  const header = allocate(library, 16);
  view(header, 16).fill(0);
  // Its status would also refuse an unusual subsampling, which can be decoded.
  library.tjDecompressHeader3(handle, input, size, header, header + 4, header + 8, header + 12);
  const [width, height, , colours] = new Int32Array(library.memory.buffer, header, 4);
  if (!width || !height) throw new Error("no image");
  checkPixels(width, height);

  const shrink = [8, 4, 2].find((factor) => Math.min(width, height) >= factor * needs.side) ?? 1;
  const columns = Math.ceil(width / shrink);
  const rows = Math.ceil(height / shrink);
  const hasInks = colours >= TJCS_CMYK;
  const isGrey = !hasInks && !needs.colour;
  const length = columns * rows * (isGrey ? 1 : 4);
  const output = allocate(library, length);
  view(output, length).fill(0);
  const format = isGrey ? TJPF_GRAY : hasInks ? TJPF_CMYK : TJPF_RGBA;
  // An error throws. A status is a warning, such as of stray bytes, or of an end that it has filled with grey.
  const status = library.tjDecompress2(handle, input, size, output, columns, 0, rows, format, 0);
  if (status && !isComplete(view(input, size))) throw new Error("truncated");
  if (hasInks) inksToRgba(view(output, length));
  library.free(header);
  library.tjDestroy(handle);
  return { pixels: view(output, length), isGrey, width: width / shrink, height: height / shrink };
}
