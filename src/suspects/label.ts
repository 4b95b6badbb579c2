// The column that a model is to predict, and its classes that are too rare for a random split.
import { formatCount, plural, quoted } from "../text.ts";
import type { Group } from "./groups.ts";
import { isCounter } from "./likeness.ts";
import { hints, namesMembers } from "./names.ts";
import type { Finding } from "./suspect.ts";
import { type Field, isQuantity, type Table } from "./table.ts";
import { isTime } from "./times.ts";

/** A random fifth of the rows lacks a class of this size once in a hundred times. */
const RARE = 20;
const MOST_GUESSED_CLASSES = 30;
/** In the last column, if no value has a digit. */
const MOST_NAMED_CLASSES = 100;

/** Of files: the folders, if they lie side by side and are not named like patient_01. */
function classFolders({ fields, sample }: Table): Field | undefined {
  const folder = fields.find(({ name }) => sample.contentColumn && name === "folder");
  if (!folder || folder.distinct < 2 || namesMembers(folder.values)) return undefined;
  const parents = new Set(folder.values.map((path) => path.replace(/[^/]*$/, "")));
  return parents.size === 1 ? folder : undefined;
}

export function labelByName(table: Table): Field | undefined {
  const { fields } = table;
  const isEndOfPair = ({ name }: Field): boolean =>
    /^target$/i.test(name) && fields.some((field) => /^(source|src)$/i.test(field.name));
  const named = (hint: "label" | "outcome" | "weakLabel"): Field | undefined =>
    fields.findLast((field) => hints(field.name, hint) && !isEndOfPair(field) && field.distinct > 1);
  return named("label") ?? named("outcome") ?? named("weakLabel") ?? classFolders(table);
}

/** Unlike a class, a subject is named so, is crossed with conditions, or has a measurement that never changes. */
function isNoClass({ isNamed, crossedWith, likeness }: Group): boolean {
  return isNamed || crossedWith !== undefined ||
    likeness.some(({ field, value }) => field.kind === "number" && value === 1);
}

/** The last column that is no time, or else the first, if it has few values and nothing but likeness makes it a group. */
export function labelByPlace({ fields, sample }: Table, groups: Group[], times: Field[]): Field | undefined {
  const last = fields.findLast((field) => !times.includes(field));
  const mostClasses = (field: Field): number =>
    field === last && !field.values.some((value) => /\d/.test(value))
      ? MOST_NAMED_CLASSES
      : MOST_GUESSED_CLASSES;
  const mayBeLabel = (field?: Field): boolean =>
    field !== undefined && ["word", "integer", "boolean"].includes(field.kind) && field.distinct > 1 &&
    field.distinct <= Math.min(mostClasses(field), sample.total / 4) && !times.includes(field) &&
    !groups.some((group) => group.field === field && isNoClass(group));
  return fields.length > 1 && !sample.contentColumn ? [last, fields[0]].find(mayBeLabel) : undefined;
}

/** Where no column looks like classes: the last, if it measures something and is not among `taken`. */
export function quantityByPlace(table: Table, taken: string[]): Field | undefined {
  const last = table.fields.at(-1)!;
  const isOther = taken.includes(last.name) || hints(last.name, "id") || isCounter(last, table) ||
    isTime(last, table);
  return table.fields.length > 1 && !table.sample.contentColumn && isQuantity(last) && !isOther
    ? last
    : undefined;
}

export function findRareClasses(label: Field, table: Table): Finding | undefined {
  const counts = table.countsOf(label);
  const rare = counts.filter(({ count }) => count <= RARE).sort((a, b) => a.count - b.count);
  const isAmount = label.kind === "number" || (label.kind === "integer" && label.distinct > 100);
  if (!rare.length || isAmount || label.distinct > table.sample.total / 2) return undefined;
  const number = Math.round(rare.length / counts.length * label.distinct);
  const rarest = `${quoted(label.values[label.codes[rare[0].row]])} has ${plural(rare[0].count, "row")}`;
  return {
    kind: "classes",
    columns: [label.name],
    split: { stratify: [label.name], minPerClass: 1 },
    evidence: `${label.isExact ? "" : "About "}${formatCount(number)} of the ${
      formatCount(label.distinct)
    } classes of ${quoted(label.name)} ${number === 1 ? "is" : "are"} so rare that a random split can miss ${
      number === 1 ? "it" : "them"
    }: ${rarest}.`,
    question: "Must every class be both learnt and scored?",
  };
}
