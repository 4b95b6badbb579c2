// Tells a COCO file from other JSON documents by its start, so that a pipe need not be read twice.
import { PeekableReader, readerOf } from "../../codecs/byte_reader.ts";
import type { Context } from "../../context.ts";
import { DataError } from "../../errors.ts";
import type { Content } from "../../sources/content.ts";
import { enterDocument } from "../json/open_array.ts";

const START: number = 2 ** 20;

/** The names of the arrays that begin in the first bytes of a JSON object. */
async function firstArrays(content: Content, context: Context): Promise<string[]> {
  const start = (await content.reader.peek(START)).slice();
  const reader = new PeekableReader(readerOf(ReadableStream.from([start]), () => {}));
  const names: string[] = [];
  try {
    const document = await enterDocument("", { ...content, reader }, {}, context);
    while (document.isObject) {
      const name = await document.nextArray();
      if (name === undefined) break;
      names.push(name);
      await document.skipArray();
    }
  } catch (error) {
    // The start is cut off somewhere. Any real flaw is reported by whatever reads the whole.
    if (!(error instanceof DataError)) throw error;
  }
  return names;
}

/** An object with only one array is never taken for COCO, as that array is its rows. The content stays unread. */
export async function startsLikeCoco(content: Content, context: Context): Promise<boolean> {
  const arrays = await firstArrays(content, context);
  const known = ["images", "annotations", "categories", "licenses"].filter((name) => arrays.includes(name));
  return known.length > 1 && (known.includes("images") || known.includes("annotations"));
}
