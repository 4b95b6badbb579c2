// What every output file takes over from the first input: its schema, metadata, codecs and choice of encodings.
import { Order } from "../kernel/exports.ts";
import type { Source } from "../../../sources/source.ts";
import type { Copying } from "../../dataset.ts";
import { within } from "../damage.ts";
import { type OpenInput, openInput } from "../inputs.ts";
import { type CodecName, Encoding, PageType, Physical } from "../metadata/constants.ts";
import type { ColumnChunk } from "../metadata/footer.ts";
import { type KeyValue, keyValuesOf, mayHaveCategories } from "../metadata/key_values.ts";
import type { Leaf } from "../metadata/schema.ts";
import { USUAL_LEVELS } from "../page_codecs.ts";
import { type PageHeader, readPageHeader } from "../read/page_header.ts";
import { PageStream } from "../read/pages.ts";
import { spansOf } from "../read/span.ts";
import type { Workspace } from "../workspace.ts";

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
  /** The input's dictionary page, if its order may be that of the column's categories. */
  categories?: Uint8Array;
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
/** A larger dictionary is taken to be no list of categories. */
const CATEGORY_BYTES: number = 2 ** 16;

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

function firstHeader({ file, footer }: OpenInput, { start }: ColumnChunk): PageHeader {
  return within(
    `${footer.name}: the page at byte ${start}`,
    () => readPageHeader(file, start, footer.pagesEnd),
  );
}

/** What the first row group of an input shows of how each column is stored. */
function studyPages(input: OpenInput, wantsCategories: boolean, workspace: Workspace): Partial<ColumnPlan>[] {
  const { file, footer } = input;
  const [span] = spansOf(footer.groups.slice(0, 1), { workspace, file, footer });
  return footer.schema.leaves.map((leaf) => {
    const chunk = span.chunks[0][leaf.index];
    const { type, crc, size } = firstHeader(input, chunk);
    const hadDictionary = type === PageType.dictionary;
    const { codec, keyValues } = chunk;
    const plan = {
      codec,
      keyValues,
      hadDictionary,
      hasChecksums: crc !== undefined,
      encoding: encodingFor(leaf, chunk.encodings),
    };
    if (!wantsCategories || !hadDictionary || leaf.width || size > CATEGORY_BYTES) return plan;
    const page = new PageStream(span, leaf, { bytes: 0 }).take();
    using content = page.content;
    if (page.failure) throw page.failure;
    return { ...plan, categories: content.bytes.slice() };
  });
}

async function studyFirstRows(
  sources: readonly Source[],
  wantsCategories: boolean,
  workspace: Workspace,
): Promise<Partial<ColumnPlan>[]> {
  for (const source of sources) {
    using input = await openInput(source);
    if (input.footer.groups.length) return studyPages(input, wantsCategories, workspace);
  }
  return [];
}

export async function readTemplate(
  sources: readonly Source[],
  copying: Copying,
  workspace: Workspace,
): Promise<Template> {
  using input = await openInput(sources[0]);
  const { metadata, schema: { leaves } } = input.footer;
  const keyValues = keyValuesOf(metadata);
  const studied = await studyFirstRows(sources, mayHaveCategories(keyValues), workspace);
  const orders = Array.from(metadata.structs(7), ({ choice }) => choice);
  const hasOrders = orders.length === leaves.length;
  const columns = leaves.map((leaf): ColumnPlan => {
    const found = studied[leaf.index];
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
