// Reads chosen columns of each row, by steps that any thread can take, and watches what they find.
import { DataError } from "../errors.ts";
import { type Block, collect, type OddRowCounter } from "../formats/block.ts";
import { asOneValue, type Column, type Schema } from "../formats/columns.ts";
import { DecimalMarks } from "../formats/decimal_marks.ts";
import { type Step, stepOf } from "../formats/step.ts";
import { ROW_SLOTS } from "../kernel/kernel.ts";
import { decodeText, quoted } from "../text.ts";
import type { Misses } from "./derived/misses.ts";
import { asKeys } from "./given_keys.ts";
import type { KeyTable } from "./key_table.ts";
import {
  type Hashing,
  hashKeys,
  type KeyForms,
  type KeyRequest,
  type Met,
  readKeys,
  WORKER,
} from "./key_worker.ts";
import { type KnownSpellings, newSpellingsIn, SpellingWatch } from "./spelling_watch.ts";

/** Which spellings count as one key. Without any, keys are compared exactly. */
export const Folding = {
  /** 7.0 is 7, and the Unicode forms of a text are alike. */
  sameKey: 1,
  /** Case, and leading and trailing zeros, do not count either. */
  loose: 3,
} as const;
export type Folding = typeof Folding[keyof typeof Folding];

/** A survey has the text of a block's keys only where its part had need of it. */
export class KeysNotStored extends DataError {}

/** Where the paths in a table start from. */
export interface FilePlaces {
  /** The table's path or, for rows that were copied, the paths of the tables that they came from. */
  tables: string[];
  /** The folders of --files. */
  folders: string[];
}

export class KeyReader {
  readonly columns: readonly Column[];
  /** Set by `asFiles`: where its files are looked for, and how many rows' files were found so far, or were not. */
  files?: { places: FilePlaces; found: number; notFound: number };
  /** Whether a key was not UTF-8, and so was taken as Windows-1252. */
  guessedCodePage = false;
  /** The first key that was found spelled in two ways, with its place. */
  respelled?: string;
  readonly #schema: Schema;
  readonly #folding?: Folding;
  readonly #misses?: Misses;
  /** By the values of their request. */
  readonly #steps = new Map<string, Step<Block, Met>>();
  #latest?: { block: Block; firstRow: number; texts: KeyForms["texts"] };
  #spellings?: SpellingWatch;
  #marks?: DecimalMarks;
  #distinctIds?: Int32Array;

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

  /** Whether its one column stands for the content of files. */
  get isOfFiles(): boolean {
    const [{ index, derived }, ...others] = this.columns;
    const { names, contentColumn } = this.#schema;
    return contentColumn !== undefined && !others.length && !derived && names[index] === contentColumn;
  }

