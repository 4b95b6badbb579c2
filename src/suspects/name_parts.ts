// Parts of a name that is otherwise unique, such as the speaker in 0_ana_3.wav, as columns of their own.
import { areExported, SOURCE_PATTERN } from "./exported_names.ts";
import { type Field, spaced, type Table } from "./table.ts";

/** A name up to its last mark, as the sampling kernel has it, and up to its first. */
const STARTS = ["^(.+)[_/-]", "^(.+?)[_/-]"];
const MOST_PARTS = 6;

export interface Candidate {
  field: Field;
  /** If it is a part of a column: the pattern that finds it there. */
  pattern?: string;
  /** For a part after the first: which it is, from 1. */
  place?: number;
  /** Set if it is the picture that an augmented copy was made from, which is a group beyond doubt. */
  isSource?: boolean;
}

/** Whether values differ only in a short ending, as clipa and clipb do. The names of classes have no common stem. */
export function shareStem({ values }: Field): boolean {
  const stem = /^\D{3}/.exec(values[0].replace(/.*\//, ""))?.[0];
  return stem !== undefined && values.every((value) => value.replace(/.*\//, "").startsWith(stem));
}

/** `cells` are the sampler's counts for this part, if it has any. */
function partOf(field: Field, table: Table, pattern: string, cells?: Field["sampled"]["cells"]): Field {
  const expression = new RegExp(pattern);
  const parts = field.values.map((value) => expression.exec(value)?.[1] ?? "");
  return table.fieldOf({ ...field.sampled, cells }, Array.from(field.codes, (code) => parts[code] ?? ""));
}

export function partsOf(field: Field, table: Table): Candidate[] {
  if (field.kind !== "word" || field.distinct < 0.7 * table.sample.total) return [];
  const judged = spaced(field.values, 40);
  // The other parts of such names would join unrelated pictures, as img1_jpg and img1_png.
  if (areExported(judged)) {
    return [{ field: partOf(field, table, SOURCE_PATTERN), pattern: SOURCE_PATTERN, isSource: true }];
  }
  const marks = Math.min(MOST_PARTS, ...judged.map((value) => value.split(/[_/-]/).length - 1));
  const later = Array.from({ length: marks }, (_, i) => `^(?:[^_/-]*[_/-]){${i + 1}}([^_/.-]+)`);
  // The last part numbers the rows of the others, unless it is a word.
  if (judged.every((value) => /[_/-]\d+(\.\w+)?$/.test(value))) later.pop();
  return [...STARTS, ...later].flatMap((pattern, i) => {
    const expression = new RegExp(pattern);
    if (!judged.every((value) => expression.test(value))) return [];
    const part = partOf(field, table, pattern, i ? undefined : field.sampled.starts);
    return [{ field: part, pattern, place: i >= STARTS.length ? i : undefined }];
  });
}
