import { completionScript, SHELLS } from "../completion_scripts.ts";
import type { Console } from "../console.ts";
import { addExamples } from "../flags.ts";
import { Argument, Command, type CommandUnknownOpts } from "../parser.ts";
import { stdout } from "../terminal.ts";

export function completionsCommand(console: Console): CommandUnknownOpts {
  const command = new Command("completions")
    .description("Print a script that completes ttv's commands, flags and values.")
    .addArgument(new Argument("<shell>", "the shell").choices(SHELLS));
  addExamples(command, [
    "# in ~/.bashrc, or with zsh in ~/.zshrc after compinit",
    "source <(ttv completions bash)",
    "# for fish, save it in ~/.config/fish/completions/",
    "ttv completions fish > ttv.fish",
  ]);
  return command.action((shell) => {
    const script = completionScript(shell, command.parent!);
    if (console.json) console.present({ shell, script }, stdout, () => []);
    else stdout.write(script);
  });
}
