// The data.yaml that tells Ultralytics where the splits are. It has no `path`, so they are found beside it.
import { attempt, entryAt } from "../../disk/files.ts";
import { join } from "../../disk/paths.ts";
import type { ResultOutline } from "../dataset.ts";
import { dataYamlNames } from "./names.ts";

function markOf(stem: string): string {
  return `# Written by ttv for the splits of ${JSON.stringify(stem)}.\n`;
}

/** Those in a folder that a run with this stem wrote, and so may replace. */
export function ownDataYamls(dir: string, stem: string): string[] {
  return dataYamlNames(stem).filter((name) => {
    const path = join(dir, name);
    return entryAt(path)?.isFile &&
      attempt(`read ${path}`, () => Deno.readTextFileSync(path)).startsWith(markOf(stem));
  });
}

export function dataYamlName(dir: string, stem: string): string {
  const [usual, other] = dataYamlNames(stem);
  return !entryAt(join(dir, usual)) || ownDataYamls(dir, stem).includes(usual) ? usual : other;
}

/** Ultralytics needs `train` and `val`. Where the names do not tell, the last split is scored and the others train. */
function splitsByKey(splits: ResultOutline["splits"]): Record<string, number[]> {
  const all = [...splits.keys()];
  const scored = all.filter((split) => splits[split].role === "evaluation");
  const isTest = (split: number): boolean => /test/i.test(splits[split].name);
  const val = scored.find((split) => !isTest(split)) ?? scored[0] ??
    all.findLast((split) => !splits[split].role) ?? 0;
  const test = scored.find((split) => isTest(split) && !scored.every(isTest));
  const named = splits.findIndex(({ role }) => role === "training");
  const others = all.filter((split) => split !== val && !scored.includes(split));
  const train = named < 0 && others.length ? others : [Math.max(named, 0)];
  return { train, val: [val], ...test === undefined ? {} : { test: [test] } };
}

/** `places` has, for each split, the folders or the list of its images. */
export function dataYaml(result: ResultOutline, places: string[][], classes: string): string {
  const lines = Object.entries(splitsByKey(result.splits)).flatMap(([key, splits]) => {
    const paths = splits.flatMap((split) => places[split]);
    return `${key}: ${JSON.stringify(paths.length === 1 ? paths[0] : paths)}\n`;
  });
  return `${markOf(result.stem)}${lines.join("")}${classes}\n`;
}
