// The shapes that the manifests of a split and of a mend share.
import { MOST_PARTS, type Part } from "../formats/parts.ts";
import { isPartitionName } from "../sources/partitions.ts";
import { DIALECT } from "./dialect_shape.ts";
import {
  allOptional,
  count,
  is,
  listOf,
  nullable,
  object,
  oneOf,
  optional,
  type Shape,
  text,
  textThat,
} from "./shapes.ts";

export const crc32: Shape = textThat("a CRC-32", (value) => /^[0-9a-f]{8}$/.test(value));
export const segment: Shape = textThat(
  "part of a file name",
  (value) => /^[^/\0]+$/.test(value) && !(Deno.build.os === "windows" && /[\\:]/.test(value)),
);

export const ALIGNED: Shape = listOf(object({ name: text, extension: segment, dialect: DIALECT }), 2);
export const PART: Shape = (value, at) =>
  object({ index: count, count })(value, at) ??
    is("a part", () => (value as Part).index < (value as Part).count && (value as Part).count <= MOST_PARTS)(
      value,
      at,
    );
export const PARTS: Shape = is(
  "a number of parts",
  (value) => Number.isInteger(value) && (value as number) >= 1,
);
export const FILE: Shape = object({ path: text, rows: count, bytes: count, crc32, rowsHash: optional(text) });

export const INPUT: Shape = object({
  path: nullable(textThat("a path", (value) => /^[^\0]+$/.test(value))),
  ...allOptional({
    size: count,
    bytes: count,
    crc32,
    rows: count,
    skippedLines: count,
    emptyRows: count,
  }),
  ...allOptional({
    compression: listOf(text),
    entry: text,
    array: text,
    partition: textThat("partition folders", (value) => value.split("/").every(isPartitionName)),
    convertedFrom: oneOf("utf-16le", "utf-16be"),
    range: listOf(count, 2),
  }),
});
