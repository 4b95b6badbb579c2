// Opens the files of a data set, and checks that they are one table.
import type { Context } from "../../context.ts";
import type { RandomFile, Source } from "../../sources/source.ts";
import { listSome, quoted } from "../../text.ts";
import type { Claim } from "../parts.ts";
import { type AnnotatedField, annotatedFieldsOf } from "./metadata/annotated_field.ts";
import { Footer, type RowGroup } from "./metadata/footer.ts";
import { KeyValues } from "./metadata/key_values.ts";
import { mergeFields } from "./metadata/merge_fields.ts";
import { Table } from "./metadata/table.ts";

export interface OpenInput extends Disposable {
  file: RandomFile;
  footer: Footer;
}

export async function openInput(source: Source): Promise<OpenInput> {
  const file = await source.openRandomAccess(new Uint8Array());
  try {
    return { file, footer: new Footer(file, source.name), [Symbol.dispose]: () => file.close() };
  } catch (error) {
    file.close();
    // A file that is being rewritten causes all sorts of errors; that is the one to report.
    source.checkUnchanged();
    throw error;
  }
}

/** What the footers of all inputs say. */
export interface Overview {
  table: Table;
  /** Of all pages, before compression. */
  bytes: number;
  /** The first index that pandas has stored as a range and that has a name, and the input that has it. */
  namedIndex?: { name: string; input: string };
}

/**
 * Reads every footer, so that a run fails before it has begun, and all its parts write one schema. A file without
 * rows has no say in that, unless no file has any.
 */
export async function surveyFooters(
  sources: readonly Source[],
  isQuiet: boolean,
  context: Context,
): Promise<Overview> {
  let first: { footer: Footer; keyValues: KeyValues } | undefined;
  let fields: AnnotatedField[] = [];
  let bytes = 0;
  let namedIndex: Overview["namedIndex"];
  let difference: string | undefined;
  for (const source of sources) {
    await context.checkpoint();
    using input = await openInput(source);
    const { footer } = input;
    if (first && !footer.groups.length) continue;
    const keyValues = new KeyValues(footer.metadata);
    const own = annotatedFieldsOf(footer, keyValues);
    for (const group of footer.groups) bytes += group.bytes;
    if (keyValues.rangeIndexName) namedIndex ??= { name: keyValues.rangeIndexName, input: footer.name };
    if (!first?.footer.groups.length) {
      first = { footer, keyValues };
      fields = own;
      continue;
    }
    fields = mergeFields(fields, own);
    const keys = isQuiet || difference ? [] : first.keyValues.differingFrom(keyValues).map(quoted);
    if (keys.length) {
      difference = `${footer.name} and ${first.footer.name} differ in their metadata under ${
        listSome(keys, 5)
      }`;
    }
  }
  const table = new Table(first!.footer, first!.keyValues, fields);
  if (table.changes.length && !isQuiet) {
    context.notify("note", `to hold the values of all files, ${listSome(table.changes, 5)}`);
  }
  if (difference) context.notify("warning", difference, "a split has that of the first file");
  return { table, bytes, namedIndex };
}

/** A row group goes to the part that has its middle byte. */
export function claimedGroups({ groups }: Footer, { range }: Claim): RowGroup[] {
  if (!range) return groups;
  return groups.filter(({ start, end }) => {
    const middle = Math.floor((start + end) / 2);
    return middle >= range[0] && middle < range[1];
  });
}
