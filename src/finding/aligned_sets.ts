// Finds, by their names, the files of each split that may be aligned: those that every split has one of.
import { withoutCompressionSuffix } from "../codecs/list.ts";
import { inputNames, namesLabels, namesRows, namesSides, withoutNumbers } from "../formats/aligned/names.ts";
import { additionTo, areOneInTwoFormats, type FileName, patternOf, wholeName } from "./file_names.ts";

export interface AlignedSets {
  /** What each set has a file for. */
  names: string[];
  /** By split: its sets, each with its files in the order of the names. */
  sets: string[][][];
}

interface SplitFiles {
  name: string;
  paths: string[];
}

/** Which column a file would hold, and which of a split's sets it would belong to. */
type Division = (name: FileName) => { side: FileName; set: string };

const DIVISIONS: Division[] = [
  // train_text.0.txt beside train_labels.0.txt
  (name) => ({
    side: { stem: withoutNumbers(name.stem), extension: withoutNumbers(name.extension) },
    set: wholeName(name).match(/(?<!(?<![a-z])r|\d)\d+/gi)?.join() ?? "",
  }),
  // train.en beside train.de, where the test sets are test_2016.en and test_2017.en
  ({ stem, extension }) => ({ side: { stem: "*", extension }, set: stem }),
];

/** For train_s1.txt and train_s2.txt beside train.labels, where the numbers are not those of shards. */
const ALL_IN_ONE: Division = (side) => ({ side, set: "" });

/** Whether a file repeats another in some other form, as train_pos.csv and train.arff do train.tsv. */
function isDerived(side: FileName, sides: FileName[]): boolean {
  return sides.some((other) => {
    const addition = namesLabels(other.extension) ? undefined : additionTo(other, side);
    return areOneInTwoFormats(side, other) || (addition !== undefined && !namesSides([addition, ""]));
  });
}

/** Without the files that add a suffix to another's whole name, as train.en.vocab and train.en.000 do. */
function withoutSuffixed({ name, paths }: SplitFiles): SplitFiles {
  const all = new Set(paths.map(withoutCompressionSuffix));
  const isSuffixed = (path: string): boolean =>
    [...path.matchAll(/\./g)].some(({ index }) =>
      all.has(path.slice(0, index)) && !namesSides([path.slice(index), ""])
    );
  return { name, paths: paths.filter((path) => !isSuffixed(withoutCompressionSuffix(path))) };
}

function setsBy(divide: Division, splits: SplitFiles[]): AlignedSets | undefined {
  const bySplit = splits.map(({ name, paths }) =>
    paths.map((path) => ({ path, ...divide(patternOf(path, name)) }))
  );
  const grouped = bySplit.map((files) =>
    [...Map.groupBy(files, ({ set }) => set).values()].filter(({ length }) => length > 1)
  );
  if (grouped.some((sets) => !sets.length)) return undefined;
  const filesFor = (side: FileName, set: (typeof bySplit)[number]): string[] =>
    set.filter((file) => wholeName(file.side) === wholeName(side)).map(({ path }) => path);
  const shared = grouped[0][0].map(({ side }) => side)
    .filter((side) => grouped.flat().every((set) => filesFor(side, set).length === 1));
  const sides = shared.filter((side) => !isDerived(side, shared));
  if (sides.length < 2) return undefined;
  const names = inputNames(sides.map((side) => wholeName(side).replace(/[*#][^\p{L}\p{N}]*/gu, "-")));
  // Shards would each have their own labels, or share a file that is longer than any of them.
  const sharesLabels = names.filter(namesLabels).length === 1;
  if (divide === ALL_IN_ONE && !sharesLabels) return undefined;
  if (namesRows(sharesLabels ? [...new Set(names.map(withoutNumbers))] : names)) return undefined;
  return {
    names,
    sets: grouped.map((sets) => sets.map((set) => sides.flatMap((side) => filesFor(side, set)))),
  };
}

/** Only their rows can confirm it. Files that are in no set are left over. */
export function alignedSets(splits: SplitFiles[]): AlignedSets | undefined {
  const plain = splits.map(withoutSuffixed);
  return [...DIVISIONS, ALL_IN_ONE].map((divide) => setsBy(divide, plain)).find(Boolean);
}
