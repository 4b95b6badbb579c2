// Where one file keeps each leaf of the table, and how its cells become the table's.
import { inputChanged } from "../../../sources/source.ts";
import type { Footer } from "../metadata/footer.ts";
import { holdsIntegersOf } from "../metadata/merge_fields.ts";
import { type Field, type Leaf, pairFields, type TableSchema } from "../metadata/schema.ts";

export interface StoredLeaf {
  leaf: Leaf;
  /** Unless the cells are alike: for each of its definition levels, the table's. */
  levels?: Uint8Array;
  /** Whether its values are of the table's type, byte for byte. */
  hasSameValues: boolean;
}

/** The level for a value in a column that should have only nulls. */
const NO_LEVEL = 255;

/** `wanted` is the table's field in the place of `stored`. It may be a whole list or struct, where that is null. */
function storedAs(leaf: Leaf, wanted: Field, stored: Field): StoredLeaf {
  const [own] = stored.leaves;
  const isSameType = wanted.form === "value" && leaf.description === own.description;
  if (isSameType && leaf.maxDefinition === own.maxDefinition) return { leaf: own, hasSameValues: true };
  const keepsValues = isSameType || holdsIntegersOf(wanted, stored);
  const ofValue = own.annotation === "NULL" && wanted.isOptional
    ? wanted.definition - 1
    : keepsValues
    ? leaf.maxDefinition
    : NO_LEVEL;
  const levels = Uint8Array.from([...own.gaps.map((gap) => leaf.gaps.indexOf(gap)), ofValue]);
  return { leaf: own, levels, hasSameValues: keepsValues && leaf.width === own.width };
}

/** By the table's leaves. The table must have been merged with this file. */
export function storedLeavesOf(table: TableSchema, footer: Footer): StoredLeaf[] {
  function among(wanted: Field[], stored: Field[], form: Field["form"], isEntry: boolean): StoredLeaf[] {
    return pairFields(wanted, stored, form !== "struct" || isEntry).flatMap((counterpart, i) => {
      const field = wanted[i];
      if (counterpart?.form === "value") {
        return field.leaves.map((leaf) => storedAs(leaf, field, counterpart));
      }
      if (counterpart?.form !== field.form) throw inputChanged(footer.name);
      return among(field.children, counterpart.children, field.form, form === "map");
    });
  }
  return among(table.fields, footer.schema.fields, "struct", false);
}
