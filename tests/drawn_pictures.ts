// Pictures of random blots, and their copies, as PNG files.
import zlib from "node:zlib";
import { generator, range } from "./helper.ts";

/** Rows of grey levels. */
export function blots(seed, width = 24, height = 16) {
  const random = generator(seed);
  return range(height).map(() => range(width).map(() => Math.floor(256 * random())));
}

export const mirrored = (rows) => rows.map((row) => row.toReversed());
export const turned = (rows) => rows[0].map((_, x) => rows.map((row) => row[x]).reverse());
export const doubled = (rows) =>
  rows.flatMap((row) => [row, row]).map((row) => row.flatMap((one) => [one, one]));

export function png(rows, width = rows[0].length, height = rows.length, depth = 8) {
  const word = (value) => Buffer.from(value.toString(16).padStart(8, "0"), "hex");
  const chunk = (name, ...parts) => {
    const body = Buffer.concat([Buffer.from(name), ...parts]);
    return Buffer.concat([word(body.length - 4), body, word(zlib.crc32(body))]);
  };
  return Buffer.concat([
    Buffer.from("89504e470d0a1a0a", "hex"),
    chunk("IHDR", word(width), word(height), Buffer.from([depth, 0, 0, 0, 0])),
    chunk("IDAT", zlib.deflateSync(Buffer.from(rows.flatMap((row) => [0, ...row])))),
    chunk("IEND"),
  ]);
}
