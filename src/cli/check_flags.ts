// The flags that say what counts as a leak, which `audit` and `mend` share.
import { CHECK_FLAGS } from "../audit/check_options.ts";
import type { Console } from "./console.ts";
import { collect, part } from "./flags.ts";
import type { CommandUnknownOpts } from "./parser.ts";
import { addStrategyFlags } from "./strategy_flags.ts";

export function addCheckFlags(command: CommandUnknownOpts, console: Console): void {
  command
    .argument(
      "<splits...>",
      "a manifest; a folder with one, or with train, test and the like; or a PATH or NAME=PATH for each split",
    )
    .optionsGroup("Checking:")
    .option("--split-column <col>", "for one table, or its shards: the column that names each row's split");
  addStrategyFlags(command, CHECK_FLAGS, console);
  command.option(
    "--accept <cols>",
    "do not report these columns as suspects, because you have decided that they do not leak",
    collect,
  )
    .option(
      "--part <i/n>",
      "with --contains alone, search only part i of n of the corpus, counting from 0",
      part,
    );
}
