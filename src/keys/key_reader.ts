// Reads chosen columns of each row, in the kernel.
import { DataError } from "../errors.ts";
import type { Block, KeyCall, KeyOutcome, Tally } from "../formats/block.ts";
import { infinitySign, isNull } from "../formats/cell_kinds.ts";
import type { Column, Schema } from "../formats/columns.ts";
import { DecimalMarks } from "../formats/decimal_marks.ts";
import type { Kernel } from "../kernel/kernel.ts";
import { decodeText, quoted } from "../text.ts";
import type { Misses } from "./derived/misses.ts";
import { isStored, readColumns } from "./derived/read.ts";
import { asKeys } from "./given_keys.ts";
import type { KeyTable } from "./key_table.ts";
import { type Spellings, SpellingWatch } from "./spelling_watch.ts";

/** They last until other keys of the block are read. */
export interface HashedKeys {
  /** The low and the high half of each row's hash. */
  words: Int32Array;
  /** 1 where the key is empty. */
  empty: Uint8Array;
}

/** Which spellings count as one key. Without any, keys are compared exactly. */
export const Folding = {
  /** 7.0 is 7, and the Unicode forms of a text are alike. */
  sameKey: 1,
  /** Case, and leading and trailing zeros, do not count either. */
  loose: 3,
} as const;
export type Folding = typeof Folding[keyof typeof Folding];

function makeCalls({ wasm }: Kernel, rows: number, calls: KeyCall[]): KeyOutcome {
  let result = 0;
  for (const [name, ...values] of calls) {
    result = (wasm[name] as (...values: unknown[]) => number)(rows, ...values);
  }
  return { result, spellings: wasm.spellings.value };
}

export class KeyReader {
  readonly columns: readonly Column[];
  /** Whether a key was not UTF-8, and so was taken as Windows-1252. */
  guessedCodePage = false;
  /** The first key that was found spelled in two ways, with its place. */
  respelled?: string;
  readonly #schema: Schema;
  readonly #folding?: Folding;
  readonly #misses?: Misses;
  /** The block whose keys another thread read, so that their text is not at hand. */
  #lacksText?: Block;
  #spellings?: SpellingWatch;
  #marks?: DecimalMarks;

  constructor(columns: readonly Column[], schema: Schema, folding?: Folding, misses?: Misses) {
    this.#misses = misses;
    this.#folding = folding;
    this.columns = columns;
    this.#schema = schema;
  }

  /** The columns, for a message. */
  get label(): string {
    return this.columns.map(({ name }) => quoted(name)).join(", ");
  }

