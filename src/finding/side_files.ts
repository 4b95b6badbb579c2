// Of the files whose names put them in a split, those that do not hold its rows: labels, features that were derived
// from them, or the same rows in another format. Among the others they would be leaks, or cut the comparison down.
import { namesLabels, withoutNumbers } from "../formats/aligned/names.ts";
import { formatNamed } from "../formats/list.ts";
import { commandLine } from "../shell.ts";
import { listSome, sameNames } from "../text.ts";
import type { AuditedFile } from "./audited_files.ts";
import {
  additionTo,
  areOneInTwoFormats,
  type FileName,
  patternOf,
  shardKindOf,
  wholeName,
} from "./file_names.ts";
import type { AuditWarning } from "./warnings.ts";

/** What a name adds if its file holds counter-examples, or the rows of the plain file in part or in another form. */
const DERIVED =
  /(?<![a-z])(neg|negatives?|pos|positives?|samples?|small|mini|tiny|subset|clean(ed)?|(pre)?processed|tok(eni[sz]ed)?|shuffled|old|backup|copy|pred(ictions)?)(?![a-z])/i;
const SHARD = /^\P{L}*(part|shard|chunk)\P{L}*$/iu;

interface Candidate extends FileName {
  file: AuditedFile;
  columns: string[];
  /** Equal for files that may be shards of each other. */
  shape: string;
  isLabels: boolean;
}

function candidateOf(file: AuditedFile, split: string): Candidate {
  const { schema: { comparableColumns: columns }, dialect } = file.dataset;
  const name = patternOf(file.name, split);
  const shape = `${formatNamed(dialect.format).rowKind} ${columns.length}`;
  return { ...name, file, columns, shape, isLabels: namesLabels(`${name.stem}.${name.extension}`) };
}

function sideFilesOf(ofSplit: Candidate[], all: Candidate[][]): Candidate[] {
  const isUsual = (candidate: Candidate, trait: "shape" | "extension"): boolean =>
    all.every((others) => others.some((other) => other[trait] === candidate[trait]));
  /** The first of these in which two differ decides. */
  const merits = (candidate: Candidate): number[] =>
    [
      !candidate.isLabels,
      isUsual(candidate, "shape"),
      ofSplit.every((other) => additionTo(other, candidate) === undefined),
      candidate.columns.length,
      isUsual(candidate, "extension"),
    ].map(Number);
  const [[main]] = ofSplit.map((candidate) => [candidate, merits(candidate)] as const)
    .sort(([, a], [, b]) => b.map((merit, i) => merit - a[i]).find(Boolean) ?? 0);
  return ofSplit.filter((other) => {
    if (withoutNumbers(other.file.name) === withoutNumbers(main.file.name)) return false;
    const isSuffixed = wholeName(other).startsWith(`${wholeName(main)}.`);
    const addition = additionTo(main, other);
    const isDerived = addition !== undefined &&
      (isSuffixed || DERIVED.test(addition) || !sameNames(other.columns, main.columns));
    const isCopy = areOneInTwoFormats(main, other) ||
      (other.stem === main.stem && isUsual(main, "extension") && !isUsual(other, "extension"));
    return other.shape !== main.shape || other.isLabels !== main.isLabels || isDerived || isCopy;
  });
}

/** `names` are those of the splits. */
export function sideFiles(files: AuditedFile[], names: string[]): Set<AuditedFile> {
  const candidates = files.filter(({ dataset }) => !dataset.isEmpty).map((file) =>
    candidateOf(file, names[file.split])
  );
  const bySplit = [...Map.groupBy(candidates, ({ file }) => file.split).values()];
  // Shards are alike but for their numbers, and a split can have thousands.
  const kinds = bySplit.map((ofSplit) => [...new Map(ofSplit.map((one) => [kindOf(one), one])).values()]);
  const aside = new Set(kinds.flatMap((ofSplit) => sideFilesOf(ofSplit, kinds)).map(kindOf));
  return new Set(candidates.filter((candidate) => aside.has(kindOf(candidate))).map(({ file }) => file));
}

function kindOf({ file, shape }: Candidate): string {
  return [file.split, shape, withoutNumbers(file.name)].join("\n");
}

/** A file such as test_hard.csv beside test.csv is read, so that no leak is missed, but it may not belong there. */
export function addedFileWarnings(files: AuditedFile[], names: string[]): AuditWarning[] {
  const bySplit = Map.groupBy(files, ({ split }) => split);
  const added = [...bySplit].flatMap(([split, ofSplit]) => {
    const patterns = ofSplit.map(({ name }) => patternOf(name, names[split]));
    const plain = patterns.reduce((a, b) => b.stem.length < a.stem.length ? b : a);
    const isAdded = (pattern: FileName): boolean => !SHARD.test(additionTo(plain, pattern) ?? "part");
    return plain.stem.includes("*") ? ofSplit.filter((_, i) => isAdded(patterns[i])) : [];
  });
  if (!added.length) return [];
  const others = files.filter((file) => !added.includes(file));
  const operands = others.map(({ split, name }) => `${names[split]}=${name}`);
  const list = listSome(added.map(({ split, name }) => `${name} as more rows of ${names[split]}`), 4);
  return [{
    message: `read ${list}`,
    hint: `if that is wrong, name the files of each split: ${commandLine(operands)}`,
  }];
}

/** The table of splits only counts their files, so a note names those that are not shards of each other. */
export function joinedFileNotes(files: AuditedFile[], names: string[]): string[] {
  return [...Map.groupBy(files, ({ split }) => split)].flatMap(([split, ofSplit]) => {
    const paths = [...new Set(ofSplit.map(({ name }) => name))];
    const areShards = new Set(paths.map(shardKindOf)).size === 1;
    return areShards ? [] : `${names[split]} is made of ${listSome(paths, 4)}`;
  });
}
