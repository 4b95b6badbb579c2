// The command tree. Help, completions and the flag reference all come from it.
import { VERSION } from "../mod.ts";
import { auditCommand } from "./commands/audit.ts";
import { completionsCommand } from "./commands/completions.ts";
import { inspectCommand } from "./commands/inspect.ts";
import { mendCommand } from "./commands/mend.ts";
import { mergeCommand } from "./commands/merge.ts";
import { planCommand } from "./commands/plan.ts";
import { splitCommand } from "./commands/split.ts";
import { verifyCommand } from "./commands/verify.ts";
import type { Console } from "./console.ts";
import { addExamples, addGeneralFlags } from "./flags.ts";
import { Command, type CommandUnknownOpts } from "./parser.ts";
import { stderr, stdout } from "./terminal.ts";

/** Sends the parser's output through our channels, and makes it throw where it would exit. */
function configure(command: CommandUnknownOpts): void {
  addGeneralFlags(command);
  command.exitOverride().configureOutput({
    writeOut: (text) => stdout.write(text),
    writeErr: (text) => stderr.write(text),
    outputError: (): void => {},
    getOutHelpWidth: () => Math.min(stdout.width, 110),
    getErrHelpWidth: () => Math.min(stderr.width, 110),
    getOutHasColors: () => stdout.hasColour,
    getErrHasColors: () => stderr.hasColour,
  }).configureHelp({
    styleTitle: (text) => stdout.paint("bold", text),
    styleOptionTerm: (text) => stdout.paint("cyan", text),
    subcommandTerm: (subcommand) => subcommand.name(),
  });
}

const COMMANDS: Record<string, (console: Console) => CommandUnknownOpts> = {
  split: splitCommand,
  inspect: inspectCommand,
  verify: verifyCommand,
  audit: auditCommand,
  mend: mendCommand,
  plan: planCommand,
  merge: mergeCommand,
  completions: completionsCommand,
};

/** Building the commands that will not run takes a tenth of a small run, so `wanted` leaves them out. */
export function commandTree(console: Console, wanted: string = ""): CommandUnknownOpts {
  const program = new Command("ttv")
    .description(
      "Split data sets too large for memory into train, test and validation sets, and prove the split.",
    )
    .usage("<command> [options]")
    .enablePositionalOptions()
    .helpCommand("help [command]", "show the help of a command");
  configure(program);
  program.version(`ttv ${VERSION}`, "-V, --version", "show the version");
  const standsAlone = Object.hasOwn(COMMANDS, wanted) && wanted !== "completions";
  for (const create of standsAlone ? [COMMANDS[wanted]] : Object.values(COMMANDS)) {
    const command = create(console);
    configure(command);
    program.addCommand(command);
  }
  addExamples(program, [
    "ttv split data.csv --prop train=0.8,test=0.2",
    "ttv verify data.ttv.json",
    "ttv help split",
  ]);
  return program.hook("preAction", (_, command) => {
    const given = [program, command].map((level) =>
      level.opts() as { json?: true; quiet?: true; verbose?: number }
    );
    console.json = given.some(({ json }) => json);
    console.quiet = given.some(({ quiet }) => quiet);
    console.verbosity = (given[0].verbose ?? 0) + (given[1].verbose ?? 0);
  });
}
