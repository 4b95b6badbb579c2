// What every output file takes over from the inputs: their schema, metadata, codecs and choice of encodings.
import { Order } from "../kernel/exports.ts";
import type { Source } from "../../../sources/source.ts";
import { sum } from "../../../text.ts";
import type { Copying } from "../../dataset.ts";
import { openInput } from "../inputs.ts";
import type { KeyValue } from "../metadata/arrow_schema.ts";
import { type CodecName, Encoding, PageType, Physical } from "../metadata/constants.ts";
import type { Leaf } from "../metadata/schema.ts";
import type { Table } from "../metadata/table.ts";
import { HADOOP_FRAME, USUAL_LEVELS } from "../page_codecs.ts";
import type { PageHeader } from "../read/page_header.ts";
import { PageStream } from "../read/pages.ts";
import { type Segment, segmentsOf } from "../read/segment.ts";
import type { Workspace } from "../workspace.ts";
import { Categories } from "./categories.ts";
import type { Dictionary } from "./dictionary.ts";

/** How one column is written. */
export interface ColumnPlan {
  leaf: Leaf;
  codec: CodecName;
  level: number;
  /** The most that the cells of a page take, unless it has one row, and the values of a dictionary. */
  pageBytes: number;
  dictionaryBytes: number;
  hasChecksums: boolean;
  triesDictionary: boolean;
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

const USUAL_LIMITS = { pageBytes: 2 ** 19, dictionaryBytes: 8 * 2 ** 20 };
/** arrow-rs fails on most pages of several frames. */
const ONE_FRAME = { pageBytes: HADOOP_FRAME / 2, dictionaryBytes: HADOOP_FRAME };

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

/** A segment for each row group. */
async function* rowGroupsOf({ sources, table }: Inputs, workspace: Workspace): AsyncGenerator<Segment> {
  for (const source of sources) {
    using input = await openInput(source);
    for (const group of input.footer.groups) {
      yield* segmentsOf([group], input, table.schema, workspace);
      await workspace.context.checkpoint();
    }
  }
}

/**
 * Hadoop's frames start with a size, whose first byte is small, and a bare block with a count of literals in its high
 * half. The writers of bare ones read no frames, but do read LZ4_RAW, which is the right name for what they write.
 */
function codecFor(stated: CodecName, header: PageHeader, { file }: Segment): CodecName {
  if (stated !== "Hadoop's lz4" || !header.isCompressed) return stated;
  const [first] = file.readInto(header.start + sum(header.levelSizes ?? []), new Uint8Array(1));
  return first >= 16 || header.storedSize < 4 ? "lz4" : stated;
}

/** What a row group shows of how a column is stored. */
function studyPages(segment: Segment, leaf: Leaf): Partial<ColumnPlan> {
  const stored = segment.stored[leaf.index].leaf;
  const { codec, keyValues, encodings } = segment.chunks[0][stored.index];
  const [header] = new PageStream(segment, stored, { bytes: 0 }).headersOfChunk();
  return {
    codec: codecFor(codec, header, segment),
    keyValues,
    encoding: encodingFor(leaf, encodings),
    hadDictionary: header.type === PageType.dictionary,
    hasChecksums: header.crc !== undefined,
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
  for await (const segment of rowGroupsOf(inputs, workspace)) {
    studied ??= leaves.map((leaf) => studyPages(segment, leaf));
    if (!categories.size) break;
    for (const column of categories.values()) column.addRowGroup(segment);
  }
  const keyValues = table.keyValues(new Map(categories.entries().map(([leaf, { count }]) => [leaf, count])));
  const orders = Array.from(metadata.structs(7), ({ choice }) => choice);
  const hasOrders = orders.length === leaves.length;
  // It writes no dictionary but a list of categories, and gives other types for a column that has one.
  const isFromFastparquet = table.writer.startsWith("fastparquet");
  const columns = leaves.map((leaf): ColumnPlan => {
    const found = studied?.[leaf.index];
    const codec = copying.compress as CodecName | undefined ?? found?.codec ?? "none";
    const stated = hasOrders ? orders[leaf.index] : TYPE_ORDER;
    const hasTotalOrder = stated === TOTAL_ORDER && leaf.order === Order.float;
    const mayGainDictionary = !isFromFastparquet && found?.encoding === Encoding.PLAIN;
    const wantsDictionary = categories.has(leaf) || found?.hadDictionary || mayGainDictionary;
    return {
      triesDictionary: wantsDictionary && leaf.physical !== Physical.BOOLEAN,
      hasChecksums: false,
      hadDictionary: false,
      encoding: Encoding.PLAIN,
      ...found,
      ...codec === "Hadoop's lz4" ? ONE_FRAME : USUAL_LIMITS,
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
