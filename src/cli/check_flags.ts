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
    "columns that you have decided are no leak, and so are no suspects",
    collect,
  )
    .option("--part <i/n>", "with --contains alone, take share i (from 0) of n of the corpus", part);
}
