// What a cell says of a file: its bytes, or a name by which to find it.
import { isNull } from "../../formats/cell_kinds.ts";

/** The bytes of a file, or its path or id. */
export type FileCell = Uint8Array | string;

const DATA_URL = /^data:[\w.+-]+\/[\w.+-]+;base64,/;
/** How a JPEG, a PNG, a RIFF file such as WebP, and a GIF start in base64. */
const ENCODED_FILE = /^(\/9j\/|iVBORw0KGgo|UklGR|R0lGOD)[\w+/]{32}/;
/** How JPEG, PNG, WebP, GIF, TIFF and BMP files start. */
const PICTURE = /^(\xff\xd8\xff|\x89PNG|RIFF....WEBP|GIF8[79]a|II\*\0|MM\0\*|BM....\0{4})/s;

export function isPicture(file: Uint8Array): boolean {
  return PICTURE.test(String.fromCharCode(...file.subarray(0, 16)));
}

/** Text that is no base64 stands for itself, as Parquet spells bytes that are UTF-8. */
function decoded(text: string): Uint8Array {
  try {
    return Uint8Array.fromBase64(text);
  } catch {
    return new TextEncoder().encode(text);
  }
}

/** Hugging Face's {bytes, path}, written as JSON. Any other text is taken for a name. */
function fileInObject(text: string): FileCell | undefined {
  let members: Record<string, unknown>;
  try {
    members = JSON.parse(text);
  } catch {
    return text;
  }
  const { bytes, path } = members;
  if (typeof bytes === "string" && bytes) return decoded(bytes);
  if (typeof path === "string" && path) return path;
  return "bytes" in members || "path" in members ? undefined : text;
}

/** Returns nothing for a cell that is empty, or says so, as NA does. */
export function fileInText(text: string): FileCell | undefined {
  if (isNull(text)) return undefined;
  if (text.startsWith("{")) return fileInObject(text);
  if (DATA_URL.test(text)) return decoded(text.slice(text.indexOf(",") + 1));
  return ENCODED_FILE.test(text) ? decoded(text) : text;
}
