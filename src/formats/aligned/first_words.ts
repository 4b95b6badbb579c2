// Lines that start with a key, as those of Kaldi's files do: a word, blanks, and then the value.
import type { Kernel } from "../../kernel/kernel.ts";

/** The first word of a line, or what follows it. */
export type LinePart = "key" | "value";

function isBlank(byte: number): boolean {
  return byte === 0x20 || byte === 0x09;
}

/** Cuts each key in the kernel's table, which is a whole line, down to one part. */
export function keepPart({ bytes, keys, empty }: Kernel, rows: number, part: LinePart): void {
  let to = keys[0];
  for (let row = 0; row < rows; row++) {
    const lineEnd = keys[row + 1];
    let start = keys[row];
    let end = start;
    while (end < lineEnd && !isBlank(bytes[end])) end++;
    if (part === "value") {
      start = end;
      end = lineEnd;
      while (start < end && isBlank(bytes[start])) start++;
    }
    bytes.copyWithin(to, start, end);
    keys[row] = to;
    empty[row] = Number(start === end);
    to += end - start;
  }
  keys[rows] = to;
}
