// The columns that users can name: a file's fields, the keys of its partition folders, and the fields of structs.
import { Kind } from "./kernel/exports.ts";
import type { Schema } from "../columns.ts";
import type { Field, Leaf } from "./metadata/schema.ts";
import type { Table } from "./metadata/table.ts";

export interface TableColumn {
  name: string;
  /** Absent for a partition key. */
  field?: Field;
}

const CONTENTS: Record<number, string> = {
  [Kind.bytes]: "text",
  [Kind.boolean]: "booleans",
  [Kind.date]: "dates",
  [Kind.time]: "times of day",
  [Kind.timestamp]: "timestamps",
};

/** Values of two leaves are seldom equal unless this is the same for both. */
function contentOf({ kind, width, maxRepetition }: Leaf): string {
  const numbers = kind === Kind.float && width < 8 ? `${8 * width}-bit floats` : "numbers";
  return "lists of ".repeat(maxRepetition) + (CONTENTS[kind] ?? numbers);
}

function insideStructs({ name, field }: TableColumn): TableColumn[] {
  if (field?.form !== "struct") return [];
  const members = field.children.map((child) => ({ name: `${name}.${child.name}`, field: child }));
  return members.flatMap((member) => [member, ...insideStructs(member)]);
}

export class TableColumns {
  /** Those that the files store. */
  readonly stored: TableColumn[];
  /** The stored ones, then the partition keys that they do not repeat. */
  readonly outermost: TableColumn[];
  /** By `Column.index`. */
  readonly all: TableColumn[];
  readonly schema: Schema;

  constructor({ schema: { fields }, zones }: Table, partitionKeys: string[]) {
    this.stored = fields.map((field) => ({ name: field.name, field }));
    const storedNames = new Set(fields.map(({ name }) => name));
    const keys = partitionKeys.filter((key) => !storedNames.has(key));
    this.outermost = [...this.stored, ...keys.map((name) => ({ name }))];
    const taken = new Set([...storedNames, ...keys]);
    this.all = [
      ...this.outermost,
      ...this.stored.flatMap(insideStructs).filter(({ name }) => !taken.has(name)),
    ];
    this.schema = {
      names: this.all.map(({ name }) => name),
      width: this.outermost.length,
      isByPath: false,
      zones,
      comparableColumns: this.outermost.map(({ name }) => name),
      contents: this.outermost.map(({ field }) =>
        field?.leaves.map((leaf) => [leaf.name, contentOf(leaf)]) ?? []
      ),
    };
  }
}
