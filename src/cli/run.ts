// From arguments to an exit status.
import { ioError } from "../disk/files.ts";
import { TtvError, UsageError } from "../errors.ts";
import { printable } from "../text.ts";
import { refuseFlagsAsValues, withoutShortEquals } from "./arguments.ts";
import { Console, send, SENDS_EVENTS, tell } from "./console.ts";
import { meantCommand } from "./meant.ts";
import { CommanderError, type CommandUnknownOpts } from "./parser.ts";
import { asksForShortHelp, SHORT_SPLIT_HELP } from "./short_help.ts";
import { listenForSignals, reportStop } from "./signals.ts";
import { stderr, stdout } from "./terminal.ts";
import { commandTree } from "./tree.ts";

/** Rewords the parser's complaints like our own. */
function usageError(
  { message }: CommanderError,
  args: string[],
  command: CommandUnknownOpts | undefined,
): UsageError {
  const [problem, suggestion] = message.replace(/^error: /, "").split(/\n\(Did you mean (.*)\?\)$/);
  const [, flag, value, advice] =
    /^option '(?:-\w, )?(\S+).*?' argument '(.*)' is invalid\. (.*?)\.?$/s.exec(problem) ?? [];
  if (flag) return new UsageError(`${flag} cannot be '${value}'`, advice.replace(/^A/, "a"));
  return new UsageError(
    problem,
    meantCommand(args, command?.name()) ??
      (suggestion ? `did you mean ${suggestion}?` : `see ttv help ${command?.name() ?? ""}`.trim()),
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

function sendFlags({ options }: CommandUnknownOpts): void {
  const placeholders = options.map(({ long, flags }) => [long, /<(.*)>/.exec(flags)?.[1] ?? ""]);
  send({ event: "flags", flags: Object.fromEntries(placeholders) });
}

export async function run(args: string[]): Promise<number> {
  const stop = listenForSignals();
  const console = new Console(stop);
  const program = await commandTree(console, args);
  const name = args.find((arg) => !arg.startsWith("-"));
  const command = program.commands.find((command) => command.name() === name);
  if (SENDS_EVENTS && command && args[1] === "--help") {
    sendFlags(command);
    return 0;
  }
  try {
    if (command) refuseFlagsAsValues(args, command);
    if (name === "split" && asksForShortHelp(args)) {
      stdout.write(SHORT_SPLIT_HELP);
      return 0;
    }
    await program.parseAsync(withoutShortEquals(args, command), { from: "user" });
    return console.exitCode;
  } catch (error) {
    if (stop.aborted) return reportStop(stop.reason);
    if (!(error instanceof CommanderError)) return report(ioError("go on", error), console.verbosity);
    // Help that was asked for is a success; help shown for want of a command is not.
    if (error.exitCode === 0 || error.code === "commander.help") return error.exitCode && 2;
    return report(usageError(error, args, command), 0);
  }
}
