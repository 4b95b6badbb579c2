// What every output file takes over from the inputs: their schema, metadata, codecs and choice of encodings.
import { Order } from "../kernel/exports.ts";
import type { Source } from "../../../sources/source.ts";
import type { Copying } from "../../dataset.ts";
import { openInput } from "../inputs.ts";
import type { KeyValue } from "../metadata/arrow_schema.ts";
import { type CodecName, Encoding, PageType, Physical } from "../metadata/constants.ts";
import type { Leaf } from "../metadata/schema.ts";
import type { Table } from "../metadata/table.ts";
import { USUAL_LEVELS } from "../page_codecs.ts";
import { PageStream } from "../read/pages.ts";
import { type Span, spansOf } from "../read/span.ts";
import type { Workspace } from "../workspace.ts";
import { Categories } from "./categories.ts";
import type { Dictionary } from "./dictionary.ts";

/** How one column is written. */
export interface ColumnPlan {
  leaf: Leaf;
  codec: CodecName;
  level: number;
  hasChecksums: boolean;
  /** Whether the input has a dictionary for it, so that one is worth trying at length. */
  hadDictionary: boolean;
  /** For pages without a dictionary. */
  encoding: number;
  /** For a categorical column: the dictionary of all its chunks. */
  categories?: Dictionary;
  /** How its statistics compare values, and whether they tell -0 from 0. */
  order: number;
  hasTotalOrder: boolean;
  keyValues?: Uint8Array;
}

export interface Template {
  version: number;
  /** As stored. */
  schema: Uint8Array;
  columnOrders?: Uint8Array;
  keyValues: KeyValue[];
  columns: ColumnPlan[];
}

/** The members of the ColumnOrder union. */
const TYPE_ORDER = 1;
const TOTAL_ORDER = 2;

function encodingFor({ physical }: Leaf, encodings: number[]): number {
  if (
    encodings.includes(Encoding.DELTA_BINARY_PACKED) &&
    (physical === Physical.INT32 || physical === Physical.INT64)
  ) {
    return Encoding.DELTA_BINARY_PACKED;
  }
  const isFloat = physical === Physical.FLOAT || physical === Physical.DOUBLE;
  return isFloat && encodings.includes(Encoding.BYTE_STREAM_SPLIT)
    ? Encoding.BYTE_STREAM_SPLIT
    : Encoding.PLAIN;
}

interface Inputs {
  sources: readonly Source[];
  table: Table;
}

/** A span for each row group. */
async function* rowGroupsOf({ sources, table }: Inputs, workspace: Workspace): AsyncGenerator<Span> {
  for (const source of sources) {
    using input = await openInput(source);
    for (const group of input.footer.groups) {
      yield* spansOf([group], input, table.schema, workspace);
      await workspace.context.checkpoint();
    }
  }
}

/** What a row group shows of how a column is stored. */
function studyPages(span: Span, leaf: Leaf): Partial<ColumnPlan> {
  const stored = span.stored[leaf.index].leaf;
  const { codec, keyValues, encodings } = span.chunks[0][stored.index];
  const [{ type, crc }] = new PageStream(span, stored, { bytes: 0 }).headersOfChunk();
  const encoding = encodingFor(leaf, encodings);
  return {
    codec,
    keyValues,
    encoding,
    hadDictionary: type === PageType.dictionary,
    hasChecksums: crc !== undefined,
  };
}

/** The caller disposes of the columns' categories. */
export async function readTemplate(
  inputs: Inputs,
  copying: Copying,
  workspace: Workspace,
): Promise<Template> {
  const { table } = inputs;
  const { metadata, schema: { leaves } } = table;
  const categories = new Map(
    table.categoricals.map((column) => [column.leaf, new Categories(column, workspace)]),
  );
  let studied: Partial<ColumnPlan>[] | undefined;
  for await (const span of rowGroupsOf(inputs, workspace)) {
    studied ??= leaves.map((leaf) => studyPages(span, leaf));
    if (!categories.size) break;
    for (const column of categories.values()) column.addRowGroup(span);
  }
  const keyValues = table.keyValues(new Map(categories.entries().map(([leaf, { count }]) => [leaf, count])));
  const orders = Array.from(metadata.structs(7), ({ choice }) => choice);
  const hasOrders = orders.length === leaves.length;
  const columns = leaves.map((leaf): ColumnPlan => {
    const found = studied?.[leaf.index];
    const codec = copying.compress as CodecName | undefined ?? found?.codec ?? "none";
    const stated = hasOrders ? orders[leaf.index] : TYPE_ORDER;
    const hasTotalOrder = stated === TOTAL_ORDER && leaf.order === Order.float;
    return {
      hasChecksums: false,
      hadDictionary: false,
      encoding: Encoding.PLAIN,
      ...found,
      leaf,
      codec,
      categories: categories.get(leaf)?.dictionary,
      level: copying.level ?? USUAL_LEVELS[codec] ?? 0,
      order: stated === TYPE_ORDER || hasTotalOrder ? leaf.order : Order.none,
      hasTotalOrder,
    };
  });
  return {
    version: metadata.integer(1) === 2 ? 2 : 1,
    schema: metadata.storedList(2)!,
    columnOrders: hasOrders ? metadata.storedList(7) : undefined,
    keyValues,
    columns,
  };
}
