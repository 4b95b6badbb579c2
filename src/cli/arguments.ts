// Two readings of the parser's that nobody means, put right before it sees the arguments.
import { UsageError } from "../errors.ts";
import { shellWord } from "../shell.ts";
import type { CommandUnknownOpts } from "./parser.ts";

type Flag = CommandUnknownOpts["options"][number];

function shortLetters(command: CommandUnknownOpts | undefined, takesValue: boolean): string {
  const flags = command?.options.filter(({ required }) => required === takesValue) ?? [];
  return flags.map(({ short }) => short?.[1] ?? "").join("");
}

/** The parser would take the "=" of `-s=5` for part of the value. */
export function withoutShortEquals(args: string[], command: CommandUnknownOpts | undefined): string[] {
  const pattern = new RegExp(`^(-[${shortLetters(command, false)}]*[${shortLetters(command, true)}])=(?=.)`);
  const end = args.indexOf("--");
  return args.map((arg, i) => end < 0 || i < end ? arg.replace(pattern, "$1") : arg);
}

/** The flag that takes the argument after this one as its value, if any does. */
function flagAwaitingValue(arg: string, command: CommandUnknownOpts): Flag | undefined {
  const lastLetter = new RegExp(`^-[${shortLetters(command, false)}]*([^-])$`).exec(arg)?.[1];
  return command.options.find(({ required, long, short }) =>
    required && (long === arg || (lastLetter !== undefined && short === `-${lastLetter}`))
  );
}

/** Such values as `-1`, `-` and a column named `-score` are no flags. */
function looksLikeFlag(value: string, owner: Flag, command: CommandUnknownOpts): boolean {
  const switches = `h${shortLetters(command, false)}`;
  const shortFlags = new RegExp(`^-(?=.)[${switches}]*([${shortLetters(command, true)}]([=\\d].*)?)?$`);
  if (shortFlags.test(value)) return true;
  // A mistyped flag must not name a file either.
  if (/<(path|file|dir|manifest)>/.test(owner.flags)) return value.startsWith("--");
  const [name] = value.split("=");
  return name === "--help" || command.options.some(({ long }) => long === name);
}

/** The parser would take `--dry-run` in `-o --dry-run` for a name, and the run would write real files. */
export function refuseFlagsAsValues(args: string[], command: CommandUnknownOpts): void {
  for (let index = 0; index + 1 < args.length && args[index] !== "--"; index++) {
    const flag = flagAwaitingValue(args[index], command);
    if (!flag) continue;
    index++;
    if (looksLikeFlag(args[index], flag, command)) {
      throw new UsageError(
        `${flag.long} needs a value, but is followed by ${args[index]}`,
        `if that is the value, write ${shellWord(`${flag.long}=${args[index]}`)}`,
      );
    }
  }
}
