// Walks through a JSON document, which is an array or an object with arrays among its members.
import type { PeekableReader } from "../../codecs/byte_reader.ts";
import type { Context } from "../../context.ts";
import { DataError } from "../../errors.ts";
import type { Checksum } from "../../kernel/checksum.ts";
import type { Kernel } from "../../kernel/kernel.ts";
import { briefKernel } from "../../kernel/slot.ts";
import { decodeText } from "../../text.ts";
import { recordTooLong } from "../text/record_errors.ts";
import { countLines, isBlankByte } from "../text/syntax.ts";
import { type Cursor, cutShort, elementsAt, notJson } from "./elements.ts";

export const BYTE_ORDER_MARK = "\ufeff";
const WINDOW = 1024;
/** A longer array is passed over element by element, so that its size does not matter. */
const SHORT_ARRAY: number = 2 ** 18;
const RECORDS_LISTED = 50;
const SAMPLE_SIZE: number = 2 ** 20;

/** Puts bytes in the brief kernel, and returns it with where they lie. */
function inKernel(bytes: Uint8Array): { kernel: Kernel; start: number; end: number } {
  const kernel = briefKernel.atLeast(bytes.length + 1);
  const [start] = kernel.inputs;
  kernel.bytes.set(bytes, start);
  return { kernel, start, end: start + bytes.length };
}

export class JsonDocument implements Cursor {
  readonly name: string;
  readonly reader: PeekableReader;
  readonly checksum: Checksum;
  readonly maxRecord: number;
  line = 1;
  hasMark = false;
  isObject = false;
  readonly #context: Context;
  #members = 0;

  constructor(cursor: Omit<Cursor, "line">, context: Context) {
    this.name = cursor.name;
    this.reader = cursor.reader;
    this.checksum = cursor.checksum;
    this.maxRecord = cursor.maxRecord;
    this.#context = context;
  }

  #take(length: number): Uint8Array {
    const taken = this.reader.take(length);
    this.checksum.add(taken);
    this.line += countLines(taken, 0, length, "lf");
    return taken;
  }

  /** Takes any spaces, and returns the character after them; nothing at the end. */
  async #next(): Promise<string> {
    while (true) {
      const window = await this.reader.peek(WINDOW);
      const found = window.findIndex((byte) => !isBlankByte(byte));
      this.#take(found < 0 ? window.length : found);
      if (found >= 0) return String.fromCharCode(window[found]);
      if (!window.length) return "";
    }
  }

  async #expect(mark: string): Promise<void> {
    const next = await this.#next();
    if (next !== mark) {
      throw next ? notJson(this.name, this.line, await this.reader.peek(WINDOW)) : cutShort(this);
    }
  }

  /** Takes the value that is next, unless it is longer than `most`. */
  async #takeValue(most: number): Promise<Uint8Array | undefined> {
    for (let size = WINDOW;; size = Math.min(size * 16, most)) {
      const window = await this.reader.peek(size);
      const { kernel: { wasm }, start, end } = inKernel(window);
      const stop = wasm.jsonValueEnd(start, end);
      if (stop) return this.#take(stop - start);
      const fault = wasm.jsonFault.value - start;
      if (fault >= 0) {
        throw notJson(this.name, this.line + countLines(window, 0, fault, "lf"), window.subarray(fault));
      }
      if (window.length < size) throw cutShort(this);
      if (size >= most) return undefined;
    }
  }

  async #takeRecord(): Promise<Uint8Array> {
    const value = await this.#takeValue(this.maxRecord);
    if (!value) throw recordTooLong(`${this.name}, line ${this.line}`, this.maxRecord, false);
    return value;
  }

  /** Moves to the array, or into the object. */
  async enter(): Promise<void> {
    this.hasMark = (await this.reader.peek(3)).toHex() === "efbbbf";
    if (this.hasMark) this.#take(3);
    const first = await this.#next();
    this.isObject = first === "{";
    if (this.isObject) this.#take(1);
    else if (first !== "[") {
      throw new DataError(
        `${this.name} is ${first ? "not a JSON array" : "empty"}`,
        "all inputs must have one format; an array without rows is written []",
      );
    }
  }

  async #takeName(): Promise<string> {
    await this.#expect('"');
    const name = await this.#takeRecord();
    await this.#expect(":");
    this.#take(1);
    try {
      return JSON.parse(decodeText(name));
    } catch {
      throw notJson(this.name, this.line, name);
    }
  }

  /** Moves to the object's next member that is an array, and returns its name; or else past the object. */
  async nextArray(): Promise<string | undefined> {
    while (await this.#next() !== "}") {
      if (this.#members++) {
        await this.#expect(",");
        this.#take(1);
      }
      const name = await this.#takeName();
      if (await this.#next() === "[") return name;
      await this.#takeRecord();
      await this.#context.checkpoint();
    }
    this.#take(1);
    return undefined;
  }

  async skipArray(): Promise<void> {
    if (await this.#takeValue(SHORT_ARRAY)) return;
    for await (const _ of elementsAt(this, 0, this.#context));
  }

  /** Takes the rest of the document, from the end of an array on, and returns the names of the arrays in it. */
  async finish(): Promise<string[]> {
    const names: string[] = [];
    while (this.isObject) {
      const name = await this.nextArray();
      if (name === undefined) break;
      names.push(name);
      await this.skipArray();
    }
    if (!await this.#next()) return names;
    throw new DataError(
      `${this.name}, line ${this.line}: more follows the end of the JSON ${
        this.isObject ? "object" : "array"
      }`,
      "for one value a line, pass --format jsonl; to make that of JSON spread over many lines, run jq -c . FILE",
    );
  }

  /** The text of the first elements of the array that is next, and the space before the first. It takes nothing. */
  async firstElements(): Promise<{ records: string[]; indent: string; isEmpty: boolean }> {
    for (let size = SAMPLE_SIZE;; size = Math.min(size * 4, this.maxRecord)) {
      const window = await this.reader.peek(size);
      const { kernel: { wasm, bytes, starts, ends }, start, end } = inKernel(window);
      wasm.frameElements(start, end, RECORDS_LISTED, true);
      const rows = wasm.rows.value;
      // The pass reports whatever is wrong.
      const isAll = wasm.arrayClosed.value || wasm.jsonFault.value || window.length < size ||
        size >= this.maxRecord;
      if (!rows && !isAll) continue;
      const records = Array.from(
        { length: rows },
        (_, row) => decodeText(bytes.subarray(starts[row], ends[row])),
      );
      const indent = rows ? decodeText(bytes.subarray(start + 1, starts[0])) : "";
      return { records, indent, isEmpty: !rows && Boolean(wasm.arrayClosed.value) };
    }
  }
}
