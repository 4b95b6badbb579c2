// The columns of a text input.
import type { Schema } from "../columns.ts";
import type { Head } from "./format.ts";
import { textFormatOf } from "./kinds/list.ts";

export function schemaOf(head: Head): Schema {
  return textFormatOf(head.dialect).schema(head);
}
