import type { RunOptions } from "../../context.ts";
import { PLACES } from "../../formats/dataset.ts";
import type { Manifest, Writing } from "../../manifest/manifest.ts";
import { OUTPUT_CODECS } from "../../manifest/writing.ts";
import { split, type SplitResult } from "../../run/split.ts";
import type { SurveyOptions } from "../../run/survey.ts";
import { SIZE_FLAGS } from "../../strategies/setup/flags.ts";
import { STRATEGY_FLAGS } from "../../strategies/setup/options.ts";
import { formatBytes, plural, printable, sum } from "../../text.ts";
import type { Console } from "../console.ts";
import { addExamples, addResourceFlags, part, size, wholeNumber } from "../flags.ts";
import { expandPaths } from "../operands.ts";
import { Command, type CommandUnknownOpts, InvalidArgumentError, Option } from "../parser.ts";
import { formatDuration } from "../progress.ts";
import { addReadingFlags } from "../reading_flags.ts";
import { checkStreaming, checkSurveying, optionsOf } from "../split_options.ts";
import { addStrategyFlags } from "../strategy_flags.ts";
import { summary } from "../summary.ts";
import { stderr, stdout } from "../terminal.ts";

function seed(text: string): bigint {
  if (!/^\+?\d+$/.test(text)) {
    throw new InvalidArgumentError("write a whole number from 0 to 18446744073709551615");
  }
  return BigInt(text);
}

function headline(
  { rows, inputs }: Manifest,
  seconds: number,
  dryRun: boolean | undefined,
): string {
  if (dryRun) return `Dry run: ${plural(rows, "row")} would be split like this. Nothing was written.`;
  const bytes = sum(inputs.map((input) => input.bytes ?? 0));
  return `Split ${plural(rows, "row")} (${formatBytes(bytes)}) in ${formatDuration(seconds)}`;
}

async function presentSplit(
  result: Parameters<typeof summary>[1],
  title: string,
  console: Console,
): Promise<void> {
  console.present(result.manifest, stderr, (out) => summary(title, result, out));
  await console.offerPage(async () => {
    const { splitPage } = await import("../../report/split_page.ts");
    return splitPage(result.manifest, title);
  });
}

async function runSurvey(
  command: CommandUnknownOpts,
  options: SurveyOptions,
  console: Console,
): Promise<void> {
  checkSurveying(command);
  const { survey } = await import("../../run/survey.ts");
  const result = await console.watch((watching) => survey({ ...watching, ...options }));
  const { rows, part, path } = result;
  console.present(result, stderr, (out) => [
    `${out.paint("bold", `Surveyed ${plural(rows, "row")}`)} of part ${part.index} of ${part.count}: ${
      printable(path)
    }`,
  ]);
}

