// The checks that the manifest of a mend records. They are made again, beside those that are asked for.
import { union, type WantedCheck } from "../checks/definition.ts";
import { CHECKS } from "../checks/list.ts";
import { DataError, UsageError } from "../errors.ts";
import type { MendManifest } from "../manifest/mended.ts";
import { FLAG_SHAPES } from "../manifest/read.ts";
import { quoted } from "../text.ts";
import {
  CHECK_FLAGS,
  checksWantedBy,
  type OptionValues,
  parseChecks,
  type ParsedChecks,
} from "./check_options.ts";

/** The options of an audit's checks, as a mend records them. */
export interface RecordedChecks {
  options: ParsedChecks;
  /** The keys of earlier mends, where `options` names another. Each entry has the options of one check. */
  earlier: ParsedChecks[];
}

/** The reader of manifests knows no check, and has checked only these options. */
const OWN_OPTIONS = ["from", "with", "maxRecord"];

function flawIn(options: OptionValues, at: string): string | undefined {
  for (const [option, value] of Object.entries(options)) {
    if (OWN_OPTIONS.includes(option)) continue;
    const flag = CHECK_FLAGS.find((flag) => flag.option === option);
    if (!flag) return `it has the unknown option ${quoted(option)}`;
    const flaw = FLAG_SHAPES[flag.kind](value, `${at}.${option}`);
    if (flaw) return flaw;
  }
  try {
    parseChecks(options);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return error.message;
  }
}

/** Call it before any of the manifest's options is used. */
export function validateMendedChecks({ options, earlier = [] }: MendManifest, path: string): void {
  const flaws = [flawIn(options, "options"), ...earlier.map((key, i) => flawIn(key, `earlier[${i}]`))];
  const flaw = flaws.find(Boolean);
  if (flaw) throw new DataError(`${path} is not a valid ttv manifest: ${flaw}`);
}

/**
 * For a combined key that is about to be replaced: returns the options of the check that it belongs to, and takes out
 * of `recorded` those that would change what the new key means.
 */
function takeCheck(recorded: OptionValues, key: string): OptionValues {
  const own = Object.keys(CHECKS.find(({ flags }) => key in flags)!.flags);
  const taken = Object.fromEntries(Object.entries(recorded).filter(([option]) => own.includes(option)));
  for (const { option, needs } of CHECK_FLAGS) if (String(needs) === key) delete recorded[option];
  return taken;
}

/** Lists are joined, and a single value that is asked for replaces the recorded one. */
export function withMendedChecks(asked: ParsedChecks, mended?: MendManifest): RecordedChecks {
  if (!mended) return { options: asked, earlier: [] };
  const options: OptionValues = parseChecks(mended.options);
  const earlier = (mended.earlier ?? []).map(parseChecks);
  const given: OptionValues = asked;
  const flags = CHECK_FLAGS.filter(({ option }) => option in given);
  for (const { option, isCombined, replaces = [] } of flags) {
    if (isCombined && String(options[option]) !== String(given[option])) {
      earlier.push(takeCheck(options, option));
    }
    for (const replaced of replaces) delete options[replaced];
  }
  for (const { option, isCombined } of flags) {
    const value = given[option];
    options[option] = Array.isArray(value) && !isCombined ? union(options[option] as string[], value) : value;
  }
  return { options: parseChecks(options), earlier: earlier.filter((options) => namedChecks(options).length) };
}

/** Without the check of rows, which any options ask for. */
export function namedChecks(options: ParsedChecks): WantedCheck[] {
  return checksWantedBy(options).filter(({ columns }) => columns.length);
}
