// The keys of a block in a survey: a frame of JSON, and then a frame for each array that it lists.
import type { Fingerprints } from "../keys/copies/fingerprint_worker.ts";
import type { KeyForms as KeyStepForms, Met } from "../keys/key_worker.ts";
import { Spelling } from "../keys/time_format.ts";
import { ROW_SLOTS } from "../kernel/kernel.ts";
import { allOptional, count, flag, is, listOf, object, oneOf, type Shape, text } from "../manifest/shapes.ts";
import type { FrameReader, FrameWriter } from "./frames.ts";

type KeyForms = KeyStepForms & { fingerprints: Fingerprints };

export type Form = keyof KeyForms;

export interface BlockKeys {
  input: string;
  rows: number;
  /** By `resultName`. */
  results: Map<string, Met & KeyForms[Form]>;
}

const ARRAYS = {
  bytes: Uint8Array,
  bounds: Int32Array,
  empty: Uint8Array,
  nested: Uint8Array,
  lists: Uint8Array,
  words: Int32Array,
  loose: Int32Array,
  checks: Int32Array,
  markers: Uint8Array,
  ids: Uint16Array,
  values: Float64Array,
  floats: Float32Array,
};

interface Listing extends Omit<BlockKeys, "results"> {
  results: { name: string; fields: Met; arrays: (keyof typeof ARRAYS)[] }[];
}

const integer: Shape = is("a whole number", Number.isSafeInteger);

const LISTING: Shape = object({
  input: text,
  rows: is("a block's rows", (rows) => !count(rows, "") && (rows as number) <= ROW_SLOTS),
  results: listOf(object({
    name: text,
    arrays: listOf(oneOf(...Object.keys(ARRAYS))),
    fields: object({
      transcoded: flag,
      missed: listOf(object({ name: text, problem: text, rows: listOf(count) })),
      ...allOptional({ marks: listOf(integer, 3) }),
      ...Object.fromEntries(Object.keys(ARRAYS).map((name) => [name, oneOf(undefined)])),
    }),
  })),
});

/** The most that a `Date` holds. */
const LATEST_DATE = 8.64e15;

function isWithin(values: Float64Array | Float32Array, limit: number, allowsNaN: boolean): boolean {
  for (let i = 0; i < values.length; i++) {
    if (allowsNaN ? Math.abs(values[i]) > limit : !(Math.abs(values[i]) <= limit)) return false;
  }
  return true;
}

function areBelow(ids: Uint16Array, limit: number): boolean {
  for (let i = 0; i < ids.length; i++) if (ids[i] >= limit) return false;
  return true;
}

/** Whether a result, any of whose members may be missing, could be that of a block of these rows. */
const SOUNDNESS: { [F in Form]: (result: Partial<KeyForms[F]>, rows: number) => boolean } = {
  texts: ({ bytes, bounds, empty, nested }, rows) =>
    empty?.length === rows && nested?.length === rows && bounds?.length === rows + 1 &&
    bounds[rows] === bytes?.length && bounds.every((bound, row) => bound >= (row && bounds[row - 1])),
  hashes: ({ words, loose = words, empty, lists = empty }, rows) =>
    words?.length === 2 * rows && loose?.length === 2 * rows && empty?.length === rows &&
    lists?.length === rows,
  distinct({ words, loose = words, ids, emptyRows, firstEmpty }, rows): boolean {
    const keys = (words?.length ?? NaN) / 2;
    const fits = ids ? ids.length === rows && keys <= rows && areBelow(ids, keys) : keys === rows;
    return fits && Number.isInteger(keys) && loose?.length === 2 * keys &&
      [emptyRows, firstEmpty].every(Number.isInteger);
  },
  fingerprints: ({ words, checks, loose = words, markers, emptyRows, firstEmpty }, rows) =>
    [words, checks, loose].every((halves) => halves?.length === 2 * rows) &&
    (markers?.length ?? rows) === rows && [emptyRows, firstEmpty].every(Number.isInteger),
  numbers: ({ values, failed }, rows) =>
    failed === rows && values?.length === rows && isWithin(values, Number.MAX_VALUE, true),
  times: ({ values, failed, spellings }, rows) =>
    failed === rows && values?.length === rows && Number.isInteger(spellings) &&
    isWithin(values, spellings! & Spelling.number ? Number.MAX_VALUE : LATEST_DATE, false),
  vectors: ({ floats, bounds, flaw }, rows) =>
    !flaw && bounds?.length === rows + 1 && bounds[rows] === floats?.length &&
    bounds.every((bound, row) => bound >= (row && bounds[row - 1])) &&
    isWithin(floats, Number.MAX_VALUE, false),
};

export function isSound(form: Form, result: object, rows: number): boolean {
  return SOUNDNESS[form](result, rows);
}

export function writeKeys(frames: FrameWriter, { input, rows, results }: BlockKeys): void {
  const arrays: ArrayBufferView[] = [];
  const listed = Array.from(results, ([name, result]) => {
    const entries = Object.entries(result);
    const own = entries.filter(([, value]) => ArrayBuffer.isView(value));
    arrays.push(...own.map(([, array]) => array));
    const fields = Object.fromEntries(entries.filter((entry) => !own.includes(entry)));
    return { name, fields, arrays: own.map(([name]) => name) };
  });
  frames.addJson({ input, rows, results: listed });
  for (const array of arrays) frames.add(array);
}

/** No result may be used unless it `isSound`. */
export function readKeys(frames: FrameReader): BlockKeys {
  const { input, rows, results: listed } = frames.nextJson<Listing>(LISTING, "block");
  const results: BlockKeys["results"] = new Map();
  for (const { name, fields, arrays } of listed) {
    const entries = arrays.map((field) => {
      const { buffer, length } = frames.next();
      const kind = ARRAYS[field];
      return [field, new kind(buffer, 0, Math.floor(length / kind.BYTES_PER_ELEMENT))];
    });
    results.set(name, { ...fields, ...Object.fromEntries(entries) });
  }
  return { input, rows, results };
}
