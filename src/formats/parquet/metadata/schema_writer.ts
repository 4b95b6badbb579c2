// Spells out fields as the elements of a Parquet schema, with lists and maps in the form that the format prescribes.
import { Repetition } from "./constants.ts";
import type { Field } from "./schema.ts";
import { binary, i32, list, struct, type Value } from "./thrift_writer.ts";

/** The numbers of each as a converted and as a logical type, and the name of its repeated group. */
const COLLECTIONS = {
  list: { converted: 3, logical: 3, group: "list" },
  map: { converted: 1, logical: 2, group: "key_value" },
};

function elementsOf({ name, form, isOptional, element, children }: Field): Value[] {
  const common = { 3: i32(isOptional ? Repetition.optional : Repetition.required), 4: binary(name) };
  if (form === "value") return [struct({ ...element.storedFields(), ...common })];
  if (form === "struct") {
    const group = struct({ ...element.storedFields(), ...common, 5: i32(children.length) });
    return [group, ...children.flatMap(elementsOf)];
  }
  const { converted, logical, group } = COLLECTIONS[form];
  const members = form === "map" ? children[0].children : [{ ...children[0], name: "element" }];
  const annotation = { 6: i32(converted), 10: struct({ [logical]: struct({}) }) };
  return [
    struct({ ...common, ...annotation, 5: i32(1), 9: element.storedFields()[9] }),
    struct({ 3: i32(Repetition.repeated), 4: binary(group), 5: i32(members.length) }),
    ...members.flatMap(elementsOf),
  ];
}

/** The `schema` of a FileMetaData. */
export function encodeSchema(fields: Field[]): Value {
  return list([struct({ 4: binary("schema"), 5: i32(fields.length) }), ...fields.flatMap(elementsOf)]);
}