  /** A reader of its one column for cells that are files, or that name them. See ./cells/file_cells.ts. */
  asFiles(places: FilePlaces): KeyReader {
    const column: Column = { ...this.columns[0], asFile: true };
    const reader = new KeyReader([column], this.#schema, undefined, this.#misses);
    reader.files = { places, found: 0, notFound: 0 };
    return reader;
  }

  /** Notes what a step has met in reading these columns. */
  note(block: Block, { transcoded, missed }: Met): void {
    if (transcoded && this.#schema.guessesCodePage) this.guessedCodePage = true;
    this.#misses?.add(block, missed);
  }

  /** Fills the kernel's key table, for a kernel function that is called at once. It keeps a pass on this thread. */
  read(block: Block): void {
    this.note(block, readKeys(block, this.columns));
  }

  /** The keys of a block, in some form. */
  ask<Request extends KeyRequest>(block: Block, request: Request): KeyForms[Request["form"]] {
    const name = Object.values(request).join();
    if (!this.#steps.has(name)) {
      const columns = request.form === "numbers" ? this.columns.map(asOneValue) : this.columns;
      this.#steps.set(name, stepOf(WORKER, { ...request, columns }));
    }
    const result = collect(block, this.#steps.get(name)!);
    this.note(block, result);
    return result as Met & KeyForms[Request["form"]];
  }

  /** For keys that are watched for their spelling, unless that is of no more use. */
  hashing(seed: bigint): Hashing {
    return { seed, folding: this.#folding, withLoose: this.#folding !== Folding.loose && !this.respelled };
  }

  /** The XXH64 of each key. */
  hash(block: Block): KeyForms["hashes"] {
    return this.ask(block, { form: "hashes", ...this.hashing(0n), withLoose: false });
  }

  /** The hashes that up to `MAX_ROWS` texts would have as its keys. They last until the next `await`. */
  hashTexts(texts: readonly string[], seed: bigint): Int32Array {
    const kernel = asKeys(texts);
    hashKeys(kernel, texts.length, this.hashing(seed));
    return kernel.words;
  }

  get #spellingWatch(): SpellingWatch {
    return this.#spellings ??= new SpellingWatch();
  }

  /** For a step that picks out the spellings for `watchNew` on its own thread. */
  get knownSpellings(): KnownSpellings {
    return this.#spellingWatch.known;
  }

  #watch(block: Block, find: (watch: SpellingWatch) => number): void {
    if (this.respelled) return;
    const row = find(this.#spellingWatch);
    if (row >= 0) this.respelled = `${block.locate(row)}: ${quoted(this.text(block, row))}`;
  }

  /** Looks for a key that is spelled otherwise than before, among those that `newSpellingsIn` has picked. */
  watchNew(block: Block, picked: Int32Array): void {
    this.#watch(block, (watch) => watch.find(picked));
  }

  /** As `hash`, for the pass in which keys are first seen. */
  hashAndWatch(block: Block, seed: bigint, marksLists: boolean = false): KeyForms["hashes"] {
    const hashed = this.ask(block, { form: "hashes", ...this.hashing(seed), marksLists });
    const { words: exact, loose } = hashed;
    if (loose) {
      this.#watch(block, (watch) => watch.find(newSpellingsIn(block.rows, { exact, loose }, watch.known)));
    }
    return hashed;
  }

  /** Adds the keys to a table, writes their numbers to `ids`, and adds the rows whose key is empty to `empty`. */
  count(block: Block, table: KeyTable, ids: Int32Array, empty?: OddRowCounter): void {
    const found = this.ask(block, { form: "distinct", ...this.hashing(0n) });
    const { words: exact, loose, ids: local } = found;
    const idsOfKeys = local ? this.#distinctIds ??= new Int32Array(ROW_SLOTS) : ids;
    const firstNew = table.size;
    table.add(exact, exact.length / 2, idsOfKeys);
    if (local) table.spread(idsOfKeys.subarray(0, exact.length / 2), local, ids);
    if (loose) {
      this.#watch(block, (watch) => {
        const key = watch.findAmongNew(table, idsOfKeys, firstNew, { exact, loose });
        return local ? local.indexOf(key) : key;
      });
    }
    if (found.emptyRows) empty?.add(block, found.firstEmpty, found.emptyRows);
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

  /** The keys as they are. It reads them once for a block. */
  texts(block: Block): KeyForms["texts"] {
    const { firstRow } = block;
    if (this.#latest?.block !== block || this.#latest.firstRow !== firstRow) {
      this.#latest = { block, firstRow, texts: this.ask(block, { form: "texts" }) };
    }
    return this.#latest.texts;
  }

  #bytesOf(block: Block, row: number): Uint8Array {
    const { bytes, bounds } = this.texts(block);
    return bytes.subarray(bounds[row], bounds[row + 1]);
  }

  /** The key of a row, with 0x1F between its columns. */
  wholeText(block: Block, row: number): string {
    return decodeText(this.#bytesOf(block, row));
  }

  /** The key of a row as a name, cut off if it is very long. */
  text(block: Block, row: number): string {
    try {
      return decodeText(this.#bytesOf(block, row).subarray(0, 1024)).replaceAll("\x1f", ", ");
    } catch (error) {
      if (error instanceof KeysNotStored) return "…";
      throw error;
    }
  }

  /** Reads the keys as numbers. An empty key, NA, NaN or null gives NaN; inf, the largest. */
  numbers(block: Block, hint: string): Float64Array {
    const { hasDecimalComma = false, mayHaveDecimalComma: findsMarks = false } = this.#schema;
    const decimalComma = hasDecimalComma || findsMarks;
    const { values, marks, failed } = this.ask(block, { form: "numbers", decimalComma, findsMarks });
    const valueOf = (row: number): string => quoted(this.text(block, row));
    this.#marks ??= new DecimalMarks(hasDecimalComma);
    if (marks) this.#marks.check(block, marks, valueOf);
    if (failed === block.rows) return values;
    throw new DataError(
      `${block.locate(failed)}: ${valueOf(failed)} in column ${this.label} is not a number`,
      hint,
    );
  }
}

/** Adds the rows whose key is empty. */
export function countEmptyKeys(block: Block, empty: Uint8Array, counter: OddRowCounter): void {
  for (let row = empty.indexOf(1); row >= 0; row = empty.indexOf(1, row + 1)) counter.add(block, row);
}
