// Writes docs/flags.md from the command tree. A test fails when the two differ.
import { Console } from "../src/cli/console.ts";
import { examplesOf } from "../src/cli/flags.ts";
import type { CommandUnknownOpts } from "../src/cli/parser.ts";
import { commandTree } from "../src/cli/tree.ts";

const OPENING = `# Flag reference

Generated from the command tree by \`deno task reference\`; \`ttv help <command>\` shows the same.

- Values are taken as \`--seed 5\`, \`--seed=5\`, \`-s 5\`, \`-s5\` or \`-s=5\`. Short flags combine, and \`--\` ends the flags.
- \`--prop\`, \`--rows\` and flags that take several columns can be repeated, as can the checks of an audit. Commas separate columns.
- A size is in bytes, or has a decimal unit (\`kB\`, \`MB\`, \`GB\`; \`M\` is \`MB\`) or a binary one (\`KiB\`, \`MiB\`, \`GiB\`).
- Progress, notices and the summary of a split go to stderr. Reports go to stdout, or with \`--json\` to stderr.
  A command that fails before it has a result prints nothing on stdout.

| exit status | meaning |
| --- | --- |
| 0 | done |
| 1 | bad data, an I/O failure, or a check that found something |
| 2 | wrong usage, which includes an unknown column |
| 129, 130, 138, 143 | stopped by [a signal](files.md#signals) |
`;

function describe(command: CommandUnknownOpts): string {
  const help = command.createHelp();
  const cell = (text: string): string => text.replace(/[|\\]/g, "\\$&");
  const groups = Map.groupBy(help.visibleOptions(command), (option) => option.helpGroupHeading ?? "General:");
  const rows = [
    ...command.registeredArguments.map((argument) =>
      `| \`${argument.name()}\` | ${cell(help.argumentDescription(argument))} |`
    ),
    ...[...groups].flatMap(([heading, options]) => [
      `| **${heading.slice(0, -1)}** | |`,
      ...options.map((option) => `| \`${option.flags}\` | ${cell(help.optionDescription(option))} |`),
    ]),
  ];
  return [
    `## ttv ${command.name()}`,
    `\`${help.commandUsage(command)}\``,
    command.description(),
    ["| argument or flag | meaning |", "| --- | --- |", ...rows].join("\n"),
    ["```sh", ...examplesOf(command), "```\n"].join("\n"),
  ].join("\n\n");
}

export async function reference(): Promise<string> {
  const { commands } = await commandTree(new Console(new AbortController().signal));
  return [OPENING, ...commands.map(describe)].join("\n");
}

if (import.meta.main) {
  await Deno.writeTextFile(new URL("../docs/flags.md", import.meta.url), await reference());
}
