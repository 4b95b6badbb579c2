// Tells whether a lone CR ends the rows of an input.
import type { Dialect } from "../../dialect.ts";
import { CR, LF } from "../syntax.ts";

const QUOTE = 34;
const BACKSLASH = 92;

/** Lone CRs end the rows when one ends the first line and they are not outnumbered by far. */
export function sniffLineEnd(bytes: Uint8Array): Dialect["lineEnd"] {
  const firstCr = bytes.indexOf(CR);
  const firstLf = bytes.indexOf(LF);
  if (firstCr < 0 || (firstLf >= 0 && firstLf <= firstCr + 2)) return "lf";
  let crs = 0;
  let lfs = 0;
  let inQuotes = false;
  for (let p = 0; p < bytes.length; p++) {
    if (bytes[p] === BACKSLASH && bytes[p + 1] === QUOTE) p++;
    else if (bytes[p] === QUOTE) inQuotes = !inQuotes;
    else if (bytes[p] === LF) lfs += Number(!inQuotes);
    else if (bytes[p] === CR && bytes[p + 1] !== LF) crs++;
  }
  return crs >= lfs ? "cr" : "lf";
}
