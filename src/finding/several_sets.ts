// Spots a folder that holds several data sets, such as stsa.binary.train and stsa.fine.train, each with its test
// file. They may divide the same rows in different ways, and then taken as one they leak.
import { commandLine, pathOperand } from "../shell.ts";
import { listSome } from "../text.ts";
import type { AuditWarning } from "./warnings.ts";
import type { AuditedFile } from "./audited_files.ts";
import { patternOf, wholeName } from "./file_names.ts";

/** `names` are those of the splits. */
export function severalSetsWarnings(files: AuditedFile[], names: string[]): AuditWarning[] {
  const byPattern = Map.groupBy(files, ({ name, split }) => wholeName(patternOf(name, names[split])));
  // A shard's number follows its split, as in train-0001; that of a fold may come first, as in u1.test.
  const isShard = (pattern: string): boolean => !pattern.includes("*") || /\*.*\d/.test(pattern);
  const sets = [...byPattern].filter(([pattern, set]) =>
    !isShard(pattern) && set[0].split !== set.at(-1)!.split
  );
  if (sets.length < 2) return [];
  const operands = sets[0][1].map(({ name }) => pathOperand(name));
  return [{
    message: `${
      listSome(sets.map(([pattern]) => pattern), 4)
    } may be different data sets, and were compared as one`,
    hint: `to audit one, name its files: ttv audit ${commandLine(operands)}`,
  }];
}