  /** Fills the kernel's `keys` and `empty`. */
  read(block: Block): void {
    readColumns(block, this.columns, this.#misses);
    this.#lacksText = undefined;
    if (block.kernel.wasm.transcoded.value && this.#schema.guessesCodePage) this.guessedCodePage = true;
  }

  /** Reads the keys and makes some calls on them, unless another thread has done both. */
  apply(block: Block, calls: KeyCall[]): KeyOutcome {
    const ahead = isStored(this.columns) && block.readAhead?.(this.columns, calls);
    if (!ahead) {
      this.read(block);
      return makeCalls(block.kernel, block.rows, calls);
    }
    this.#lacksText = block;
    if (ahead.transcoded && this.#schema.guessesCodePage) this.guessedCodePage = true;
    return ahead;
  }

  #hashCall({ wasm }: Kernel, seed: bigint): KeyCall {
    return this.#folding ? ["hashFoldedKeys", seed, this.#folding] : ["hashKeys", seed, wasm.WORDS.value];
  }

  /** Reads the keys, and returns their XXH64. Any `further` calls are made on them too. */
  hash(block: Block, seed: bigint = 0n, further: KeyCall[] = []): HashedKeys {
    const { kernel } = block;
    this.apply(block, [this.#hashCall(kernel, seed), ...further]);
    return { words: kernel.words, empty: kernel.empty };
  }

  /** The hashes that up to `MAX_ROWS` texts would have as its keys. They last until the next `await`. */
  hashTexts(texts: readonly string[], seed: bigint): Int32Array {
    const kernel = asKeys(texts);
    makeCalls(kernel, texts.length, [this.#hashCall(kernel, seed)]);
    return kernel.words;
  }

  #watches(): boolean {
    return this.#folding !== Folding.loose && !this.respelled;
  }

  /** Also fills the kernel's `checks` with the hashes of the keys' loose forms, while those are watched. */
  #hashBothWays(block: Block, seed: bigint, further: KeyCall[] = []): HashedKeys & Spellings {
    const hashed = this.hash(block, seed, this.#watches() ? [["hashLooseKeys", seed], ...further] : further);
    return { ...hashed, exact: hashed.words, loose: block.kernel.checks };
  }

  #watch(block: Block, find: (watch: SpellingWatch) => number): void {
    if (!this.#watches()) return;
    this.#spellings ??= new SpellingWatch();
    const row = find(this.#spellings);
    if (row < 0) return;
    // Asking for the text may read the keys again, which must not undo what further calls have marked.
    const { nested } = block.kernel;
    const marks = nested.slice(0, block.rows);
    this.respelled = `${block.locate(row)}: ${quoted(this.text(block, row))}`;
    nested.set(marks);
  }

  /** As `hash`, for the pass in which keys are first seen. */
  hashAndWatch(block: Block, seed: bigint, further: KeyCall[] = []): HashedKeys {
    const hashed = this.#hashBothWays(block, seed, further);
    this.#watch(block, (watch) => watch.find(block.rows, hashed));
    return hashed;
  }

  /** As `hashAndWatch`. It also adds the keys to a table, and writes their numbers to `ids`. */
  count(block: Block, table: KeyTable, ids: Int32Array): HashedKeys {
    const hashed = this.#hashBothWays(block, 0n);
    const firstNew = table.size;
    table.add(hashed.words, block.rows, ids);
    this.#watch(block, (watch) => watch.findAmongNew(table, ids, firstNew, hashed));
    return hashed;
  }

  /** Equal for two texts just when they would be equal as its keys. */
  fold(text: string): string {
    return this.#folding ? this.hashTexts([text], 0n).subarray(0, 2).join() : text;
  }

  /** Likewise for the names that `text` gives, where a comma may stand between columns. */
  foldName(name: string): string {
    return name.split(", ").map((part) => this.fold(part)).join(", ");
  }

  /** A reader for each of its columns alone. */
  eachColumn(): KeyReader[] {
    return this.columns.map((column) => new KeyReader([column], this.#schema, this.#folding));
  }

  #bytesOf(block: Block, row: number): Uint8Array {
    if (this.#lacksText === block) this.read(block);
    const { bytes, keys } = block.kernel;
    return bytes.subarray(keys[row], keys[row + 1]);
  }

  /** The key of a row that has been read, with 0x1F between its columns. */
  wholeText(block: Block, row: number): string {
    return decodeText(this.#bytesOf(block, row));
  }

  /** The key of a row that has been read, cut off if it is very long. */
  text(block: Block, row: number): string {
    return decodeText(this.#bytesOf(block, row).subarray(0, 1024)).replaceAll("\x1f", ", ");
  }

  /** Reads the keys as numbers. An empty key, NA, NaN or null gives NaN; inf, the largest. */
  numbers(block: Block, hint: string): Float64Array {
    this.read(block);
    const { wasm, values, empty } = block.kernel;
    const { hasDecimalComma = false, mayHaveDecimalComma = false } = this.#schema;
    wasm.readNumbers(block.rows, hasDecimalComma || mayHaveDecimalComma);
    this.#marks ??= new DecimalMarks(hasDecimalComma);
    if (mayHaveDecimalComma) this.#marks.check(block, (row) => quoted(this.text(block, row)));
    for (let row = 0; row < block.rows; row++) {
      if (!Number.isNaN(values[row]) || empty[row] || isNull(this.text(block, row))) continue;
      const sign = infinitySign(this.text(block, row));
      values[row] = sign * Number.MAX_VALUE;
      if (sign) continue;
      const value = quoted(this.text(block, row));
      throw new DataError(`${block.locate(row)}: ${value} in column ${this.label} is not a number`, hint);
    }
    return values;
  }
}

/** Adds the rows whose key is empty. */
export function tallyEmptyKeys(block: Block, flags: Uint8Array, tally: Tally): void {
  const empty = flags.subarray(0, block.rows);
  for (let row = empty.indexOf(1); row >= 0; row = empty.indexOf(1, row + 1)) tally.add(block, row);
}
