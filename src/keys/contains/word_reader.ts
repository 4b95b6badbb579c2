// From a text of any length to a 64-bit hash of each of its words.
import type { Pointer } from "../../kernel/exports.ts";
import { instantiate, type KernelModule } from "../../kernel/module.ts";
import { decodeText } from "../../text.ts";
import { caseless, learnClasses, textOfJson } from "../words.ts";
import { PIECE, Region, type WordExports } from "./kernel/exports.ts";

const SPACE = 32;
const MOST_FOLDED = 7;
/** What can join the character before it, so that it does not fold alone. */
const COMBINING = /[\p{M}\u1100-\u11ff\u{16d67}]/u;
const encoder = new TextEncoder();

/** Where to end a piece that starts at `start`: after a space if there is one, and never inside a character. */
function endOfPiece(text: Uint8Array, start: number): number {
  let end = start + PIECE;
  if (end >= text.length) return text.length;
  const space = text.subarray(start, end).lastIndexOf(SPACE);
  if (space >= 0) return start + space + 1;
  for (let back = 0; back < 3 && text[end] >> 6 === 2; back++) end--;
  return end;
}

export class WordReader {
  /** After `read`: the low and the high half of each word's hash. */
  hashes: Int32Array;
  readonly #wasm: WordExports;
  readonly #bytes: Uint8Array;
  readonly #ofPiece: Int32Array;
  #ofLongText = new Int32Array();
  /** The code points that the table cannot hold. */
  readonly #needContext = new Set<number>([-1]);

  constructor(kernel: KernelModule) {
    this.#wasm = instantiate<WordExports>(kernel);
    this.#bytes = new Uint8Array(this.#wasm.memory.buffer);
    this.#ofPiece = new Int32Array(this.#wasm.memory.buffer, Region.hashes);
    this.hashes = this.#ofPiece;
  }

  /** Takes a text without case, and returns where its words stop. */
  #foldString(text: string): Pointer {
    const wasm = this.#wasm;
    const { written } = encoder.encodeInto(text, this.#bytes.subarray(Region.normalised, Region.kept));
    const fold = (): Pointer =>
      wasm.foldUnicode(Region.normalised, Region.normalised + written, Region.folded, Region.kept);
    const stop = fold();
    if (stop) return stop;
    learnClasses(text, this.#bytes.subarray(wasm.CLASSES.value));
    return fold();
  }

  /** Enters the code points of a text in the table, as far as they fold alone. */
  #learn(text: string): void {
    const bytes = this.#bytes;
    for (const character of text) {
      const code = character.codePointAt(0)!;
      const entry = Region.table + 8 * code;
      if (code < 0x80 || bytes[entry + MOST_FOLDED] || this.#needContext.has(code)) continue;
      const alone = caseless(character);
      const length = this.#foldString(alone) - Region.folded;
      if (length > MOST_FOLDED || COMBINING.test(alone)) this.#needContext.add(code);
      else {
        bytes.copyWithin(entry, Region.folded, Region.folded + length);
        bytes[entry + MOST_FOLDED] = length;
      }
    }
  }

  #fold(piece: Uint8Array): Pointer {
    const wasm = this.#wasm;
    // V8 copies out of shared memory byte by byte, unless both places are aligned alike.
    const start = Region.text + piece.byteOffset % 8;
    this.#bytes.set(piece, start);
    const stop = wasm.foldByTable(start, start + piece.length, Region.folded, Region.table);
    if (stop) return stop;
    const text = decodeText(piece);
    if (this.#needContext.has(wasm.obstacle.value)) return this.#foldString(caseless(text));
    // A surrogate that is encoded by itself is no character of the decoded text.
    this.#needContext.add(wasm.obstacle.value >> 11 === 0x1b ? wasm.obstacle.value : -1);
    this.#learn(text);
    return this.#fold(piece);
  }

  #readPiece(piece: Uint8Array): number {
    return (this.#wasm.hashWords(Region.folded, this.#fold(piece), Region.hashes, 0) - Region.hashes) / 8;
  }

  /** Returns the number of words. JSON stands for its strings. */
  read(stored: Uint8Array, isJson: boolean = false): number {
    const text = isJson ? encoder.encode(textOfJson(decodeText(stored))) : stored;
    this.hashes = this.#ofPiece;
    if (text.length <= PIECE) return this.#readPiece(text);
    let words = 0;
    for (let start = 0; start < text.length;) {
      const end = endOfPiece(text, start);
      const count = this.#readPiece(text.subarray(start, end));
      const needed = 2 * (words + count);
      if (needed > this.#ofLongText.length) {
        this.#ofLongText = new Int32Array(this.#ofLongText.buffer.transfer(2 * 4 * needed));
      }
      this.#ofLongText.set(this.#ofPiece.subarray(0, 2 * count), 2 * words);
      words += count;
      start = end;
    }
    this.hashes = this.#ofLongText;
    return words;
  }
}
