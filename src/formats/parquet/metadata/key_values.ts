// A file's key-value metadata, and what a split keeps of it: not what describes the rows of the whole file.
// JSON is cut, not parsed and written again, so that all the rest stays as it was to the byte.
import { decodeText } from "../../../text.ts";
import {
  type ArrowField,
  type ArrowSchema,
  decodeArrowSchema,
  encodeArrowSchema,
  type KeyValue,
  textUnder,
} from "./arrow_schema.ts";
import type { Struct } from "./thrift.ts";

/** An entry of `columns` in the metadata of pandas. */
export interface PandasColumn {
  name?: string;
  field_name?: string;
  pandas_type?: string;
  numpy_type?: string;
  metadata?: { timezone?: string; num_categories?: number; ordered?: boolean } | null;
}

/** How the schema of a split differs from that of the file. */
export interface SchemaChanges {
  /** Whether Parquet's own does. */
  isMerged: boolean;
  /** Without them, the split has no Arrow schema. */
  arrowFields?: ArrowField[];
  pandasColumns: Map<string, PandasColumn>;
}

const STRING = String.raw`"(?:[^"\\]|\\.)*"`;
const FLAT_OBJECT = String.raw`\{(?:${STRING}|[^"{}])*\}`;
/** A RangeIndex stands for the row numbers of the whole file. Without it, pandas numbers the rows anew. */
const RANGE_INDEX = new RegExp(String.raw`("index_columns"\s*:\s*\[)\s*(${FLAT_OBJECT})\s*\]`);
const PANDAS_COLUMN = String.raw`\{(?:${STRING}|[^"{}]|${FLAT_OBJECT})*\}`;
const PANDAS_COLUMNS = new RegExp(String.raw`"columns"\s*:\s*\[(?:\s*${PANDAS_COLUMN}\s*,?)*`);

/** Removes the members of objects that match `member`, each with one comma. */
function withoutMembers(json: string, member: RegExp): string {
  return json.replace(new RegExp(`${member.source}\\s*,\\s*|(,\\s*)?${member.source}`, "g"), "");
}

const CORRECTIONS: Map<string, (json: string) => string> = new Map([
  ["pandas", (json) => json.replace(RANGE_INDEX, "$1]")],
  // A split need not reach the bounds, or have each of several geometry types. An empty list says "any".
  ["geo", (json) =>
    withoutMembers(json, /"bbox"\s*:\s*\[[-+.,\deE\s]*\]/)
      .replace(/("geometry_types"\s*:\s*\[)[^\],]*,[^\]]*\]/g, "$1]")],
  // It names the data set in caches.
  ["huggingface", (json) => withoutMembers(json, /"fingerprint"\s*:\s*"[\w-]*"/)],
]);

/** It says how the pages were cut. */
const ABOUT_PAGES = "content_defined_chunking";
const ARROW_SCHEMA = "ARROW:schema";
/** Copies of the schema, without which their readers go by Parquet's. */
const OTHER_SCHEMAS =
  /^(org\.apache\.spark\.sql\.parquet\.row\.metadata|(parquet\.)?avro\.schema|iceberg\.schema)$/;

const encoder = new TextEncoder();

function parseObject<T>(json: string = "{}"): Partial<T> {
  try {
    return Object(JSON.parse(json));
  } catch {
    return {};
  }
}

function nameOf({ field_name, name }: PandasColumn): string {
  return String(field_name ?? name);
}

function withPandasColumns(json: string, columns: Map<string, PandasColumn>): string {
  const replaced = (entry: string): string => {
    const stored = parseObject<PandasColumn>(entry);
    const wanted = JSON.stringify(columns.get(nameOf(stored)) ?? stored);
    return wanted === JSON.stringify(stored) ? entry : wanted;
  };
  return json.replace(PANDAS_COLUMNS, (list) => list.replace(new RegExp(PANDAS_COLUMN, "g"), replaced));
}

function corrected(pairs: KeyValue[], changes?: SchemaChanges): KeyValue[] {
  return pairs.flatMap(({ key, value }) => {
    const name = key && decodeText(key);
    if (name === undefined || (changes?.isMerged && OTHER_SCHEMAS.test(name))) return [];
    const correct = CORRECTIONS.get(name);
    const text = correct && value ? decodeText(value) : "";
    // Bytes that are not UTF-8 would not survive the way back.
    if (!correct || encoder.encode(text).length !== value?.length) return { key, value };
    const changed = changes && name === "pandas" ? withPandasColumns(text, changes.pandasColumns) : text;
    return { key, value: encoder.encode(correct(changed)) };
  });
}

export class KeyValues {
  readonly arrow?: ArrowSchema;
  /** By the name of the field. */
  readonly pandasColumns: Map<string, PandasColumn>;
  /** Hugging Face's, likewise. */
  readonly features: Record<string, unknown>;
  /** The name of an index that pandas has stored as a range, if it has one. */
  readonly rangeIndexName?: string;
  readonly #pairs: KeyValue[];

  /** Takes a FileMetaData. */
  constructor(metadata: Struct) {
    const pairs = [...metadata.structs(5)].filter((pair) => pair.text(1) !== ABOUT_PAGES);
    this.#pairs = pairs.map((pair) => ({ key: pair.binary(1), value: pair.binary(2) }));
    const stored = pairs.find((pair) => pair.text(1) === ARROW_SCHEMA)?.binary(2);
    this.arrow = stored && decodeArrowSchema(stored);
    const pandas = this.#text("pandas") ?? "";
    const entries = PANDAS_COLUMNS.exec(pandas)?.[0].match(new RegExp(PANDAS_COLUMN, "g")) ?? [];
    const columns = entries.map(parseObject<PandasColumn>);
    this.pandasColumns = new Map(columns.map((column) => [nameOf(column), column]));
    this.rangeIndexName = parseObject<{ name: string }>(RANGE_INDEX.exec(pandas)?.[2]).name?.toString();
    const { info } = parseObject<{ info: { features?: Record<string, unknown> } }>(this.#text("huggingface"));
    this.features = info?.features ?? {};
  }

  /** Arrow's schema repeats the metadata, and Arrow's readers go by that copy. */
  #text(key: string): string | undefined {
    return textUnder(this.arrow?.metadata, key) ?? textUnder(this.#pairs, key);
  }

  /** The keys whose values differ. Arrow's schema is left aside, as it repeats the schema and the other keys. */
  differingFrom(other: KeyValues): string[] {
    const [a, b] = [this, other].map((keyValues) =>
      new Map(corrected(keyValues.#pairs).map(({ key, value }) => [decodeText(key!), value?.toBase64()]))
    );
    const keys = new Set([...a.keys(), ...b.keys()]);
    return [...keys].filter((key) => key !== ARROW_SCHEMA && a.get(key) !== b.get(key));
  }

  /** What a split keeps. Arrow's schema stays as it is stored, unless something in it must change. */
  forSplit(changes: SchemaChanges): KeyValue[] {
    const { arrow } = this;
    const pairs = corrected(this.#pairs, changes);
    const others = pairs.filter(({ key }) => decodeText(key!) !== ARROW_SCHEMA);
    if (!changes.arrowFields) return changes.isMerged ? others : pairs;
    const metadata = arrow ? arrow.metadata && corrected(arrow.metadata, changes) : others;
    const wanted = encodeArrowSchema({ ...arrow, fields: changes.arrowFields, metadata });
    if (arrow && wanted === encodeArrowSchema(arrow)) return pairs;
    return [...others, { key: encoder.encode(ARROW_SCHEMA), value: encoder.encode(wanted) }];
  }
}
