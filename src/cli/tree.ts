// The command tree. Help, completions and the flag reference all come from it.
import { VERSION } from "../version.ts";
import type { Console } from "./console.ts";
import { addExamples, addGeneralFlags } from "./flags.ts";
import { Command, type CommandUnknownOpts } from "./parser.ts";
import { stderr, stdout } from "./terminal.ts";
import { widthOf, withoutColours } from "./width.ts";

/** Sends the parser's output through our channels, and makes it throw where it would exit. */
function configure(command: CommandUnknownOpts): void {
  addGeneralFlags(command);
  command.exitOverride().configureOutput({
    writeOut: (text) => stdout.write(text),
    writeErr: (text) => stderr.write(text),
    outputError: (): void => {},
    // The parser's own two would load node:util, which takes longer than all else that --help does.
    stripColor: withoutColours,
    getOutHelpWidth: () => Math.min(stdout.width, 110),
    getErrHelpWidth: () => Math.min(stderr.width, 110),
    getOutHasColors: () => stdout.hasColour,
    getErrHasColors: () => stderr.hasColour,
  }).configureHelp({
    displayWidth: widthOf,
    styleTitle: (text) => stdout.paint("bold", text),
    styleOptionTerm: (text) => stdout.paint("cyan", text),
    subcommandTerm: (subcommand) => subcommand.name(),
  });
}

interface CommandEntry {
  summary: string;
  load(): Promise<(console: Console) => CommandUnknownOpts>;
}

const COMMANDS: Record<string, CommandEntry> = {
  split: {
    summary: "divide a data set into splits",
    load: async () => (await import("./commands/split.ts")).splitCommand,
  },
  inspect: {
    summary: "find what in a data set may leak, and show how it is read",
    load: async () => (await import("./commands/inspect.ts")).inspectCommand,
  },
  verify: {
    summary: "check that files are exactly the recorded split",
    load: async () => (await import("./commands/verify.ts")).verifyCommand,
  },
  audit: {
    summary: "measure the leakage and balance of any tool's splits",
    load: async () => (await import("./commands/audit.ts")).auditCommand,
  },
  mend: {
    summary: "write splits again without the rows that leak",
    load: async () => (await import("./commands/mend.ts")).mendCommand,
  },
  plan: {
    summary: "decide a cluster run from the surveys of its parts",
    load: async () => (await import("./commands/plan.ts")).planCommand,
  },
  merge: {
    summary: "join the parts of a cluster run",
    load: async () => (await import("./commands/merge.ts")).mergeCommand,
  },
  completions: {
    summary: "print a completion script for a shell",
    load: async () => (await import("./commands/completions.ts")).completionsCommand,
  },
};

/** The commands whose flags some arguments may need. A small run would spend a tenth of its time on the others. */
function neededBy([first, second]: string[]): string[] {
  const isCommand = (word: string): boolean => Object.hasOwn(COMMANDS, word) && word !== "completions";
  if (isCommand(first)) return [first];
  if (first === "help" && isCommand(second)) return [second];
  return second === undefined && /^(-[hV]|--help|--version|help)$/.test(first) ? [] : Object.keys(COMMANDS);
}

/** A command that these arguments do not need has only its name and summary. */
export async function commandTree(console: Console, args: string[] = []): Promise<CommandUnknownOpts> {
  const program = new Command("ttv")
    .description(
      "Split data sets too large for memory into train, test and validation sets, and prove the split.",
    )
    .usage("<command> [options]")
    .enablePositionalOptions()
    .helpCommand("help [command]", "show the help of a command");
  configure(program);
  program.version(`ttv ${VERSION}`, "-V, --version", "show the version");
  const needed = neededBy(args);
  for (const [name, { summary, load }] of Object.entries(COMMANDS)) {
    if (!needed.includes(name)) {
      program.addCommand(new Command(name).summary(summary));
      continue;
    }
    const create = await load();
    const command = create(console).summary(summary);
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
