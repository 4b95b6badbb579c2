// Opens the files under audit, each on its own, since they may differ in dialect and columns.
import type { Context } from "../context.ts";
import { statOf } from "../disk/files.ts";
import { join } from "../disk/paths.ts";
import type { DatasetOptions } from "../formats/dataset.ts";
import { isOfFolders, openDataset } from "../formats/list.ts";
import type { Part, PartOfMany } from "../formats/parts.ts";
import { findSources, type Input } from "../sources/find_sources.ts";
import { Stage, stageOf } from "../strategies/setup/split_roles.ts";
import { runningSums } from "../text.ts";
import { type AuditedFile, auditedFile, type NamedInputs, type UnreadEntry } from "./audited_files.ts";
import { startWithRows } from "./first_lines.ts";
import { filesOfDataSet, trainingFileWarnings, type WantedStage } from "./named_folders.ts";
import type { AuditWarning } from "./warnings.ts";

/**
 * `corpus` is a split that is read only once, and the only one that a `part` divides. `from` names the splits that
 * give way, and `benchmarks` those that are known to be held out.
 */
export type AuditReading = DatasetOptions & { corpus?: number; from?: string[]; benchmarks?: string[] };

/** A split whose `inputs` are no folders, but for those of samples. */
export interface ListedSplit extends NamedInputs {
  /** Those that its files were found in. */
  folders: string[];
}

/** For each of a corpus's files, the part and where that file lies among them. */
function partsOf(inputs: Input[], part: Part): PartOfMany[] {
  const sizes = inputs.map((input) => typeof input === "string" && statOf(input)?.size || 0);
  const ends = runningSums(sizes);
  return sizes.map((size, i) => ({ ...part, among: { before: ends[i] - size, total: ends.at(-1)! } }));
}

function isFolder(input: Input): input is string {
  return typeof input === "string" && input !== "-" && Boolean(statOf(input)?.isDirectory);
}

/** Beside a split that is trained on or gives way, a name that tells nothing is a benchmark's. */
function wantedBy(name: string, splits: NamedInputs[], { from = [], benchmarks }: AuditReading): WantedStage {
  const stage = stageOf(name);
  if (!Number.isNaN(stage)) return stage as WantedStage;
  if (benchmarks?.includes(name)) return "held out";
  if (from.some((list) => list === name || list.split(",").includes(name))) return Stage.training;
  const hasCorpus = from.length > 0 || splits.some((split) => stageOf(split.name) === Stage.training);
  return hasCorpus ? "held out" : "all";
}

export interface OpenSplits {
  files: AuditedFile[];
  /** Such as what lies beside them and is left unread. */
  doubts: AuditWarning[];
  /** The same, less the folders that only hold the files which the rows name. */
  doubtsIfCellsNameFiles?(): AuditWarning[];
  /** What may explain a leak away, and casts no doubt on a clean verdict. */
  doubtsOfLeaks: AuditWarning[];
}

export interface Listed {
  listed: ListedSplit[];
  /** What the folders hold and is not read. */
  unread: UnreadEntry[];
  warnings: AuditWarning[];
}

/** Replaces folders with their files, unless those are samples. Only a folder that `isNamed` may be a whole data set. */
export async function listFiles(
  splits: NamedInputs[],
  isNamed: boolean,
  reading: AuditReading,
  context: Context,
): Promise<Listed> {
  const { listed, unread, warnings }: Listed = { listed: [], unread: [], warnings: [] };
  const passOver = (dir: string, names: string[]): void =>
    names.forEach((name) => unread.push({ dir, name }));

  async function filesOf(input: string, split: string): Promise<string[]> {
    const wanted = isNamed && isFolder(input) ? wantedBy(split, splits, reading) : undefined;
    const chosen = wanted === undefined ? undefined : await filesOfDataSet(input, wanted, reading, context);
    if (chosen) {
      unread.push(...chosen.unread);
      return chosen.paths;
    }
    const sources = await findSources(
      [input],
      false,
      context,
      passOver,
      reading.format && isOfFolders(reading),
    );
    const paths = sources.map(({ path }) => path ?? "-");
    const isHeldOut = wanted !== undefined && wanted !== Stage.training && wanted !== "all";
    if (isHeldOut) warnings.push(...trainingFileWarnings(split, input, paths));
    return paths;
  }

  for (const split of splits) {
    const inputs: Input[][] = [];
    for (const input of split.inputs) {
      inputs.push(typeof input === "string" ? await filesOf(input, split.name) : [input]);
    }
    listed.push({ ...split, inputs: inputs.flat(), folders: split.inputs.filter(isFolder) });
  }
  return { listed, unread, warnings };
}

async function openAs(
  splits: ListedSplit[],
  reading: AuditReading,
  stack: DisposableStack,
  context: Context,
): Promise<AuditedFile[]> {
  const files: AuditedFile[] = [];
  for (const [split, { inputs, folders, root: given, arrays = [reading.entry] }] of splits.entries()) {
    const isCorpus = split === reading.corpus;
    const parts = isCorpus && reading.part ? partsOf(inputs, reading.part) : [];
    for (const [i, input] of inputs.entries()) {
      const root = given ??
        folders.find((folder) => typeof input === "string" && input.startsWith(join(folder, "")));
      for (const entry of arrays) {
        const options = { ...reading, repeats: !isCorpus, part: parts[i], root, entry };
        const dataset = stack.use(await openDataset([input], options, context));
        dataset.release();
        files.push({ ...auditedFile(split, dataset), part: parts[i] });
      }
    }
  }
  return files;
}

export async function openEach(
  splits: ListedSplit[],
  reading: AuditReading,
  stack: DisposableStack,
  context: Context,
): Promise<AuditedFile[]> {
  const files = await openAs(splits, reading, stack, context);
  if (!startWithRows(files)) return files;
  context.notify(
    "note",
    "the files start with different lines that look like rows, so none is read as a header",
    "if they name the columns, pass --header",
  );
  return await openAs(splits, { ...reading, header: false }, stack, context);
}
