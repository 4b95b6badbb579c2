// From the flags of `ttv split` to the options of a library call.
import { UsageError } from "../errors.ts";
import type { ReplayOptions } from "../run/replay.ts";
import type { SplitOptions } from "../run/split.ts";
import { flagOf } from "../text.ts";
import type { Console } from "./console.ts";
import { inputsOrStdin, resourcesOf } from "./flags.ts";
import type { CommandUnknownOpts } from "./parser.ts";
import { readOptionsOf } from "./reading_flags.ts";
import { environment } from "./terminal.ts";

/** A manifest settles everything else. */
const WITH_REPLAY =
  /^(replay|outputPrefix|force|sync|dryRun|stdout|assignments|totalRows|threads|memory|tempDir|json|verbose|quiet)$/;

/** What the parser gives, beyond the options that have the library's names. */
interface Flags extends Omit<SplitOptions, "inputs"> {
  replay?: string;
  compressedOutput?: true;
  csv?: true;
  stdout?: string;
}

export function optionsOf(command: CommandUnknownOpts, inputs: string[]): SplitOptions | ReplayOptions {
  const flags = command.opts() as Flags;
  const read = readOptionsOf(command);
  const { outputPrefix, force, sync, dryRun } = flags;
  if (flags.compressedOutput && (flags.compress ?? "gzip") !== "gzip") {
    throw new UsageError(`-C means gzip, so it cannot go with --compress ${flags.compress}`);
  }
  if (flags.csv && (read.format ?? "csv") !== "csv") {
    throw new UsageError(`--csv cannot go with --format ${read.format}`);
  }
  if (flags.replay !== undefined) {
    const extra = command.options.find((option) =>
      command.getOptionValueSource(option.attributeName()) === "cli" &&
      !WITH_REPLAY.test(option.attributeName())
    );
    if (extra) throw new UsageError(`--replay cannot go with ${extra.long}: the manifest settles that`);
    return { ...resourcesOf(command), outputPrefix, force, sync, dryRun, manifest: flags.replay, inputs };
  }
  return {
    ...flags,
    ...read,
    inputs: inputsOrStdin(inputs),
    format: flags.csv ? "csv" : read.format,
    compress: flags.compressedOutput ? "gzip" : flags.compress,
    compat: flags.compat ?? /^(1|true|yes)$/i.test(environment("TTV_COMPAT") ?? ""),
  };
}

export function checkSurveying(command: CommandUnknownOpts): void {
  const other = ["plan", "dryRun", "stdout", "assignments"].find((option) => command.getOptionValue(option));
  if (other) {
    throw new UsageError(`--survey cannot go with ${flagOf(other)}: that is for the step after ttv plan`);
  }
}

const ABOUT_FILES: string[] = ["outputPrefix", "force", "sync", "dryRun", "chunkSize", "chunkBytes"];

/** For --stdout and --assignments. */
export function checkStreaming(
  command: CommandUnknownOpts,
  options: SplitOptions | ReplayOptions,
  console: Console,
): void {
  const isGiven = (option: string): boolean => command.getOptionValueSource(option) === "cli";
  const flag = isGiven("stdout") ? "--stdout" : "--assignments";
  const unused = command.options.find((option) =>
    ABOUT_FILES.includes(option.attributeName()) && isGiven(option.attributeName())
  );
  if (unused) throw new UsageError(`${flag} cannot go with ${unused.long}: it writes no file`);
  if (console.json || (isGiven("stdout") && isGiven("assignments"))) {
    throw new UsageError(
      `${flag} cannot go with ${console.json ? "--json" : "--assignments"}: both print to stdout`,
    );
  }
  if (!isGiven("stdout") || "manifest" in options || options.seed !== undefined) return;
  if (options.plan || options.hash || options.hashRow || options.time !== undefined || options.sequential) {
    return;
  }
  console.warn(
    "without --seed, each run draws another split, so a test set from a second run would overlap this one",
    "pass the same --seed to the run for each split",
  );
}
