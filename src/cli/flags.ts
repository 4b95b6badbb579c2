// Flags that several commands share, and the spellings of values.
import { UsageError } from "../errors.ts";
import type { Input, Part, RunOptions } from "../mod.ts";
import { type CommandUnknownOpts, InvalidArgumentError } from "./parser.ts";

export function wholeNumber(text: string): number {
  if (!/^\+?\d[\d_]*$/.test(text)) throw new InvalidArgumentError("write a whole number");
  return Number(text.replaceAll("_", ""));
}

export function size(text: string): number {
  const [, amount, prefix, binary] = /^(\d+\.?\d*|\.\d+)\s*(?:([kmgt])(i?))?b?$/i.exec(text) ?? [];
  if (!amount) throw new InvalidArgumentError("write a size such as 500kB, 64MB or 2GiB");
  return Math.round(
    Number(amount) * (binary ? 1024 : 1000) ** (prefix ? "kmgt".indexOf(prefix.toLowerCase()) + 1 : 0),
  );
}

export function part(text: string): Part {
  const [, index, count] = /^(\d+)\/(\d+)$/.exec(text) ?? [];
  if (!count) throw new InvalidArgumentError("write I/N, such as 0/100; I counts from 0");
  return { index: Number(index), count: Number(count) };
}

/** For a flag that can be repeated. */
export function collect(text: string, earlier: string[] | undefined): string[] {
  return [...earlier ?? [], text];
}

export function addResourceFlags(command: CommandUnknownOpts): void {
  command.optionsGroup("Resources (they never change a result):")
    .option("--threads <n>", "the maximum number of threads (default: one per core, up to 16)", wholeNumber)
    .option(
      "--memory <size>",
      "memory for rows, keys and texts; what does not fit goes to temporary files (default: 512MB)",
      size,
    )
    .option("--temp-dir <dir>", "folder for temporary files (default: the system's)");
}

export function resourcesOf(command: CommandUnknownOpts): RunOptions {
  const { threads, memory, tempDir } = command.opts() as RunOptions;
  return { threads, memory, tempDir };
}

export function addGeneralFlags(command: CommandUnknownOpts): void {
  command.optionsGroup("General:")
    .option("--json", "print the result as one JSON document on stdout")
    .option(
      "-v, --verbose",
      "say more; twice, also show stack traces",
      (_: string, count?: number) => (count ?? 0) + 1,
    )
    .option("-q, --quiet", "say nothing but errors")
    .helpOption("-h, --help", "show this help");
}

/** No input means stdin, unless that would only wait for someone to type. */
export function inputsOrStdin(inputs: string[]): Input[] {
  if (!inputs.length && Deno.stdin.isTerminal()) {
    throw new UsageError("no input was given", "name a file, or pipe data in");
  }
  return inputs.length ? inputs : ["-"];
}

const EXAMPLES = new WeakMap<CommandUnknownOpts, string[]>();

/** Each example is a command line, and may follow a line that starts with "#". */
export function addExamples(command: CommandUnknownOpts, lines: string[]): void {
  EXAMPLES.set(command, lines);
  command.addHelpText("after", `\nExamples:\n${lines.map((line) => `  ${line}`).join("\n")}`);
}

export function examplesOf(command: CommandUnknownOpts): string[] {
  return EXAMPLES.get(command) ?? [];
}

export function decimalNumber(text: string): number {
  if (!/^(\d+\.?\d*|\.\d+)$/.test(text)) throw new InvalidArgumentError("write a number such as 0.8");
  return Number(text);
}
