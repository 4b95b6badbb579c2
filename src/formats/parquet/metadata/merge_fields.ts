// Finds the fields that hold the rows of two files with no change of value, or says why there are none.
import { DataError } from "../../../errors.ts";
import { quoted, shorten } from "../../../text.ts";
import type { AnnotatedField } from "./annotated_field.ts";
import { describeField, type Field, pairFields } from "./schema.ts";

function mismatch(first: AnnotatedField, other: AnnotatedField, difference: string): DataError {
  return new DataError(
    `${other.input} does not have the schema of ${first.input}: ${difference}`,
    "ttv converts no values, so export the files with one schema, or split them apart",
  );
}

/** Whether both are integers, and every value of `narrow` is one of `wide`. */
export function holdsIntegersOf(wide: Field, narrow: Field): boolean {
  const [outer, inner] = [wide, narrow].map(({ form, leaves }) =>
    form === "value" ? leaves[0].range : undefined
  );
  if (!outer || !inner || wide.leaves[0].width < narrow.leaves[0].width) return false;
  return outer.least <= inner.least && outer.greatest >= inner.greatest;
}

function hasNullType({ form, leaves }: Field): boolean {
  return form === "value" && leaves[0].annotation === "NULL";
}

function haveOneType(first: Field, other: Field): boolean {
  if (first.form !== other.form) return false;
  return first.form !== "value" || first.leaves[0].description === other.leaves[0].description;
}

/** Of two fields of different types, the one that can hold the values of both. */
function widerOf(first: AnnotatedField, other: AnnotatedField): AnnotatedField | undefined {
  if (hasNullType(first) || !first.hasValues && other.hasValues) return other;
  if (!other.hasValues) return first;
  if (first.meaning || other.meaning) return undefined;
  if (holdsIntegersOf(first, other)) return first;
  return holdsIntegersOf(other, first) ? other : undefined;
}

/** The start of two texts, or the part in which they first differ. */
function contrast(is: string, isNot: string): string {
  let shared = 0;
  while (shared < is.length && is[shared] === isNot[shared]) shared++;
  const excerpt = (text: string): string => shorten(shared > 100 ? `…${text.slice(shared - 40)}` : text, 200);
  return `${excerpt(is)}, not ${excerpt(isNot)}`;
}

function mergeField(
  first: AnnotatedField,
  other: AnnotatedField,
  path: string,
  isEntry: boolean,
): AnnotatedField {
  const column = `its column ${quoted(path)}`;
  if (first.classNames && other.classNames && first.classNames !== other.classNames) {
    throw mismatch(first, other, `${column} has the classes ${contrast(other.classNames, first.classNames)}`);
  }
  const common = {
    name: first.name,
    isOptional: first.isOptional || other.isOptional,
    hasValues: first.hasValues || other.hasValues,
    classNames: first.classNames ?? other.classNames,
  };
  if (haveOneType(first, other) && first.meaning === other.meaning) {
    const children = first.form === "struct"
      ? mergeFields(first.children, other.children, `${path}.`, isEntry)
      : first.children.map((item) => mergeField(item, other.children[0], path, first.form === "map"));
    return { ...first, ...common, children, arrow: first.arrow ?? other.arrow };
  }
  const wider = widerOf(first, other);
  if (wider) {
    const narrower = wider === first ? other : first;
    const isOptional = common.isOptional || hasNullType(narrower);
    return {
      ...wider,
      ...common,
      isOptional,
      pandas: narrower.hasValues ? wider.pandas : nullable(wider.pandas),
    };
  }
  const [is, isNot] = [other, first].map((field) =>
    field.meaning || describeField({ ...field, isOptional: true })
  );
  throw mismatch(
    first,
    other,
    `${column} ${first.meaning || other.meaning ? "holds" : "is"} ${contrast(is, isNot)}`,
  );
}

/** NumPy's integers and booleans cannot be null, and fastparquet trusts that. These types of pandas can. */
function nullable(pandas: AnnotatedField["pandas"]): AnnotatedField["pandas"] {
  if (!pandas || !/^(u?int\d+|bool)$/.test(pandas.numpy_type ?? "") || pandas.metadata) return pandas;
  const type = pandas.numpy_type!.replace(/^u?i/, (start) => start.toUpperCase()).replace("bool", "boolean");
  return { ...pandas, numpy_type: type };
}

/** They keep the order of `first`. The key and the value of a map's entry go `byPosition`. */
export function mergeFields(
  first: AnnotatedField[],
  other: AnnotatedField[],
  prefix: string = "",
  byPosition: boolean = false,
): AnnotatedField[] {
  const counterparts = pairFields(first, other, byPosition);
  const lacking = first[counterparts.indexOf(undefined)];
  if (lacking) throw mismatch(lacking, other[0], `it lacks the column ${quoted(prefix + lacking.name)}`);
  const extra = other.length > first.length && other.find((field) => !counterparts.includes(field));
  if (extra) throw mismatch(first[0], extra, `it has the extra column ${quoted(prefix + extra.name)}`);
  return first.map((field, i) => mergeField(field, counterparts[i]!, prefix + field.name, false));
}
