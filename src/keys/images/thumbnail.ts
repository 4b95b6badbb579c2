// A small copy of a picture, for a page that must hold all that it shows.
import { DataError } from "../../errors.ts";
import type { Bitmap } from "./decoders/decoder.ts";
import { ImageReader, instantiate } from "./decoders/image_reader.ts";
import { decoderModules } from "./decoders/modules.ts";
import { encodePng } from "./decoders/png.ts";

const LONGER_SIDE = 160;

/** Each new pixel is the mean of those that it covers. */
function shrunk(bitmap: Bitmap): Bitmap {
  const columns = Math.ceil(bitmap.width);
  const rows = Math.ceil(bitmap.height);
  const scale = Math.min(LONGER_SIDE / Math.max(columns, rows), 1);
  const width = Math.floor((columns - 1) * scale) + 1;
  const height = Math.floor((rows - 1) * scale) + 1;
  const sums = new Float64Array(4 * width * height);
  const counts = new Int32Array(width * height);
  for (let y = 0; y < rows; y++) {
    for (let x = 0; x < columns; x++) {
      const to = Math.floor(y * scale) * width + Math.floor(x * scale);
      for (let i = 0; i < 4; i++) sums[4 * to + i] += bitmap.pixels[4 * (y * columns + x) + i];
      counts[to]++;
    }
  }
  return { pixels: Uint8Array.from(sums, (sum, at) => sum / counts[at >> 2]), isGrey: false, width, height };
}

/** Takes a path or the bytes, and returns a `data:` URL. There is none of a file that is gone or cannot be decoded. */
export function thumbnailOf(image: string | Uint8Array): string | undefined {
  const decoders = decoderModules();
  try {
    const small = new ImageReader(decoders).read(image, { side: LONGER_SIDE, colour: true }, shrunk);
    if (typeof small === "string") return undefined;
    return `data:image/png;base64,${encodePng(instantiate(decoders.png) as never, small).toBase64()}`;
  } catch (error) {
    if (error instanceof DataError) return undefined;
    throw error;
  }
}
