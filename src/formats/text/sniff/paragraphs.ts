// The runs of lines that empty lines divide a sample into.
import type { Dialect } from "../../dialect.ts";
import { isBlankByte, LF } from "../syntax.ts";
import type { Sample } from "./sample.ts";

const LINES_TRIED = 1000;

/** A quick test that spares most tables the making of an object for each line. */
function hasLineStartingBlank({ bytes }: Sample, start: number, lineEnd: Dialect["lineEnd"]): boolean {
  if (lineEnd !== "lf") return true;
  for (let line = 0; line < LINES_TRIED; line++) {
    start = bytes.indexOf(LF, start) + 1;
    if (!start) break;
    if (isBlankByte(bytes[start])) return true;
  }
  return false;
}

/** The lines of each paragraph near `start`. There are none if no empty line stands between two of them. */
export function paragraphsIn(sample: Sample, start: number, lineEnd: Dialect["lineEnd"]): string[][] {
  if (!hasLineStartingBlank(sample, start, lineEnd)) return [];
  const paragraphs: { start: number; end: number }[][] = [[]];
  for (const line of sample.lines(start, lineEnd).take(LINES_TRIED)) {
    const isBlank = isBlankByte(sample.bytes[line.start]) &&
      sample.bytes.subarray(line.start, line.end).every(isBlankByte);
    if (isBlank) paragraphs.push([]);
    else paragraphs.at(-1)!.push(line);
  }
  const filled = paragraphs.filter((lines) => lines.length);
  if (filled.length < 2) return [];
  return filled.map((lines) => lines.map((line) => sample.lineText(line)));
}
