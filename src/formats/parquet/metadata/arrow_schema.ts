// The Arrow schema that writers store under the key "ARROW:schema", and that Arrow's readers go by. It alone holds
// units, zones, index widths and enum values. The layouts are those of Arrow's Schema.fbs and Message.fbs.
import { concatenate } from "../../../codecs/byte_reader.ts";
import { decodeText } from "../../../text.ts";
import { Flaw } from "../damage.ts";
import { decodeFlatBuffer, encodeFlatBuffer, type Layout } from "./flatbuffer.ts";

export type KeyValue = { key?: Uint8Array; value?: Uint8Array };

export type ArrowField = {
  name?: Uint8Array;
  nullable?: number;
  typeId?: number;
  type?: { unit?: number; timezone?: Uint8Array; size?: number };
  dictionary?: { id?: number; indexType?: { bitWidth?: number; isSigned?: number }; isOrdered?: number };
  children?: ArrowField[];
  metadata?: KeyValue[];
};

export type ArrowSchema = { fields?: ArrowField[]; metadata?: KeyValue[] };

export const ArrowType = {
  int: 2,
  float: 3,
  decimal: 7,
  date: 8,
  time: 9,
  timestamp: 10,
  interval: 11,
  fixedSizeBinary: 15,
  fixedSizeList: 16,
  map: 17,
  duration: 18,
} as const;

/** Any other type that Parquet can hold has no parameters. */
const TYPES: Record<number, Layout> = {
  [ArrowType.int]: { bitWidth: 4, isSigned: 1 },
  [ArrowType.float]: { precision: 2 },
  [ArrowType.decimal]: { precision: 4, scale: 4, bitWidth: 4 },
  [ArrowType.date]: { unit: 2 },
  [ArrowType.time]: { unit: 2, bitWidth: 4 },
  [ArrowType.timestamp]: { unit: 2, timezone: "string" },
  [ArrowType.interval]: { unit: 2 },
  [ArrowType.fixedSizeBinary]: { size: 4 },
  [ArrowType.fixedSizeList]: { size: 4 },
  [ArrowType.map]: { keysSorted: 1 },
  [ArrowType.duration]: { unit: 2 },
};

const KEY_VALUE: Layout = { key: "string", value: "string" };
const DICTIONARY: Layout = { id: 8, indexType: { of: () => TYPES[ArrowType.int] }, isOrdered: 1, kind: 2 };

const FIELD: Layout = {
  name: "string",
  nullable: 1,
  typeId: 1,
  type: { of: ({ typeId }) => TYPES[typeId as number] ?? {} },
  dictionary: { of: () => DICTIONARY },
  children: { isVector: true, of: () => FIELD },
  metadata: { isVector: true, of: () => KEY_VALUE },
};

const SCHEMA: Layout = {
  endianness: 2,
  fields: { isVector: true, of: () => FIELD },
  metadata: { isVector: true, of: () => KEY_VALUE },
};

const MESSAGE: Layout = { version: 2, headerType: 1, header: { of: () => SCHEMA } };
const SCHEMA_OF_VERSION_5 = { version: 4, headerType: 1 };
/** It stands before a message's length, except in files of Arrow before 0.15. */
const CONTINUATION = -1;

/** Nothing if it is damaged: the values can be copied without it. */
export function decodeArrowSchema(base64: Uint8Array): ArrowSchema | undefined {
  try {
    const bytes = Uint8Array.fromBase64(decodeText(base64));
    const isContinued = bytes.length >= 4 && new DataView(bytes.buffer).getInt32(0) === CONTINUATION;
    return decodeFlatBuffer(bytes.subarray(isContinued ? 8 : 4), MESSAGE).header as ArrowSchema | undefined;
  } catch (error) {
    if (error instanceof Flaw || error instanceof SyntaxError) return undefined;
    throw error;
  }
}

export function encodeArrowSchema(schema: ArrowSchema): string {
  // Fields may come from several files, and no two dictionaries may have one id.
  let id = 0;
  const renumbered = (field: ArrowField): ArrowField => ({
    ...field,
    dictionary: field.dictionary && { ...field.dictionary, id: id++ },
    children: field.children?.map(renumbered),
  });
  const header = { ...schema, fields: schema.fields?.map(renumbered) };
  const message = encodeFlatBuffer({ ...SCHEMA_OF_VERSION_5, header }, MESSAGE);
  return concatenate([new Uint8Array(Int32Array.of(CONTINUATION, message.length).buffer), message])
    .toBase64();
}

/** The value of the first of these keys that is there. */
export function textUnder(pairs: KeyValue[] | undefined, ...keys: string[]): string | undefined {
  const value = pairs?.find(({ key }) => key && keys.includes(decodeText(key)))?.value;
  return value && decodeText(value);
}
