// Makes flags of the options that the strategies and the checks declare.
import type { Flag } from "../strategies/setup/flags.ts";
import { shellFlag } from "../shell.ts";
import { flagOf, listSome, quoted } from "../text.ts";
import type { Console } from "./console.ts";
import { collect, decimalNumber, wholeNumber } from "./flags.ts";
import { type CommandUnknownOpts, InvalidArgumentError, Option } from "./parser.ts";

function joinSpec(text: string, earlier: string | undefined): string {
  return earlier === undefined ? text : `${earlier},${text}`;
}

/** Dropping the earlier value would drop a guarantee in silence. */
function onlyOne(text: string, earlier: string | undefined): string {
  if (earlier === undefined || earlier === text) return text;
  throw new InvalidArgumentError(`it takes one column, and already has '${earlier}'`);
}

/** What the help calls a value of each kind, and how it is read. */
const KINDS: Record<Flag["kind"], { value?: string; parse?: (text: string, earlier: never) => unknown }> = {
  switch: {},
  count: { value: "n", parse: wholeNumber },
  number: { value: "x", parse: decimalNumber },
  text: { value: "text" },
  texts: { value: "text", parse: collect },
  spec: { value: "spec", parse: joinSpec },
  column: { value: "col" },
  columns: { value: "cols", parse: collect },
};

/** Release 1.0 let the last of a repeated flag count. */
function warnIfRepeated(command: CommandUnknownOpts, option: Option, console: Console): void {
  const values: string[] = [];
  command.on(`option:${option.name()}`, (value: string) => values.push(value));
  command.hook("preAction", () => {
    const ignored = [...new Set(values)].filter((value) => value !== values.at(-1));
    if (!ignored.length) return;
    console.warn(
      `${option.long} takes one column, so ${quoted(values.at(-1)!)} counts, and not ${
        listSome(ignored.map(quoted))
      }`,
      `give it once; if the time is spread over these columns, pass ${
        shellFlag(option.long!, [...new Set(values)].join())
      }`,
    );
  });
}

export function addStrategyFlags(command: CommandUnknownOpts, flags: Flag[], console: Console): void {
  for (const { option, kind, help, short, since, value = KINDS[kind].value } of flags) {
    const spelling = [short && `-${short},`, flagOf(option), value && `<${value}>`].filter(Boolean).join(" ");
    const parse = kind === "column" && since ? onlyOne : KINDS[kind].parse;
    const parsed = new Option(spelling, help);
    command.addOption(parse ? parsed.argParser(parse as (text: string) => unknown) : parsed);
    if (kind === "column" && !since) warnIfRepeated(command, parsed, console);
  }
}