export function splitCommand(console: Console): CommandUnknownOpts {
  const sized = new Command("split")
    .description(
      "Divide a data set into splits. Every row is copied, unchanged, to exactly one split or counted as left out.",
    )
    .usage("[input...] (--prop <spec> | --rows <spec> | --folds <k>) [options]")
    .argument("[input...]", "files or folders, read as one data set; - or none for stdin")
    .optionsGroup("Sizes (give one):");
  addStrategyFlags(sized, SIZE_FLAGS, console);
  const seeded = sized.optionsGroup("Choosing (default: each row at random):")
    .option("-s, --seed <n>", "0 to 2^64-1 (default: a random one; 42 for hashes)", seed);
  addStrategyFlags(seeded, STRATEGY_FLAGS, console);
  const reading = seeded
    .option("--replay <manifest>", "rebuild the split that a manifest records")
    .option("--resplit", "pool the splits that a folder already has, and write the usual layout")
    .optionsGroup("Writing:")
    .option(
      "-o, --output-prefix <path>",
      "where to write: DIR/STEM or DIR/ (default: the first input's folder and name; required for stdin)",
    )
    .option("-c, --chunk-size <n>", "at most n rows a file", wholeNumber)
    .option("--chunk-bytes <size>", "at most this many bytes a file, before compression", size)
    .addOption(
      new Option("--compress <codec>", "compress the output").choices(
        OUTPUT_CODECS as NonNullable<Writing["compress"]>[],
      ),
    )
    .option("-C, --compressed-output", "the same as --compress gzip")
    .option(
      "--level <n>",
      "1 to 9 for gzip, 19 for zstd, 11 for brotli (default: 3; in Parquet 6, 3 and 5)",
      wholeNumber,
    )
    .option("--shuffle", "write each split's rows in random order")
    .addOption(
      new Option(
        "--place <how>",
        "how files get into a split: a folder's (default: copy), or those a table names",
      ).choices(
        PLACES,
      ),
    )
    .option("-f, --force", "replace an earlier result")
    .option("--no-sync", "do not wait for the disk; a late write error can then be missed")
    .option("--dry-run", "show the summary, and write nothing")
    .option("--stdout <split>", "send this one split to stdout, and write no file")
    .option("--assignments", "print each row's split, one a line, and write no file")
    .optionsGroup("On a cluster (see ttv help plan):")
    .option("--part <i/n>", "process only part i of n, counting from 0", part)
    .option("--survey", "write only what ttv plan needs to know of this part")
    .option("--plan <file>", "write this part as ttv plan has decided");
  addReadingFlags(reading);
  addResourceFlags(reading);
  const command = reading.optionsGroup("From the Rust ttv:")
    .option("--compat", "choose rows, read inputs and name files as it did (also TTV_COMPAT=1)")
    .option("--csv", "the same as --format csv")
    .option("-t, --total-rows <n>", "the expected number of rows, to show progress on a pipe", wholeNumber)
    .option("-d, --decompress-input", "accepted; compression is recognised by content")
    .option("-u, --uncompressed-input", "accepted; has no effect");
  addExamples(command, [
    "# 80/20 at random",
    "ttv split data.csv --prop train=0.8,test=0.2 --seed 1 -o random/",
    "# the same class shares everywhere, and no user in two splits",
    "ttv split data.csv -p train=70%,val=15%,test=rest --stratify label --group user -o users/",
    "# train on the past, test on the future",
    "ttv split data.csv -p train=0.9,test=0.1 --time time --gap 7d -o future/",
    "# from a pipe, into shuffled gzip chunks",
    "cat data.csv | ttv split --rows train=rest,test=100 --shuffle -C -c 500 -o chunks/data",
    "# straight into a training job",
    "ttv split data.csv -p 0.8,0.2 --seed 1 --stdout train | wc -l",
  ]);

  return command.action(async (inputs, flags) => {
    const started = performance.now();
    const isStreamed = flags.stdout !== undefined || flags.assignments === true;
    const options = optionsOf(command, await expandPaths(inputs));
    console.followsManifest = "manifest" in options;
    const seconds = (): number => (performance.now() - started) / 1000;
    if (flags.survey) return await runSurvey(command, options as SurveyOptions, console);
    if (isStreamed) {
      const { withRecordedDefaults } = await import("../../extend/defaults.ts");
      checkStreaming(command, "manifest" in options ? options : withRecordedDefaults(options), console);
      const { sendToStdout } = await import("../to_stdout.ts");
      const send = (watching: RunOptions): Promise<Manifest | undefined> =>
        sendToStdout({ ...watching, ...options }, flags.stdout);
      const manifest = await console.watch(send, flags.totalRows, !stdout.isTerminal);
      if (manifest) await presentSplit({ manifest }, headline(manifest, seconds(), false), console);
      return;
    }
    if (flags.outputPrefix === "-") {
      console.warn("-o - writes files named -", "to send one split to stdout, pass --stdout NAME");
    }
    const write = async (watching: RunOptions): Promise<SplitResult> => {
      if (!("manifest" in options)) return await split({ ...watching, ...options });
      const { replay } = await import("../../run/replay.ts");
      return await replay({ ...watching, ...options });
    };
    const result = await console.watch(write, flags.totalRows);
    await presentSplit(result, headline(result.manifest, seconds(), flags.dryRun), console);
  });
}
