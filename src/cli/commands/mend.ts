import { PLACES } from "../../formats/dataset.ts";
import { mend } from "../../mend/mend.ts";
import type { MendOptions, MendResult } from "../../mend/mend_result.ts";
import { mendPage } from "../../report/mend_page.ts";
import { splitsNamedBy } from "../audit_operands.ts";
import { addCheckFlags } from "../check_flags.ts";
import type { Console } from "../console.ts";
import { addExamples, addResourceFlags, collect, resourcesOf } from "../flags.ts";
import { mendSummary } from "../mend_summary.ts";
import { expandNamedPaths } from "../operands.ts";
import { Command, type CommandUnknownOpts, Option } from "../parser.ts";
import { addReadingFlags, readOptionsOf } from "../reading_flags.ts";
import type { ReportFlags } from "../reports.ts";
import { stderr } from "../terminal.ts";

export function mendCommand(console: Console): CommandUnknownOpts {
  const command: CommandUnknownOpts = new Command("mend")
    .description(
      "Copy the splits without the rows that leak under these checks. Train loses rows that match any " +
        "other split, val loses rows that match a test split, and all others stay whole. The inputs are never changed.",
    )
    .usage("<manifest | folder | [name=]path...> -o <dir> [options]");
  addCheckFlags(command, console);
  command
    .option("--with <cols>", "also remove the rows that share these columns with a leaking row", collect)
    .option("--no-suspects", "do not look for leaks that were not named")
    .optionsGroup("Writing:")
    .option("-o, --output <dir>", "where to write a folder for each split, and the removed rows in .removed/")
    .option(
      "--from <names>",
      "the splits to remove rows from; each loses the rows that match any split not named before it",
      collect,
    )
    .addOption(new Option("--place <how>", "for folders of files: how they get into a split").choices(PLACES))
    .option("-f, --force", "replace an earlier result")
    .option("--no-sync", "do not wait for the disk; a late write error can then be missed")
    .option("--dry-run", "show what would be removed, and write no split")
    .option("--list <file>", "write each removed row's place and match as a line of JSON; - is stdout")
    .option("--html <file>", "also write the result as a self-contained page");
  addReadingFlags(command);
  addResourceFlags(command);
  addExamples(command, [
    "ttv mend train=random/train test=random/test --group user --label label -o clean/",
    "# take a benchmark out of a corpus",
    "ttv mend train=random/train benchmark=random/test --contains text -o corpus/",
  ]);
  return command.action(async () => {
    const words = await expandNamedPaths(command.args);
    const flags = command.opts() as MendOptions & ReportFlags;
    const named = splitsNamedBy(words, flags);
    const operands = named.inputs ?? named.splits?.flatMap(({ inputs }) => inputs);
    const pageOf = (result: MendResult): string => mendPage(result, flags.dryRun);
    const { ReportFiles } = await import("../reports.ts");
    using reports = new ReportFiles(flags, pageOf, console, operands);
    const options = { ...flags, ...readOptionsOf(command), ...resourcesOf(command), ...named };
    const result = await console.watch((watching) => mend({ ...watching, ...options, ...reports.options }));
    console.present(result, stderr, (out) => mendSummary(result, Boolean(flags.dryRun), out));
    await console.offerPage(() => pageOf(result));
  });
}
