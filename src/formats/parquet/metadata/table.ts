// The one table that the files of a data set make: its schema, and the metadata that its splits get.
import { DataError } from "../../../errors.ts";
import { quoted } from "../../../text.ts";
import { Kind } from "../kernel/exports.ts";
import { type AnnotatedField, enumValuesOf, zoneOf } from "./annotated_field.ts";
import type { ArrowField, KeyValue } from "./arrow_schema.ts";
import { Physical } from "./constants.ts";
import type { Footer } from "./footer.ts";
import type { KeyValues, PandasColumn } from "./key_values.ts";
import { describeField, type Leaf, TableSchema } from "./schema.ts";
import { encodeSchema } from "./schema_writer.ts";
import { Struct } from "./thrift.ts";
import { struct } from "./thrift_writer.ts";

/** A column whose readers take the dictionary for the list of its categories. */
export interface Categorical {
  leaf: Leaf;
  /** Whether the order of the dictionary is the only record of an order that means something. */
  isOrdered: boolean;
}

/** What was found of a categorical column. */
export interface CategoryCount {
  /** In all inputs together; Infinity if they are too many to list. */
  all: number;
  /** In the largest dictionary of an input. */
  largest: number;
}

function valueFieldsOf(fields: AnnotatedField[]): AnnotatedField[] {
  return fields.flatMap((field) => field.form === "value" ? field : valueFieldsOf(field.children));
}

function findField(
  fields: AnnotatedField[],
  test: (field: AnnotatedField) => unknown,
): AnnotatedField | undefined {
  return fields.find((field) => test(field) || findField(field.children, test));
}

/** Readers refuse a dictionary whose size its index cannot hold, even if they could number its values. */
function widened(dictionary: ArrowField["dictionary"], count?: CategoryCount): ArrowField["dictionary"] {
  if (!dictionary?.indexType || !count || count.all === count.largest) return dictionary;
  const { bitWidth = 32, isSigned = 0 } = dictionary.indexType;
  const fitting = [8, 16].find((bits) => count.all < 2 ** (bits - isSigned)) ?? 32;
  return { ...dictionary, indexType: { ...dictionary.indexType, bitWidth: Math.max(bitWidth, fitting) } };
}

function pandasColumnOf({ pandas, name }: AnnotatedField, count?: CategoryCount): PandasColumn {
  const untyped = { pandas_type: "object", numpy_type: "object", metadata: null };
  if (!pandas) return { name, field_name: name, ...untyped };
  if (!count || pandas.pandas_type !== "categorical" || count.all === count.largest) return pandas;
  // fastparquet would read every row group by the dictionary of the last.
  if (count.all === Infinity) return { ...pandas, ...untyped };
  const bits = [8, 16].find((bits) => count.all < 2 ** (bits - 1) - 1) ?? 32;
  return { ...pandas, numpy_type: `int${bits}`, metadata: { ...pandas.metadata, num_categories: count.all } };
}

export class Table {
  readonly schema: TableSchema;
  /** The FileMetaData of the first file with rows, or if the schema is not that file's, one with only a schema. */
  readonly metadata: Struct;
  /** The program that wrote that file. */
  readonly writer: string;
  /** The outermost columns whose type is not that of the first file, described. */
  readonly changes: string[] = [];
  readonly categoricals: Categorical[] = [];
  /** See `Schema.zones`. */
  readonly zones: Record<string, string> = {};
  readonly #fields: AnnotatedField[];
  readonly #keyValues: KeyValues;
  readonly #hasArrowSchema: boolean;
  readonly #leaves: Map<AnnotatedField, Leaf>;

  /** `fields` are those of all files, merged. */
  constructor(first: Footer, keyValues: KeyValues, fields: AnnotatedField[]) {
    for (const [i, field] of fields.entries()) {
      const type = describeField(field);
      if (type !== describeField(first.schema.fields[i])) {
        this.changes.push(`${quoted(field.name)} is ${type}`);
      }
    }
    const isMerged = this.changes.length > 0;
    this.metadata = isMerged ? new Struct(struct({ 2: encodeSchema(fields) }).bytes) : first.metadata;
    this.schema = isMerged ? new TableSchema(this.metadata.structs(2)) : first.schema;
    this.writer = first.metadata.text(6) ?? "";
    this.#fields = fields;
    this.#keyValues = keyValues;
    this.#leaves = new Map(valueFieldsOf(fields).map((field, i) => [field, this.schema.leaves[i]]));
    this.#hasArrowSchema = this.#needsArrowSchema();
    for (const [{ arrow, pandas }, leaf] of this.#leaves) {
      if (leaf.kind === Kind.timestamp && leaf.isUtc) this.zones[leaf.name] = zoneOf({ arrow, pandas }) ?? "";
      const dictionary = this.#hasArrowSchema ? arrow?.dictionary : undefined;
      if (leaf.physical === Physical.BOOLEAN || !dictionary && pandas?.pandas_type !== "categorical") {
        continue;
      }
      // An enum lists its values itself, and Arrow's writers keep the order only of byte arrays.
      const showsOrder = !enumValuesOf(arrow) && (!dictionary || leaf.physical === Physical.BYTE_ARRAY);
      const isOrdered = showsOrder && Boolean(dictionary?.isOrdered || pandas?.metadata?.ordered);
      this.categoricals.push({ leaf, isOrdered });
    }
  }

  /** It describes all columns or none. */
  #needsArrowSchema(): boolean {
    const lacking = findField(this.#fields, ({ arrow }) => !arrow);
    const needing = findField(this.#fields, ({ arrow, meaning }) => arrow && meaning);
    if (!lacking) return Boolean(this.#keyValues.arrow || needing);
    if (!needing || needing.input === lacking.input) return false;
    throw new DataError(
      `the column ${
        quoted(needing.name)
      } needs the Arrow schema of ${needing.input}, which does not describe ` +
        `the column ${quoted(lacking.name)} of ${lacking.input}`,
      "export the files with one schema, or split them apart",
    );
  }

  /** The key-value metadata of a split. */
  keyValues(counts: Map<Leaf, CategoryCount>): KeyValue[] {
    const countOf = (field: AnnotatedField): CategoryCount | undefined =>
      counts.get(this.#leaves.get(field)!);
    const isMerged = this.changes.length > 0;
    const arrowFieldOf = (field: AnnotatedField): ArrowField => ({
      ...field.arrow,
      nullable: isMerged ? Number(field.isOptional) : field.arrow!.nullable,
      dictionary: widened(field.arrow!.dictionary, countOf(field)),
      children: field.form === "value" ? field.arrow!.children : field.children.map(arrowFieldOf),
    });
    return this.#keyValues.forSplit({
      isMerged,
      arrowFields: this.#hasArrowSchema ? this.#fields.map(arrowFieldOf) : undefined,
      pandasColumns: new Map(
        this.#fields.map((field) => [field.name, pandasColumnOf(field, countOf(field))]),
      ),
    });
  }
}
