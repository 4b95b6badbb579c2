// YOLO's labels: a text file for each image, with a line for each object that starts with the number of its class.
import { attempt } from "../../disk/files.ts";
import { splitPath } from "../../disk/paths.ts";
import { DataError } from "../../errors.ts";
import { quoted } from "../../text.ts";
import type { Origin } from "./origin.ts";
import type { Samples } from "./samples.ts";

/** A box, an outline or a pose has at least four numbers. NumPy saves the class as 1.0e+01. */
const OBJECT = /^\s*(\d{1,9}(?:\.\d*)?(?:e[-+]?0?\d)?)(?:[ \t]+[-+]?[\d.]+(?:e[-+]?\d+)?){4,}\s*$/i;
/** This many label files with something in them decide whether they are YOLO's. */
const FILES_JUDGED = 10;

export function readText(path: string): string {
  return attempt(`read ${path}`, () => Deno.readTextFileSync(path)).replace(/^\ufeff/, "");
}

function labelFileOf(samples: Samples, row: number): string | undefined {
  const paths = samples.filesOf(row).slice(1).map((file) => samples.paths.at(file));
  const texts = paths.filter((path) => path.endsWith(".txt"));
  const path = texts.find((path) => /(^|\/)labels\//.test(path)) ?? texts[0];
  return path && samples.locate(path);
}

function classOf(line: string): number | undefined {
  const number = Number(OBJECT.exec(line)?.[1]);
  return Number.isInteger(number) && number < 1e9 ? number : undefined;
}

export function hasYoloLabels(samples: Samples): boolean {
  let judged = 0;
  let matches = 0;
  for (let row = 0; row < samples.rows && judged < FILES_JUDGED; row++) {
    const path = labelFileOf(samples, row);
    const [line] = path ? readText(path).trim().split(/[\r\n]/, 1) : [];
    if (line) judged++;
    if (line && classOf(line) !== undefined) matches++;
  }
  return matches > judged / 2;
}

/** The distinct classes of a sample's objects, in ascending order. */
export function classesOf(samples: Samples, row: number): number[] {
  const path = labelFileOf(samples, row);
  const classes = new Set<number>();
  for (const [i, line] of (path ? readText(path) : "").split(/\r\n?|\n/).entries()) {
    const number = classOf(line);
    if (number !== undefined) classes.add(number);
    else if (line.trim()) {
      throw new DataError(
        `${path}, line ${i + 1}: ${quoted(line)} is not a YOLO label`,
        "each line must have a class's number and at least four coordinates; mend or remove it",
      );
    }
  }
  return [...classes].sort((a, b) => a - b);
}

function namesIn(paths: string[]): string[] | undefined {
  const path = paths.find((path) => splitPath(path).name === "classes.txt" || path.endsWith(".names"));
  return path === undefined ? undefined : readText(path).trimEnd().split(/\r?\n/);
}

function countClasses(samples: Samples): number {
  let count = 0;
  for (let row = 0; row < samples.rows; row++) {
    count = Math.max(count, 1 + (classesOf(samples, row).at(-1) ?? 0));
  }
  return count;
}

/** Where no YAML file gives them: those of a list such as classes.txt, or else their numbers. */
export function classNames(origins: Origin[]): string[] {
  const paths = origins.flatMap(({ samples, descriptions }) =>
    descriptions.map((path) => samples.locate(path))
  );
  const count = (): number => Math.max(...origins.map(({ samples }) => countClasses(samples)));
  return namesIn(paths) ?? Array.from({ length: count() }, (_, number) => String(number));
}
