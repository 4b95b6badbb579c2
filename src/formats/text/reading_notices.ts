// What the user is told about how the inputs were read.
import type { Context } from "../../context.ts";
import { DataError } from "../../errors.ts";
import { listSome, plural, quoted, sameNames, sum } from "../../text.ts";
import { ALIGNED_HINT, joinedNotice, seemAligned } from "../aligned/joined_notice.ts";
import type { OddRowCounter } from "../block.ts";
import { type InputFacts, skippedIn } from "../dataset.ts";
import type { Head } from "./format.ts";
import { textFormatOf } from "./kinds/list.ts";
import type { IrregularRows } from "./irregular_rows.ts";
import { Mode } from "./syntax.ts";

/** An input's head, and what messages call the input. */
export interface NamedHead {
  name: string;
  head: Head;
}

/** Every output gets the first input's declarations, so they must hold for the rows of the others. */
function checkSameTypes({ name, head }: NamedHead, first: NamedHead): void {
  const expected = first.head.columnTypes ?? [];
  const index = expected.findIndex((type, i) => type !== head.columnTypes![i]);
  if (index < 0) return;
  throw new DataError(
    `${name} declares ${quoted(head.columns[index])} as ${quoted(head.columnTypes![index])}, ` +
      `and ${first.name} as ${quoted(expected[index])}`,
    "give the inputs the same declarations",
  );
}

/** Throws an error that shows the difference, if there is one. */
export function checkSameHeader({ name, head }: NamedHead, first: NamedHead): void {
  const { columns } = head;
  const expected = first.head.columns;
  if (sameNames(columns, expected)) return checkSameTypes({ name, head }, first);
  const only = (verb: string, these: string[], those: string[]): string[] => {
    const names = [...new Set(these).difference(new Set(those))];
    return names.length ? [`it ${verb} ${listSome(names.map(quoted))}`] : [];
  };
  const difference =
    [...only("adds", columns, expected), ...only("lacks", expected, columns)].join(", and ") ||
    `it has ${listSome(columns.map(quoted))} instead of ${listSome(expected.map(quoted))}`;
  const hint = head.columnTypes
    ? "inputs must share their columns and column order"
    : "inputs must share their columns, column order, delimiter and line ends; if they have no header, pass -n";
  throw new DataError(
    `${name}, line ${head.skippedLines + 1}: the header differs from that of ${first.name}: ${difference}`,
    seemAligned([first.name, name]) ? ALIGNED_HINT : hint,
  );
}

/** What was done to the inputs on the way, and what is in doubt about their tops. */
export function reportReading(head: Head, inputs: (InputFacts & { name: string })[], context: Context): void {
  const converted = inputs.filter((input) => input.convertedFrom).map((input) => input.name);
  const { lines, emptyRows } = skippedIn(inputs);
  if (converted.length) context.notify("note", `${listSome(converted, 3)}: UTF-16, converted to UTF-8`);
  if (head.countedRows && lines === inputs.length) {
    const names = listSome(inputs.map(({ name }) => name), 3);
    context.notify("note", `${names}: line 1 counts the rows, and was skipped; --skip 0 keeps it`);
  } else if (lines) {
    const below = head.header.length ? "header" : "data";
    const example = head.skippedText ? `, starting with ${quoted(head.skippedText)}` : "";
    context.notify(
      "note",
      `skipped ${plural(lines, "line")} above the ${below}${example}`,
      "--skip N sets the number of lines",
    );
  }
  const [first] = inputs;
  if (head.countedRows && inputs.length === 1 && !first.range && first.rows !== head.countedRows) {
    context.notify(
      "warning",
      `${first.name}, line 1: ${head.countedRows} was skipped as a count of the rows, but there are ${
        plural(first.rows, "row")
      }`,
      "if that line is a row, pass --skip 0; if it is a count, rows are missing or have been added",
    );
  }
  const { emptyRowName = "empty row", isDelimited } = textFormatOf(head.dialect);
  const mayEndRecords = isDelimited && emptyRows > 2 && sum(inputs.map(({ rows }) => rows)) > 2 * emptyRows;
  const hint = mayEndRecords
    ? "if an empty line ends a record of several lines, pass --format paragraphs"
    : undefined;
  if (emptyRows) context.notify("note", `skipped ${plural(emptyRows, emptyRowName)}`, hint);
  const aligned = head.dialect.header ? undefined : joinedNotice(inputs, head.mode === Mode.fastq);
  if (aligned) context.notify(aligned.level, aligned.message, aligned.hint);
  for (const { level, message, hint } of head.notices ?? []) context.notify(level, message, hint);
}

export function reportIrregularRows(
  irregular: IrregularRows["counters"],
  width: number,
  context: Context,
): void {
  const kept = ({ count, where }: OddRowCounter, what: string, hint?: string): void => {
    if (count) context.notify("warning", `kept ${plural(count, "row")} ${what} (first: ${where})`, hint);
  };
  kept(irregular.ragged, `with more or fewer than ${plural(width, "field")}`);
  kept(
    irregular.repeatedHeaders,
    "equal to the header",
    "to join files that each have one, name them all as inputs",
  );
  kept(
    irregular.swallowing,
    "whose quoted field spans lines that each look like a row",
    "if quotes are ordinary text in this file, pass --quote none",
  );
  kept(irregular.withCr, "with a lone CR inside", "if a lone CR ends a row, pass --line-end cr");
}
