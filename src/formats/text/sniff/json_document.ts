// Tells one JSON document, whose rows are the elements of an array, from JSON Lines.
import { DataError } from "../../../errors.ts";
import type { Content } from "../../../sources/content.ts";
import { decodeText } from "../../../text.ts";
import type { DatasetOptions } from "../../dataset.ts";
import { LF } from "../syntax.ts";

/** Unless a format was named, formats/list.ts catches it and goes on with the reader of JSON arrays. */
export class JsonDocumentFound extends DataError {
  readonly source: string;
  /** Still open and unread, as a pipe cannot be opened again. Whoever catches the error closes it. */
  content?: Content;

  constructor(name: string) {
    super(
      `${name} is a JSON array or object, and not one record a line`,
      "drop --format, or pass --format json; if it is plain text, pass --format lines",
    );
    this.source = name;
  }
}

const OPENING_SIZE: number = 2 ** 16;

/** Whether a whole object is a set of rows, and not one row that has a list in it. */
function holdsRows(text: string): boolean {
  try {
    const members = Object.values(JSON.parse(text));
    const arrays = members.filter(Array.isArray);
    return arrays.some((array) => array[0] instanceof Object) ||
      (arrays.length > 0 && arrays.length === members.length);
  } catch {
    return false;
  }
}

/** A COCO file is never one row, even if it has no images, or has the NaN that Python writes. */
function isCoco(text: string): boolean {
  if (!text.includes('"annotations"')) return false;
  try {
    const { images, annotations } = JSON.parse(text.replace(/([:,[]\s*)(NaN|-?Infinity)/g, "$1null"));
    return Array.isArray(annotations) && images.every((image: object) => "id" in image);
  } catch {
    return false;
  }
}

/**
 * For content that has hardly a line end, of which a sample would show nothing. `extent` says whether `peeked` is
 * all of it, as much as will be looked at, or only its start.
 */
export function isUnlinedDocument(
  peeked: Uint8Array,
  extent: "all" | "most" | "start",
  extension: string,
  { mayBeDocument }: DatasetOptions,
): boolean {
  const firstEnd = peeked.indexOf(LF);
  const opening = decodeText(peeked.subarray(0, OPENING_SIZE)).trimStart();
  if (opening[0] === "[") {
    return firstEnd < 0 &&
      (/^\[\s*\{\s*"/.test(opening) || (extent === "most" && /^\[\s*[-\d"{[]/.test(opening)));
  }
  if (opening[0] !== "{" || !["json", ""].includes(extension)) return false;
  if (extent === "most") return firstEnd < 0 && /":\s*\[/.test(opening);
  if (extent !== "all") return false;
  const text = decodeText(peeked).trim();
  return (Boolean(mayBeDocument) && holdsRows(text)) || isCoco(text);
}
