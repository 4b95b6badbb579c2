// What a schema element's physical type and annotation say about its values.
import { Kind, Order } from "../kernel/exports.ts";
import { Flaw } from "../damage.ts";
import { Physical } from "./constants.ts";
import type { Struct } from "./thrift.ts";

/** A logical type, or the converted type that older writers give in its place. */
export interface Annotation {
  name: string;
  /** The decimals of a decimal or a time. */
  scale?: number;
  isUtc?: boolean;
  /** What else tells two types of this name apart. */
  detail?: string;
}

export interface ValueType {
  physical: number;
  /** The bytes of a value in a cell, or 0 if each has its own length. */
  width: number;
  kind: number;
  scale: number;
  isUtc: boolean;
  order: number;
  /** That of its annotation; empty without one. */
  annotation: string;
  /** Equal for types whose values mean the same. */
  description: string;
  /** For an integer: the values that it can have. */
  range?: { least: bigint; greatest: bigint };
}

const integer = (name: string, bits: number): Annotation => ({ name, detail: String(bits) });

/** By number. */
const CONVERTED: Annotation[] = [
  ...["STRING", "MAP", "MAP_KEY_VALUE", "LIST", "ENUM", "DECIMAL", "DATE"].map((name) => ({ name })),
  ...["TIME", "TIMESTAMP"].flatMap((name) => [3, 6].map((scale) => ({ name, scale, isUtc: true }))),
  ...["UINT", "INT"].flatMap((name) => [8, 16, 32, 64].map((bits) => integer(name, bits))),
  ...["JSON", "BSON", "INTERVAL"].map((name) => ({ name })),
];

/** By the number of their field in the union. */
const LOGICAL: string[] =
  "- STRING MAP LIST ENUM DECIMAL DATE TIME TIMESTAMP INTERVAL INT NULL JSON BSON UUID FLOAT16 VARIANT GEOMETRY GEOGRAPHY"
    .split(" ");

const MOST_DECIMALS = 1000;

function decimal(scale: number = 0, precision: number = 0): Annotation {
  if (scale < 0 || scale > MOST_DECIMALS) throw new Flaw("a decimal's scale is out of range");
  return { name: "DECIMAL", scale, detail: `${precision}, ${scale}` };
}

export function annotationOf(element: Struct): Annotation | undefined {
  const logical = element.struct(10);
  const choice = logical?.choice;
  if (choice === undefined) {
    const converted = CONVERTED[element.integer(6) ?? -1];
    return converted?.name === "DECIMAL" ? decimal(element.integer(7), element.integer(8)) : converted;
  }
  const name = LOGICAL[choice] ?? `logical type ${choice}`;
  const fields = logical!.struct(choice);
  if (name === "DECIMAL") return decimal(fields?.integer(1), fields?.integer(2));
  if (name === "INT") return integer(fields?.boolean(2) === false ? "UINT" : "INT", fields?.integer(1) ?? 0);
  if (name === "GEOMETRY" || name === "GEOGRAPHY") {
    return { name, detail: [fields?.text(1), fields?.integer(2)].filter(Boolean).join(", ") };
  }
  if (name !== "TIME" && name !== "TIMESTAMP") return { name };
  const unit = fields?.struct(2)?.choice ?? 0;
  if (unit < 1 || unit > 3) return { name: `${name} in unit ${unit}` };
  return { name, scale: 3 * unit, isUtc: fields?.boolean(1) };
}

type KindAndOrder = [kind: number, order: number];

const INTEGER_READINGS: Record<string, KindAndOrder> = {
  "": [Kind.signed, Order.signed],
  INT: [Kind.signed, Order.signed],
  UINT: [Kind.unsigned, Order.unsigned],
  DECIMAL: [Kind.decimal, Order.signed],
  DATE: [Kind.date, Order.signed],
  TIME: [Kind.time, Order.signed],
  TIMESTAMP: [Kind.timestamp, Order.signed],
};
const ORDERED_AS_BYTES: string[] = ["", "STRING", "ENUM", "JSON", "BSON", "UUID"];

/** An annotation that is unknown, or does not suit the physical type, leaves the order unknown. */
function readingOf(physical: number, width: number, annotation: string): KindAndOrder {
  if (physical === Physical.BOOLEAN) return [Kind.boolean, Order.unsigned];
  if (physical === Physical.INT96) return [Kind.timestamp, Order.none];
  if (physical === Physical.INT32 || physical === Physical.INT64) {
    return INTEGER_READINGS[annotation] ?? [Kind.signed, Order.none];
  }
  if (physical === Physical.FLOAT || physical === Physical.DOUBLE) {
    return [Kind.float, annotation ? Order.none : Order.float];
  }
  if (annotation === "DECIMAL") return [Kind.decimalBytes, Order.decimalBytes];
  if (annotation === "FLOAT16" && width === 2) return [Kind.float, Order.float];
  return [Kind.bytes, ORDERED_AS_BYTES.includes(annotation) ? Order.bytes : Order.none];
}

function describe(physical: number, width: number, annotation: Annotation | undefined): string {
  const stored = Object.keys(Physical)[physical] +
    (physical === Physical.FIXED_LEN_BYTE_ARRAY ? `(${width})` : "");
  if (!annotation || (annotation.name === "INT" && annotation.detail === String(8 * width))) return stored;
  const { name, scale = 0, isUtc, detail } = annotation;
  const unit = ["", "ms", "us", "ns"][scale / 3] + (isUtc ? ", UTC" : "");
  const details = name === "TIME" || name === "TIMESTAMP" ? unit : detail;
  return `${name}${details ? `(${details})` : ""} in ${stored}`;
}

function rangeOf(
  physical: number,
  width: number,
  annotation: Annotation = integer("INT", 8 * width),
): ValueType["range"] {
  if (physical !== Physical.INT32 && physical !== Physical.INT64) return undefined;
  if (!/^U?INT$/.test(annotation.name) || Number(annotation.detail) > 8 * width) return undefined;
  const values = 2n ** BigInt(Math.max(Number(annotation.detail), 1));
  const least = annotation.name === "INT" ? -values / 2n : 0n;
  return { least, greatest: least + values - 1n };
}

const WIDTHS: number[] = [1, 4, 8, 12, 4, 8, 0];

export function typeOf(element: Struct): ValueType {
  const physical = element.count(1, "a column's type", Physical.FIXED_LEN_BYTE_ARRAY);
  const isFixed = physical === Physical.FIXED_LEN_BYTE_ARRAY;
  const width = isFixed ? element.count(2, "a column's length", 2 ** 28) : WIDTHS[physical];
  if (isFixed && !width) throw new Flaw("a column's length is out of range");
  const annotation = annotationOf(element);
  const [kind, order] = readingOf(physical, width, annotation?.name ?? "");
  return {
    physical,
    width,
    kind,
    scale: physical === Physical.INT96 ? 9 : annotation?.scale ?? 0,
    isUtc: annotation?.isUtc ?? false,
    order,
    annotation: annotation?.name ?? "",
    description: describe(physical, width, annotation),
    range: rangeOf(physical, width, annotation),
  };
}
