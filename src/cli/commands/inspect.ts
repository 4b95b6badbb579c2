// `ttv inspect`: shows how an input is read, and what in it may leak.
import { delimiterName } from "../../formats/dialect.ts";
import { describeReading, formatNamed } from "../../formats/list.ts";
import { inspectionPage } from "../../report/inspection_page.ts";
import { inspect, type Inspection } from "../../run/inspect.ts";
import { formatBytes, formatCount, listSome, plural, printable, shorten, sum } from "../../text.ts";
import { type Console, SENDS_EVENTS } from "../console.ts";
import { addExamples, addResourceFlags, collect, inputsOrStdin, resourcesOf } from "../flags.ts";
import { expandPaths } from "../operands.ts";
import { Command, type CommandUnknownOpts } from "../parser.ts";
import { addReadingFlags, readOptionsOf } from "../reading_flags.ts";
import { columnLines, suspectLines } from "../suspect_lines.ts";
import { table, widthOf } from "../tables.ts";
import { type Channel, stdout } from "../terminal.ts";

const MOST_COLUMNS = 50;

/** Formats that are not text have no encoding or line ends, and compress inside their files. */
function isText({ dialect }: Inspection): boolean {
  return !formatNamed(dialect.format).recognises;
}

/** How many of the columns of these rows fit on a line: at least one. */
function columnsThatFit(rows: string[][], width: number): number {
  let used = 3;
  const overflow = rows[0].findIndex((_, column) => {
    used += 2 + Math.max(...rows.map((row) => widthOf(row[column] ?? "")));
    return used > width && column > 0;
  });
  return overflow < 0 ? rows[0].length : overflow;
}

/** The first rows, with as many columns as fit. */
function preview(inspection: Inspection, out: Channel): string[] {
  const { dialect, columns, firstRows } = inspection;
  const hasFields = dialect.delimiter || !isText(inspection) || firstRows.some((row) => row.length > 1);
  if (!hasFields) return firstRows.map(([line]) => `  ${shorten(printable(line), out.width - 3)}`);
  const rows = [columns, ...firstRows].map((row) =>
    row.slice(0, MOST_COLUMNS).map((cell) => shorten(printable(cell), 28))
  );
  const count = columnsThatFit(rows, out.width);
  const more = count < columns.length ? ["…"] : [];
  const [heading, ...body] = rows.map((row) => [...row.slice(0, count), ...more]);
  return table([heading.map((name) => out.paint("bold", name)), ...body]);
}

function report(inspection: Inspection, out: Channel): string[] {
  const { dialect, inputs, columns, skipped } = inspection;
  const names = inputs.map(({ name, entry }) => entry ? `${name} (${entry})` : name);
  const ifText = (fact: string): string | false => isText(inspection) && fact;
  const layers = new Set(inputs.map(({ compression }) => compression.join(" around ") || "none"));
  const facts = [
    [inputs.length > 1 ? "inputs" : "input", listSome(names, 5)],
    ["compression", ifText([...layers].join(", "))],
    ["content", formatBytes(sum(inputs.map(({ bytes }) => bytes)))],
    ["encoding", ifText(inspection.encoding + (inspection.byteOrderMark ? ", with a byte-order mark" : ""))],
    ["format", describeReading(inspection)],
    ["delimiter", dialect.delimiter && delimiterName(dialect.delimiter)],
    ["quote", dialect.delimiter && (dialect.quote ?? "none")],
    ["line ends", ifText(inspection.lineEnds)],
    [
      "skipped",
      skipped.lines + skipped.emptyRows &&
      `${plural(skipped.lines, "line")} at the top, ${plural(skipped.emptyRows, "empty row")}`,
    ],
    [
      "columns",
      columns.length &&
      `${formatCount(columns.length)}: ${
        listSome(columns.slice(0, 40).map((name) => shorten(name, 60)), 40)
      }${columns.length > 40 ? ", …" : ""}`,
    ],
    ...Object.entries(inspection.details ?? {}),
    ["rows", formatCount(inspection.rows)],
  ];
  const rows = facts.flatMap(([label, value]) =>
    value ? [[out.paint("dim", String(label)), printable(String(value))]] : []
  );
  return [
    ...suspectLines(inspection, out),
    ...columnLines(inspection, out),
    "",
    ...preview(inspection, out),
    "",
    ...table(rows),
  ];
}

export function inspectCommand(console: Console): CommandUnknownOpts {
  const command = new Command("inspect")
    .description(
      "Find the groups, links, times, copies and give-away columns that a data set seems to have, and suggest a split. " +
        "Then show its columns, its first rows, and how it is read.",
    )
    .argument("[input...]", "files or folders, read as one data set; - or none for stdin")
    .optionsGroup("Inspecting:")
    .option(
      "--label <col>",
      "the column that the model will predict (default: a guess); it is used to rank the suspects",
      collect,
    )
    .option("--extract <name=col:regex>", "define one more column to inspect, as in ttv split", collect)
    .option("--html <file>", "also write the result as a self-contained page");
  addReadingFlags(command);
  addResourceFlags(command);
  addExamples(command, [
    "ttv inspect data.csv",
    "ttv inspect data.csv --label label --html inspection.html",
    "cat data.csv | ttv inspect --json",
  ]);
  return command.action(async (operands, { label, extract, html }) => {
    const inputs = await expandPaths(operands);
    const { ReportFiles } = await import("../reports.ts");
    using reports = new ReportFiles({ html }, inspectionPage, console);
    const options = {
      ...readOptionsOf(command),
      ...resourcesOf(command),
      inputs: inputsOrStdin(inputs),
      label,
      extract,
    };
    const inspection = await console.watch((watching) =>
      inspect({ ...watching, ...options, ...reports.options })
    );
    if (console.json) {
      console.present(inspection, stdout, (out) => SENDS_EVENTS ? report(inspection, out) : []);
    } else stdout.print(report(inspection, stdout));
    reports.write(inspection);
    reports.publish();
    await console.offerPage(() => inspectionPage(inspection));
  });
}
