// Why a name is not among the columns of a text input: most often the top of the file was misread.
import { looseName } from "../columns.ts";
import { WHITESPACE } from "../dialect.ts";
import type { Head } from "./format.ts";
import { isFigure } from "./sniff/cells.ts";

/** Each delimiter that may have been meant, as it is written after --delimiter. */
const DELIMITERS: Record<string, string> = {
  "\t": "tab",
  ",": "comma",
  ";": "semicolon",
  "|": "pipe",
  "::": "::",
  ":": ":",
  [WHITESPACE]: WHITESPACE,
};

function cellsOf(line: string, delimiter: string | null): string[] {
  const cells = delimiter === null ? [line] : line.split(delimiter === WHITESPACE ? /\s+/ : delimiter);
  return cells.map((cell) => looseName(cell.replace(/^[\s#"]+|[\s"]+$/g, "")));
}

/** The flags that would find the column, if the name stands in one of the first lines. */
export function hintForMissing(wanted: string, head: Head): string | undefined {
  const { dialect, firstLines, skippedLines, width } = head;
  const name = looseName(wanted);
  const others = Object.keys(DELIMITERS).filter((delimiter) =>
    // Any name of two words would speak for whitespace.
    delimiter !== dialect.delimiter && (delimiter !== WHITESPACE || width === 1)
  );
  for (const [index, line] of firstLines.entries()) {
    const isTop = index === skippedLines;
    // Where the lines are a table already, another delimiter must divide the next line as it does this one.
    const next = firstLines[index + 1] ?? line;
    const fitting = others.filter((other) =>
      width === 1 || cellsOf(next, other).length === cellsOf(line, other).length
    );
    const delimiter = [dialect.delimiter, ...fitting].find((candidate) =>
      cellsOf(line, candidate).includes(name)
    );
    if (delimiter === undefined) continue;
    const cells = cellsOf(line, delimiter);
    // Any row may have a column's number as a value.
    const isRow = index > skippedLines &&
      (/^\d{1,3}$/.test(name) || cells.filter(isFigure).length * 2 >= cells.length);
    const flags = [
      !isTop && `--skip ${index}`,
      delimiter !== dialect.delimiter && `--delimiter ${DELIMITERS[delimiter!]}`,
      !dialect.header && "--header",
    ].filter(Boolean);
    if (isRow || !flags.length) continue;
    return `line ${index + 1} has that name; if it is the header, pass ${flags.join(" ")}`;
  }
  const readsAsData = head.firstRow === "doubtful" ||
    (head.firstRow === "header" && head.columns.some(isFigure));
  return dialect.header && readsAsData
    ? `if line ${skippedLines + 1} is data, pass -n and name the column by its number, from 1`
    : undefined;
}
