// Grey PNGs of 16 bits. Scanners and depth cameras store 10 or 12 bits in them, so that the high bytes, which are all
// that the library gives, are nearly black.

/** Places in a PNG file, all within its first chunk. */
const CHUNK_TYPE = 12;
const BIT_DEPTH = 24;
const COLOUR_TYPE = 25;
const CHUNK_CRC = 29;

const GREY = 0;
const GREY_AND_OPACITY = 4;
const DEPTHS: number[] = [8, 10, 12];

export function isDeepGrey(file: Uint8Array): boolean {
  if (file[BIT_DEPTH] !== 16 || file[COLOUR_TYPE] !== GREY) return false;
  // The library refuses a transparent level in a picture that has an opacity.
  const view = new DataView(file.buffer, file.byteOffset, file.length);
  for (let at = 8; at + 8 <= file.length; at += 12 + view.getUint32(at)) {
    const type = String.fromCharCode(...file.subarray(at + 4, at + 8));
    if (type === "tRNS" || type === "IDAT") return type === "IDAT";
  }
  return false;
}

/** Changes the header to 8 bits of grey and 8 of opacity. The pixels are stored alike, and the library gives both bytes. */
export function declareTwoChannels(file: Uint8Array): void {
  const { crc32 } = globalThis.process.getBuiltinModule("node:zlib");
  const view = new DataView(file.buffer, file.byteOffset, file.length);
  const header = file.subarray(CHUNK_TYPE, CHUNK_CRC);
  if (crc32(header) !== view.getUint32(CHUNK_CRC)) throw new Error("damaged");
  file[BIT_DEPTH] = 8;
  file[COLOUR_TYPE] = GREY_AND_OPACITY;
  view.setUint32(CHUNK_CRC, crc32(header));
}

/** Takes pixels whose red is the high byte and whose opacity is the low one, and leaves the top 8 of the bits in use. */
export function keepTopBits(rgba: Uint8Array): void {
  let highest = 0;
  // An 8-bit picture is widened by repeating each byte, and then uses all 16 bits however dark it is.
  let isWidened = true;
  for (let at = 0; at < rgba.length; at += 4) {
    highest = Math.max(highest, 256 * rgba[at] + rgba[at + 3]);
    isWidened &&= rgba[at] === rgba[at + 3];
  }
  const depth = isWidened ? 16 : DEPTHS.find((bits) => highest < 2 ** bits) ?? 16;
  for (let at = 0; at < rgba.length; at += 4) {
    const level = (256 * rgba[at] + rgba[at + 3]) >> (depth - 8);
    rgba[at] = rgba[at + 1] = rgba[at + 2] = level;
    rgba[at + 3] = 255;
  }
}
