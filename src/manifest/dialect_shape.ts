// What a manifest may record as its dialect.
import { UsageError } from "../errors.ts";
import { type Dialect, hasDelimiter, isDelimiter, isMark } from "../formats/dialect.ts";
import { encodingName } from "../sources/encoding.ts";
import { FORMAT_LIST } from "../formats/list.ts";
import {
  count,
  flag,
  listOf,
  nullable,
  object,
  oneOf,
  optional,
  type Shape,
  text,
  textThat,
} from "./shapes.ts";

/** Files are written below it, so it must not lead out of a split. */
const FOLDER: Shape = textThat("a folder's path", (path) => /^((?!\.\.?\/)[^/\\\0]+\/)*$/.test(path));

export const DIALECT: Shape = object({
  format: oneOf(...FORMAT_LIST.map(({ name }) => name)),
  delimiter: nullable(textThat("a delimiter", isDelimiter)),
  quote: nullable(textThat("one character", isMark)),
  escape: oneOf("double", "backslash"),
  lineEnd: oneOf("lf", "cr"),
  header: flag,
  rowNames: flag,
  emptyRows: oneOf("keep", "skip-bare", "skip"),
  encoding: text,
  samples: optional(oneOf("any", "media")),
  labels: optional(oneOf("yolo", "voc")),
  beside: optional(flag),
  tables: optional(flag),
  pooled: optional(listOf(object({ from: FOLDER, to: FOLDER, split: count }), 1)),
  annotations: optional(oneOf("coco")),
  laterHeader: optional(flag),
});

/** Throws a UsageError if the fields of a dialect do not go together. */
export function checkDialect(dialect: Dialect): void {
  if (hasDelimiter(dialect) !== (dialect.delimiter !== null)) {
    throw new UsageError("its format and delimiter disagree");
  }
  encodingName(dialect.encoding);
}
