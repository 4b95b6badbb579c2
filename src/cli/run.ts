// From arguments to an exit status.
import { ioError } from "../disk/files.ts";
import { TtvError, UsageError } from "../mod.ts";
import { printable } from "../text.ts";
import { Console, tell } from "./console.ts";
import { CommanderError, type CommandUnknownOpts } from "./parser.ts";
import { stderr } from "./terminal.ts";
import { commandTree } from "./tree.ts";

const SIGNAL_STATUS: [Deno.Signal, number][] = [["SIGINT", 130], ["SIGTERM", 143]];

/** The parser would take the "=" of `-s=5` for part of the value. */
function withoutShortEquals(args: string[], command: CommandUnknownOpts | undefined): string[] {
  const letters = (takesValue: boolean): string =>
    command?.options.map(({ short, required }) => required === takesValue ? short?.[1] : "").join("") ?? "";
  const pattern = new RegExp(`^(-[${letters(false)}]*[${letters(true)}])=(?=.)`), end = args.indexOf("--");
  return args.map((arg, i) => end < 0 || i < end ? arg.replace(pattern, "$1") : arg);
}

/** Rewords the parser's complaints like our own. */
function usageError({ message }: CommanderError, command: CommandUnknownOpts | undefined): UsageError {
  const [problem, suggestion] = message.replace(/^error: /, "").split(/\n\(Did you mean (.*)\?\)$/);
  const [, flag, value, advice] =
    /^option '(?:-\w, )?(\S+).*?' argument '(.*)' is invalid\. (.*?)\.?$/s.exec(problem) ?? [];
  if (flag) return new UsageError(`${flag} cannot be '${value}'`, advice.replace(/^A/, "a"));
  return new UsageError(
    problem,
    suggestion ? `did you mean ${suggestion}?` : `see ttv help ${command?.name() ?? ""}`.trim(),
  );
}

function report(error: unknown, verbosity: number): number {
  if (error instanceof TtvError) tell("error", error.message, error.hint);
  else if (error instanceof RangeError && /alloc|memory/i.test(error.message)) {
    tell("error", `out of memory: ${error.message}`);
  } else tell("error", `unexpected failure: ${error}`, "this is a bug in ttv; -vv shows where it happened");
  for (let cause = error; verbosity >= 2 && cause instanceof Error; cause = cause.cause) {
    stderr.print((cause.stack ?? "").split("\n").map(printable));
  }
  return error instanceof UsageError ? 2 : 1;
}

export async function run(args: string[]): Promise<number> {
  const stop = new AbortController();
  for (const [signal, status] of SIGNAL_STATUS) {
    if (Deno.build.os === "windows" && signal !== "SIGINT") continue;
    Deno.addSignalListener(signal, () => stop.abort({ signal, status }));
  }
  // A write past the file size limit should fail, and be cleaned up, like any other.
  if (Deno.build.os !== "windows") Deno.addSignalListener("SIGXFSZ", () => {});

  const console = new Console(stop.signal), program = commandTree(console, args[0]);
  const name = args.find((arg) => !arg.startsWith("-")),
    command = program.commands.find((command) => command.name() === name);
  try {
    await program.parseAsync(withoutShortEquals(args, command), { from: "user" });
    return console.exitCode;
  } catch (error) {
    if (stop.signal.aborted) {
      tell("error", `stopped by ${stop.signal.reason.signal}; nothing was written`);
      return stop.signal.reason.status;
    }
    if (!(error instanceof CommanderError)) return report(ioError("go on", error), console.verbosity);
    // Help that was asked for is a success; help shown for want of a command is not.
    if (error.exitCode === 0 || error.code === "commander.help") return error.exitCode && 2;
    return report(usageError(error, command), 0);
  }
}
