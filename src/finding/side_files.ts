// Of the files whose names put them in a split, those that do not hold its rows: labels, features that were derived
// from them, or the same rows in another format. Among the others they would be leaks, or cut the comparison down.
import { namesLabels, withoutNumbers } from "../formats/aligned/names.ts";
import { formatNamed } from "../formats/list.ts";
import { sameNames } from "../text.ts";
import type { AuditedFile } from "./audited_files.ts";
import { additionTo, areOneInTwoFormats, type FileName, patternOf, wholeName } from "./file_names.ts";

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
    const isDerived = additionTo(main, other) !== undefined &&
      (isSuffixed || !sameNames(other.columns, main.columns));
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
