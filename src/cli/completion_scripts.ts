// Completion scripts, derived from the command tree.
import type { CommandUnknownOpts } from "./parser.ts";

export const SHELLS = ["bash", "zsh", "fish"] as const;

/** What can be offered for a value: one of some words, a file, or nothing. */
type Completions = readonly string[] | "file";

interface Flag {
  names: string[];
  description: string;
  /** Absent if it takes no value. */
  values?: Completions;
}

interface Node {
  name: string;
  description: string;
  flags: Flag[];
  operands: Completions;
  /** Whether an operand can be NAME=PATH. Bash and fish complete what follows a "=" unasked. */
  hasNamedPaths?: boolean;
}

function flagsOf(command: CommandUnknownOpts): Flag[] {
  return command.createHelp().visibleOptions(command).map((
    { short, long, description, required, argChoices, flags },
  ) => ({
    names: [short, long].filter((name) => name !== undefined),
    description,
    values: !required ? undefined : argChoices ?? (/<(path|file|dir|manifest)/.test(flags) ? "file" : []),
  }));
}

function nodesOf(program: CommandUnknownOpts): Node[] {
  const nodes = program.commands.map((command): Node => ({
    name: command.name(),
    description: command.summary(),
    flags: flagsOf(command),
    operands: command.registeredArguments[0].argChoices ?? "file",
    hasNamedPaths: command.usage().includes("name="),
  }));
  return [...nodes, {
    name: "help",
    description: "show the help of a command",
    flags: [],
    operands: nodes.map(({ name }) => name),
  }];
}

function quote(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

function bash(top: Flag[], nodes: Node[]): string {
  const offer = (values: Completions): string =>
    values === "file" ? "files=1" : `words=${quote(values.join(" "))}`;
  const branch = (pattern: string, flags: Flag[], operands: Completions): string =>
    [
      `    ${pattern})`,
      `      case $previous in`,
      ...flags.flatMap(({ names, values }) =>
        values ? `        ${names.join("|")}) ${offer(values)} ;;` : []
      ),
      `        *) if [[ $current == -* ]]; then ${offer(flags.flatMap(({ names }) => names))}; else ${
        offer(operands)
      }; fi ;;`,
      `      esac ;;`,
    ].join("\n");
  return `_ttv() {
  local current=\${COMP_WORDS[COMP_CWORD]} previous=\${COMP_WORDS[COMP_CWORD-1]} command= word words= files=
  # Bash makes three words of --flag=value.
  if [[ $current == = ]]; then current=; elif [[ $previous == = ]]; then previous=\${COMP_WORDS[COMP_CWORD-2]}; fi
  for word in "\${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    if [[ $word != -* ]]; then command=$word; break; fi
  done
  case $command in
${nodes.map(({ name, flags, operands }) => branch(name, flags, operands)).join("\n")}
${branch('""', top, nodes.map(({ name }) => name))}
  esac
  COMPREPLY=()
  if [[ $files ]]; then compopt -o filenames 2>/dev/null; fi
  while IFS= read -r word; do COMPREPLY+=("$word"); done < <(
    if [[ $files ]]; then compgen -f -- "$current"; else compgen -W "$words" -- "$current"; fi
  )
}
complete -F _ttv ttv
`;
}

function zsh(top: Flag[], nodes: Node[]): string {
  const offer = (values: Completions): string =>
    values === "file" ? "_files" : values.length ? `(${values.join(" ")})` : " ";
  const specs = (flags: Flag[]): string[] =>
    flags.flatMap(({ names, description, values }) =>
      names.map((name) => {
        const value = values ? [name.startsWith("--") ? "=" : "+", `:value:${offer(values)}`] : ["", ""];
        return quote(`*${name}${value[0]}[${description.replace(/[[\]:\\]/g, "\\$&")}]${value[1]}`);
      })
    );
  const branches = nodes.map(({ name, flags, operands, hasNamedPaths }) =>
    `    ${name}) _arguments -s -S ${
      [...specs(flags), quote(`*:operand:${hasNamedPaths ? "_ttv_named_files" : offer(operands)}`)].join(
        " \\\n      ",
      )
    } ;;`
  );
  return `#compdef ttv
_ttv_named_files() {
  compset -P 1 '*='
  _files "$@"
}
_ttv() {
  local curcontext=$curcontext state line
  local -a subcommands=(${nodes.map(({ name, description }) => quote(`${name}:${description}`)).join(" ")})
  _arguments -C -s ${specs(top).join(" \\\n    ")} '1:command:->command' '*::operand:->operand' && return
  if [[ $state == command ]]; then _describe command subcommands; return; fi
  case $line[1] in
${branches.join("\n")}
  esac
}
if [[ $funcstack[1] == _ttv ]]; then _ttv "$@"; else compdef _ttv ttv; fi
`;
}

function fish(top: Flag[], nodes: Node[]): string {
  const text = (value: string): string => `'${value.replace(/['\\]/g, "\\$&")}'`;
  const offer = (values: Completions): string => values === "file" ? "-F" : `-f -a ${text(values.join(" "))}`;
  const flagLines = (condition: string, flags: Flag[]): string[] =>
    flags.map(({ names, description, values }) => {
      const spellings = names.map((name) =>
        name.startsWith("--") ? `-l ${name.slice(2)}` : `-s ${name.slice(1)}`
      );
      return `-n ${condition} ${spellings.join(" ")}${values ? ` -r ${offer(values)}` : ""} -d ${
        text(description)
      }`;
    });
  const lines = [
    "-f",
    ...flagLines("__fish_use_subcommand", top),
    ...nodes.flatMap(({ name, description, flags, operands }) => [
      `-n __fish_use_subcommand -a ${name} -d ${text(description)}`,
      `-n '__ttv_running ${name}' ${offer(operands)}`,
      ...flagLines(`'__ttv_running ${name}'`, flags),
    ]),
  ];
  return `function __ttv_running
  set -l words (string match -v -- '-*' (commandline -opc))
  test "$words[2]" = $argv[1]
end
${lines.map((line) => `complete -c ttv ${line}\n`).join("")}`;
}

export function completionScript(shell: typeof SHELLS[number], program: CommandUnknownOpts): string {
  return { bash, zsh, fish }[shell](flagsOf(program), nodesOf(program));
}
