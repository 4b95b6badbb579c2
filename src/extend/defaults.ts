// What --extend settles before any row is read: the options that the earlier manifest supplies, and the place of the result.
import { identityOf, statOf } from "../disk/files.ts";
import { join, relativePath, splitPath } from "../disk/paths.ts";
import { DataError, UsageError } from "../errors.ts";
import { findManifest, manifestsIn } from "../manifest/find.ts";
import { type Manifest, type RecordedOptions, withFilesFrom } from "../manifest/manifest.ts";
import { isMended, type MendManifest } from "../manifest/mended.ts";
import { OPTION_SHAPES, readAnyManifest } from "../manifest/read.ts";
import { type Layout, manifestName } from "../output/layout.ts";
import { EXTEND } from "../strategies/extend.ts";
import { GROUPINGS } from "../strategies/setup/flags.ts";
import { splitNames } from "../strategies/setup/options.ts";
import { flagOf } from "../text.ts";

type Options = RecordedOptions & { seed?: bigint | number };

/** A family is inherited unless one of its leading options is given. Its other options only qualify those. */
const FAMILIES: { leading: string[]; others: string[] }[] = [
  { leading: ["prop", "rows", "folds"], others: ["pairs"] },
  { leading: ["group"], others: ["unordered"] },
  { leading: ["link"], others: [] },
  { leading: ["similar"], others: ["kind", "files", "similarity"] },
  { leading: ["stratify", "multilabel"], others: ["bins", "minPerClass", "labelSeparator"] },
  { leading: ["id"], others: [] },
  { leading: ["looseKeys"], others: [] },
];

/** Another tool's splits have none. */
function manifestAt(path: string): string | undefined {
  const info = statOf(path);
  if (!info) throw new DataError(`--extend: ${path} is not there`, "name the folder of the earlier splits");
  const hasManifest = info.isDirectory ? manifestsIn(path).length > 0 : path.endsWith(".ttv.json");
  return hasManifest ? findManifest(path) : undefined;
}

/** The groups and links that a mend has cleared of leaks are kept together from then on. */
function optionsOfMend({ options, splitBy, place }: MendManifest): RecordedOptions {
  const keys = ["group", "unordered", "link", "looseKeys", "extract"]
    .filter((option) => !OPTION_SHAPES[option](options[option], option));
  const mendedBy: RecordedOptions = Object.fromEntries(keys.map((option) => [option, options[option]]));
  return { ...mendedBy, ...splitBy, extract: joinExtractions(splitBy?.extract, mendedBy.extract), place };
}

function recordedIn(manifest: Manifest | MendManifest, path: string): RecordedOptions {
  const { hash, hashRow: _, ...options } = isMended(manifest) ? optionsOfMend(manifest) : manifest.options;
  for (const [, others, reason] of EXTEND.conflicts!) {
    const unfit = others.find((option) => option in options);
    if (unfit) throw new UsageError(`--extend cannot take ${path}, a split by ${flagOf(unfit)}: ${reason}`);
  }
  // Files that were only listed or linked may have changed or gone since, so their content proves nothing.
  const refersToInput = options.place === "list" || options.place === "symlink";
  return {
    ...options,
    group: hash ?? options.group,
    id: options.id ?? (refersToInput ? ["path"] : undefined),
  };
}

/** A column that is extracted anew replaces a recorded one of its name. */
function joinExtractions(recorded: string[] = [], given: string[] = []): string[] | undefined {
  const byName = new Map([...recorded, ...given].map((spec) => [spec.split("=")[0], spec]));
  return byName.size ? [...byName.values()] : undefined;
}

/** Where the earlier split has a manifest, `extend` becomes the path of that. */
export function withRecordedDefaults<Given extends Options>(given: Given): Given {
  const path = given.extend ? manifestAt(given.extend) : undefined;
  if (path === undefined) return given;
  const manifest = readAnyManifest(path);
  if (manifest.part) {
    throw new DataError(`${path} records only one part of a split`, "join the parts with ttv merge first");
  }
  const recorded = withFilesFrom(splitPath(path).dir, recordedIn(manifest, path));
  const isGiven = (option: string): boolean => (given[option as keyof Options] ?? false) !== false;
  const inherited = FAMILIES.filter(({ leading }) => !leading.some(isGiven))
    .flatMap(({ leading, others }) => [...leading, ...others])
    .filter((option) => !isGiven(option) && !(option === "minPerClass" && GROUPINGS.some(isGiven)));
  return {
    ...given,
    ...Object.fromEntries(inherited.map((option) => [option, recorded[option as keyof RecordedOptions]])),
    extract: joinExtractions(recorded.extract, given.extract),
    extend: path,
    seed: given.seed ?? (isMended(manifest) ? undefined : BigInt(manifest.seed)),
  };
}

/**
 * Refuses a result that would replace the earlier manifest, hide another tool's splits behind its own, or add files to
 * an earlier split. The earlier files are inputs too, which the commit never replaces.
 */
export function protectEarlier(options: RecordedOptions, layout: Layout): void {
  const extend = options.extend!;
  const hint = "give -o another folder: verify and --replay read the earlier splits too";
  const manifest = join(layout.dir, manifestName(layout));
  if ([manifest, layout.dir || "."].some((place) => identityOf(place) === identityOf(extend))) {
    throw new UsageError(`the result would take the place of ${extend}, which is an input of --extend`, hint);
  }
  const dir = statOf(extend)?.isDirectory ? extend : splitPath(extend).dir;
  if (splitNames(options).some((name) => relativePath(dir, manifest).startsWith(`${name}/`))) {
    throw new UsageError(`the result would lie inside a split of ${extend}`, hint);
  }
}
