// Finds the members of JSON objects that lie in a kernel. It passes over their values 64 bytes a step, so the
// polygons that make up most of a COCO file are never parsed.
import { DataError } from "../../errors.ts";
import type { Pointer } from "../../kernel/exports.ts";
import { decodeText } from "../../text.ts";
import type { Block } from "../block.ts";

/** 7, 7.0 and "7" are the same id, the number 7. */
export type Id = number | string;

const [QUOTE, COMMA, COLON, BACKSLASH, ZERO, OPEN_OBJECT, CLOSE_OBJECT] = new TextEncoder().encode(
  '",:\\0{}',
);
/** Every whole number of this many digits is exact as a float. */
const EXACT_DIGITS = 15;

export function idOf(text: string): Id {
  return /^(0|[1-9]\d{0,14})(\.0+)?$/.test(text) ? Number(text) : text;
}

/** Reads some members of one element after another. Each is known by its place among the names. */
export class Members {
  /** A hash of the names of all members of the last element. */
  shape = 0;
  readonly #names: readonly string[];
  readonly #quotedNames: Uint8Array[];
  /** Where the value of each member starts, or 0 if it is absent, and where it ends. */
  readonly #starts: Int32Array;
  readonly #ends: Int32Array;
  #block!: Block;
  #row = 0;
  #bytes!: Uint8Array;

  constructor(names: readonly string[]) {
    this.#names = names;
    this.#quotedNames = names.map((name) => new TextEncoder().encode(`"${name}"`));
    this.#starts = new Int32Array(names.length);
    this.#ends = new Int32Array(names.length);
  }

  #notAnObject(): DataError {
    return new DataError(
      `${this.#block.locate(this.#row)}: this element is not a valid JSON object`,
      "COCO's images, annotations and categories are objects; to split one array as rows, pass --entry",
    );
  }

  #afterSpace(at: Pointer): Pointer {
    while (this.#bytes[at] <= 32) at++;
    return at;
  }

  /** The place of the name whose string starts there, or -1. */
  #placeOf(start: Pointer, end: Pointer, hasEscape: boolean): number {
    if (hasEscape) return this.#names.indexOf(this.#parse(start, end) as string);
    const bytes = this.#bytes;
    for (let place = 0; place < this.#quotedNames.length; place++) {
      const name = this.#quotedNames[place];
      if (name.length !== end - start) continue;
      let same = 1;
      while (same < name.length && name[same] === bytes[start + same]) same++;
      if (same === name.length) return place;
    }
    return -1;
  }

  /** Takes the member that starts there, and returns where its value stops. */
  #take(start: Pointer, end: Pointer): Pointer {
    const bytes = this.#bytes;
    let hasEscape = false;
    let close = start + 1;
    for (; close < end && bytes[close] !== QUOTE; close++) {
      this.shape = (Math.imul(this.shape, 31) + bytes[close]) | 0;
      if (bytes[close] !== BACKSLASH) continue;
      hasEscape = true;
      close++;
    }
    const colon = this.#afterSpace(close + 1);
    if (bytes[start] !== QUOTE || colon >= end || bytes[colon] !== COLON) throw this.#notAnObject();
    const value = this.#afterSpace(colon + 1);
    const stop = this.#block.kernel.wasm.jsonValueEnd(value, end);
    if (!stop) throw this.#notAnObject();
    const place = this.#placeOf(start, close + 1, hasEscape);
    if (place >= 0) {
      this.#starts[place] = value;
      this.#ends[place] = stop;
    }
    return stop;
  }

  read(block: Block, row: number): void {
    const { bytes, starts, ends } = block.kernel;
    this.#block = block;
    this.#row = row;
    this.#bytes = bytes;
    this.#starts.fill(0);
    this.shape = 0;
    if (bytes[starts[row]] !== OPEN_OBJECT) throw this.#notAnObject();
    let at = this.#afterSpace(starts[row] + 1);
    while (bytes[at] !== CLOSE_OBJECT) {
      at = this.#afterSpace(this.#take(at, ends[row]));
      if (bytes[at] === COMMA) at = this.#afterSpace(at + 1);
      else if (bytes[at] !== CLOSE_OBJECT) throw this.#notAnObject();
    }
  }

  #parse(start: Pointer, end: Pointer): unknown {
    const text = decodeText(this.#bytes.subarray(start, end));
    try {
      // Python writes these for numbers.
      return JSON.parse(text[0] === '"' ? text : text.replace(/([:,[]\s*)(NaN|-?Infinity)/g, "$1null"));
    } catch {
      throw this.#notAnObject();
    }
  }

  value(place: number): unknown {
    return this.#starts[place] ? this.#parse(this.#starts[place], this.#ends[place]) : undefined;
  }

  /** A string's content, or any other value as it is written. Nothing if the member is absent or null. */
  text(place: number): string | undefined {
    const start = this.#starts[place];
    if (!start) return undefined;
    if (this.#bytes[start] === QUOTE) return this.value(place) as string;
    const text = decodeText(this.#bytes.subarray(start, this.#ends[place]));
    return text === "null" ? undefined : text;
  }

  id(place: number): Id | undefined {
    const start = this.#starts[place];
    const end = this.#ends[place];
    if (!start) return undefined;
    let number = 0;
    let at = start;
    for (; at < end && (this.#bytes[at] - ZERO) >>> 0 < 10; at++) {
      number = number * 10 + this.#bytes[at] - ZERO;
    }
    if (at === end && end - start <= EXACT_DIGITS) return number;
    const text = this.text(place);
    return text === undefined ? undefined : idOf(text);
  }
}
