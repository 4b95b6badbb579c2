// Finds the array of rows in a JSON document.
import type { Context } from "../../context.ts";
import { DataError, UsageError } from "../../errors.ts";
import { Checksum } from "../../kernel/checksum.ts";
import { shellFlag } from "../../shell.ts";
import { type Content, openContent } from "../../sources/content.ts";
import type { Source } from "../../sources/source.ts";
import { listSome, plural, quoted } from "../../text.ts";
import { CocoFound } from "../coco/found.ts";
import { type ReadOptions, recordLimit } from "../dialect.ts";
import { JsonDocument } from "./document.ts";

export async function enterDocument(
  name: string,
  { reader }: Content,
  options: ReadOptions,
  context: Context,
  checksum: Checksum = new Checksum(),
): Promise<JsonDocument> {
  const document = new JsonDocument({ name, reader, checksum, maxRecord: recordLimit(options) }, context);
  await document.enter();
  return document;
}

/** The names of the arrays that are members of a source's JSON object. It reads all of it. */
export async function arraysIn(source: Source, options: ReadOptions, context: Context): Promise<string[]> {
  const content = await openContent(source, options, context);
  try {
    const document = await enterDocument(source.name, content, options, context);
    return document.isObject ? await document.finish() : [];
  } finally {
    content.reader.close();
  }
}

export function noOneArray(name: string, arrays: string[]): DataError {
  if (arrays.includes("images") && arrays.includes("annotations")) return new CocoFound(name);
  if (arrays.length) {
    return new DataError(
      `${name} holds ${plural(arrays.length, "array")}: ${listSome(arrays.map(quoted), 20)}`,
      `choose one, as in ${shellFlag("--entry", arrays[0])}`,
    );
  }
  return new DataError(
    `${name} is JSON spread over many lines, and holds no array of rows`,
    "convert it first: jq -c '.[]' FILE for the values of an object, or jq -c '.A.B[]' FILE for an array further in",
  );
}

/** Moves to the object's array of this name or, without one, to its first. Returns the name. */
export async function moveToArray(document: JsonDocument, wanted: string | undefined): Promise<string> {
  const passed: string[] = [];
  for (let name = await document.nextArray(); name !== undefined; name = await document.nextArray()) {
    if (name === (wanted ?? name)) return name;
    passed.push(name);
    await document.skipArray();
  }
  if (!passed.length) throw noOneArray(document.name, []);
  throw new UsageError(
    `--entry: ${document.name} has no array ${quoted(wanted!)}; its arrays are ${
      listSome(passed.map(quoted), 20)
    }`,
  );
}
