// The flags that say how to read the inputs.
import { type ReadOptions, WHITESPACE } from "../formats/dialect.ts";
import { FORMAT_LIST } from "../formats/list.ts";
import { size, wholeNumber } from "./flags.ts";
import { type CommandUnknownOpts, Option } from "./parser.ts";

const CHARACTERS: Record<string, string> = {
  "\\t": "\t",
  tab: "\t",
  comma: ",",
  semicolon: ";",
  pipe: "|",
  space: " ",
  "\\s+": WHITESPACE,
};

function character(text: string): string {
  if (/^\\x[0-9a-f]{2}$/i.test(text)) return String.fromCharCode(parseInt(text.slice(2), 16));
  return Object.hasOwn(CHARACTERS, text) ? CHARACTERS[text] : text;
}

export function addReadingFlags(command: CommandUnknownOpts): void {
  command.optionsGroup("Reading (recognised from names and content unless given):")
    .option("--aligned", "read the inputs side by side, line for line, as the columns of one table");
  if (command.name() === "audit") {
    command.option("--no-aligned", "never read a split's files side by side as columns");
  }
  command
    .addOption(
      new Option("--format <format>", "how to find rows and fields").choices(
        FORMAT_LIST.map(({ name }) => name),
      ),
    )
    .option(
      "--delimiter <text>",
      "the text between fields, such as ; or ::; also tab, space, whitespace or \\x01",
      character,
    )
    .option("--quote <char>", "the quoting character, or none if quotes are ordinary text")
    .addOption(
      new Option("--escape <style>", "how a quote is written inside quotes").choices(["double", "backslash"]),
    )
    .addOption(
      new Option("--line-end <end>", "lf: LF or CRLF ends a row; cr: a lone CR does too").choices([
        "lf",
        "cr",
      ]),
    )
    .option("--header", "the first row names the columns")
    .option("-n, --no-header", "the first row is data")
    .option("--row-names", "the header is one field short, and each row starts with its name")
    .option("--no-row-names", "the header is one field short, and the last field has no name")
    .option("--decimal-comma", "a comma in a number is its decimal mark, even in 1,234")
    .option("--encoding <name>", "utf-8, utf-16le, utf-16be, or a single-byte code page")
    .option("--skip <n>", "drop exactly this many lines from the top of each input", wholeNumber)
    .option("--entry <name>", "the file to read inside a zip archive, or the array in a JSON object")
    .option("--max-record <size>", "refuse a longer record (default: 64MiB)", size);
}

export function readOptionsOf(command: CommandUnknownOpts): ReadOptions {
  const flags = command.opts() as ReadOptions;
  return {
    aligned: flags.aligned,
    format: flags.format,
    delimiter: flags.delimiter,
    quote: flags.quote === "none" ? null : flags.quote,
    escape: flags.escape,
    lineEnd: flags.lineEnd,
    header: flags.header,
    rowNames: flags.rowNames,
    decimalComma: flags.decimalComma,
    encoding: flags.encoding,
    skip: flags.skip,
    entry: flags.entry,
    maxRecord: flags.maxRecord,
  };
}
