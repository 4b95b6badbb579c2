// A field of one file, with what the metadata of Arrow, pandas, Polars and Hugging Face adds to its type.
import { decodeText, quoted } from "../../../text.ts";
import { type ArrowField, ArrowType, textUnder } from "./arrow_schema.ts";
import type { Footer } from "./footer.ts";
import type { KeyValues, PandasColumn } from "./key_values.ts";
import type { Field } from "./schema.ts";

export interface AnnotatedField extends Field {
  children: AnnotatedField[];
  /** The file that it is from. */
  input: string;
  /** False if the file's statistics or the type say that all are null. */
  hasValues: boolean;
  /** What its values stand for, beyond their Parquet type; empty if that says it all. */
  meaning: string;
  arrow?: ArrowField;
  /** These two are for outermost fields only. */
  pandas?: PandasColumn;
  classNames?: string;
}

const UNITS: string[] = ["s", "ms", "us", "ns"];
const UTC = /^(Z|(Etc\/)?UTC|[-+]00:?00)$/;
/** Parquet has a logical type for each, which other writers use alone. */
const PLAIN_EXTENSIONS = /^(arrow\.(json|uuid)|parquet\.variant)$/;

/** The members of a Polars Enum, as stored. */
export function enumValuesOf(arrow: ArrowField | undefined): string | undefined {
  return textUnder(arrow?.metadata, "_PL_ENUM_VALUES2", "_PL_ENUM_VALUES");
}

/** Each value has its length in bytes and a semicolon before it. */
function listEnumValues(stored: string): string {
  const values: string[] = [];
  for (let rest = new TextEncoder().encode(stored); rest.includes(0x3b);) {
    const start = rest.indexOf(0x3b) + 1;
    const end = start + Math.max(Number(decodeText(rest.subarray(0, start - 1))) || 0, 0);
    values.push(decodeText(rest.subarray(start, end)));
    rest = rest.subarray(end);
  }
  return JSON.stringify(values);
}

function describeArrowType({ typeId, type }: ArrowField, { leaves }: Field): string | undefined {
  // A unit that is absent is the default of its type.
  const unit = UNITS[type?.unit ?? (typeId === ArrowType.timestamp ? 0 : 1)];
  if (typeId === ArrowType.fixedSizeList) return `lists of exactly ${type?.size} items`;
  if (typeId === ArrowType.duration) return `durations in ${unit}`;
  if (typeId === ArrowType.interval) return `intervals of kind ${type?.unit ?? 0}`;
  // arrow-rs stores as bare integers what Parquet has no unit for.
  if (leaves[0].annotation || leaves[0].width === 12) return undefined;
  if (typeId === ArrowType.timestamp) return `timestamps in ${unit}`;
  if (typeId === ArrowType.time) return `times of day in ${unit}`;
  return typeId === ArrowType.date ? "dates in ms" : undefined;
}

/** The time zone that the metadata names. */
export function zoneOf({ arrow, pandas }: Pick<AnnotatedField, "arrow" | "pandas">): string | undefined {
  const zone = arrow ? arrow.type?.timezone && decodeText(arrow.type.timezone) : pandas?.metadata?.timezone;
  return typeof zone === "string" ? zone : undefined;
}

function meaningOf(field: Field, arrow: ArrowField | undefined, pandas: PandasColumn | undefined): string {
  const zone = zoneOf({ arrow, pandas });
  const enumValues = enumValuesOf(arrow);
  const extension = textUnder(arrow?.metadata, "ARROW:extension:name");
  const parameters = textUnder(arrow?.metadata, "ARROW:extension:metadata")?.replace(/^\{\}$/, "") ?? "";
  return [
    arrow && describeArrowType(arrow, field),
    zone && !UTC.test(zone) && `times in the zone ${zone}`,
    enumValues !== undefined && `an enum of ${listEnumValues(enumValues)}`,
    extension && !PLAIN_EXTENSIONS.test(extension) && `the extension type ${quoted(extension)} ${parameters}`,
  ].filter(Boolean).join(", ").trim();
}

/** The names of every ClassLabel in a feature of Hugging Face's, however deep. */
function classNamesIn(feature: unknown): string[] {
  if (typeof feature !== "object" || !feature) return [];
  if ("_type" in feature && feature._type === "ClassLabel" && "names" in feature) {
    return [JSON.stringify(feature.names)];
  }
  return Object.entries(feature).sort(([a], [b]) => a < b ? -1 : 1).flatMap(([, inner]) =>
    classNamesIn(inner)
  );
}

/** Arrow's fields match Parquet's by position. */
function annotate(
  fields: Field[],
  arrowFields: ArrowField[] | undefined,
  footer: Footer,
  outermost?: KeyValues,
): AnnotatedField[] {
  return fields.map((field, position) => {
    const arrow = arrowFields?.length === fields.length ? arrowFields[position] : undefined;
    const pandas = outermost?.pandasColumns.get(field.name);
    return {
      ...field,
      children: annotate(field.children, arrow?.children, footer),
      input: footer.name,
      hasValues: field.form !== "value" || footer.hasValues(field.leaves[0]),
      meaning: meaningOf(field, arrow, pandas),
      arrow,
      pandas,
      classNames: classNamesIn(outermost?.features[field.name]).join(" and ") || undefined,
    };
  });
}

export function annotatedFieldsOf(footer: Footer, keyValues: KeyValues): AnnotatedField[] {
  return annotate(footer.schema.fields, keyValues.arrow?.fields, footer, keyValues);
}
