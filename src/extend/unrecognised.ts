// The errors for rows that cannot be recognised. Each takes another pass, to name the likely cause.
import { DataError } from "../errors.ts";
import { type AuditedFile, blocksOf } from "../finding/audited_files.ts";
import type { Block } from "../formats/block.ts";
import { ROW_SLOTS } from "../kernel/kernel.ts";
import { Folding, KeyReader } from "../keys/key_reader.ts";
import { KeyTable } from "../keys/key_table.ts";
import { formatCount, plural, quoted } from "../text.ts";
import type { EarlierSplits } from "./earlier_splits.ts";
import { groupReadersOf, type Keys } from "./file_keys.ts";

const ROWS_SAMPLED = 200;
const COLUMNS_SAMPLED = 40;

/** For the hash of an id that rows of several earlier splits have. */
export async function sharedIdError(
  [low, high]: [number, number],
  { files }: EarlierSplits,
  keys: Keys,
): Promise<DataError> {
  let first: { split: number; where: string } | undefined;
  for await (const { block, file } of blocksOf(files)) {
    const id = keys.of(file).id!;
    const { words } = keys.of(file).hashRows(block);
    const row = words.findIndex((word, i) => i % 2 === 0 && word === low && words[i + 1] === high) / 2;
    if (row < 0) continue;
    first ??= { split: file.split, where: block.locate(row) };
    if (first.split === file.split) continue;
    return new DataError(
      `${id.label} does not tell the earlier rows apart: ${quoted(id.text(block, row))} is in two splits ` +
        `(${first.where} and ${block.locate(row)})`,
      "give --id columns that no two rows share, or leave it out to recognise whole rows",
    );
  }
  return new DataError("the earlier splits changed while they were read", "start again");
}

/** Looks in today's rows for the first values that one column had earlier. */
class ColumnSearch {
  readonly label: string;
  /** An earlier value and one of today: two spellings of one key if there are any, and else the first of each. */
  examples?: [string, string];
  isRespelled = false;
  readonly #today: KeyReader;
  readonly #looseToday: KeyReader;
  readonly #exact = new KeyTable();
  readonly #loose = new KeyTable();
  /** By the numbers of the loose table. */
  readonly #texts: string[] = [];
  readonly #found = new Set<number>();
  readonly #ids = new Int32Array(ROW_SLOTS);
  readonly #looseIds = new Int32Array(ROW_SLOTS);

  constructor(block: Block, earlier: KeyReader, today: KeyReader, { schema }: AuditedFile) {
    this.label = today.label;
    this.#today = today;
    this.#looseToday = new KeyReader(today.columns, schema, Folding.loose);
    const rows = Math.min(block.rows, ROWS_SAMPLED);
    const looseEarlier = new KeyReader(earlier.columns, schema, Folding.loose);
    this.#exact.add(earlier.hash(block).words, rows, this.#ids);
    this.#loose.add(looseEarlier.hash(block).words, rows, this.#looseIds);
    for (let row = 0; row < rows; row++) this.#texts[this.#looseIds[row]] ??= earlier.text(block, row);
  }

  /** Whether today's rows lack most of those values. */
  get hasChanged(): boolean {
    return this.#found.size < this.#exact.size / 2;
  }

  see(block: Block): void {
    this.#exact.find(this.#today.hash(block).words, block.rows, this.#ids, -1);
    this.#loose.find(this.#looseToday.hash(block).words, block.rows, this.#looseIds, -1);
    for (let row = 0; row < block.rows; row++) {
      this.examples ??= [this.#texts[0], this.#today.text(block, row)];
      if (this.#ids[row] >= 0) this.#found.add(this.#ids[row]);
      else if (this.#looseIds[row] >= 0 && !this.isRespelled) {
        this.isRespelled = true;
        this.examples = [this.#texts[this.#looseIds[row]], this.#today.text(block, row)];
      }
    }
  }
}

/** A reader for each column that rows are recognised by, and whether those columns are keys. */
function columnsOf(file: AuditedFile, keys: Keys): { readers: KeyReader[]; areKeys: boolean } {
  const own = keys.of(file);
  const named = [...groupReadersOf(own), own.id ?? []].flat();
  if (named.length) return { readers: named.flatMap((reader) => reader.eachColumn()), areKeys: true };
  const { schema } = file;
  const { contentColumn, names } = schema;
  const columns = contentColumn
    ? [{ name: contentColumn, index: names.indexOf(contentColumn) }]
    : keys.comparison!.columnsOf(file).slice(0, COLUMNS_SAMPLED);
  return {
    readers: columns.map((column) => new KeyReader([column], schema, Folding.sameKey)),
    areKeys: false,
  };
}

async function searchColumns(
  earlier: AuditedFile[],
  today: AuditedFile,
  keys: Keys,
): Promise<ColumnSearch[]> {
  const { readers } = columnsOf(today, keys);
  let searches: ColumnSearch[] = [];
  for await (const { block, file } of blocksOf(earlier)) {
    if (!block.rows) continue;
    const ofFile = columnsOf(file, keys).readers.slice(0, readers.length);
    searches = ofFile.map((reader, i) => new ColumnSearch(block, reader, readers[i], today));
    break;
  }
  for await (const { block } of blocksOf([today])) for (const search of searches) search.see(block);
  return searches;
}

const WHOLE_INPUT = "the input must be the whole of today's data, with the earlier rows among it";

function causeIn(searches: ColumnSearch[], areKeys: boolean): { cause: string; hint: string } {
  const changed = searches.filter(({ hasChanged, examples }) => hasChanged && examples);
  const otherwise = areKeys ? "give it the values that it had" : "recognise rows by other columns, with --id";
  const search = changed.find(({ isRespelled }) => isRespelled) ?? changed[0];
  if (!search) return { cause: "the input seems to hold other rows", hint: WHOLE_INPUT };
  const [then, now] = search.examples!.map(quoted);
  if (search.isRespelled) {
    return {
      cause: `${search.label} was spelled like ${then}, and is now spelled like ${now}`,
      hint: `to ignore a trailing .0, leading zeros and case, pass --loose-keys${
        areKeys ? "" : " with --id"
      }`,
    };
  }
  return {
    cause: `${search.label} had values like ${then}, which the input lacks; it has values like ${now}`,
    hint: `${WHOLE_INPUT}; if that column has changed, ${otherwise}`,
  };
}

export async function unrecognisedError(
  { recognised, rows }: { recognised: number; rows: number },
  earlier: EarlierSplits,
  today: AuditedFile,
  keys: Keys,
): Promise<DataError> {
  // A row may lack a column that only this search reads.
  const searches = await searchColumns(earlier.files, today, keys).catch((error) =>
    error instanceof DataError ? [] : Promise.reject(error)
  );
  const { cause, hint } = causeIn(searches, columnsOf(today, keys).areKeys);
  const some = recognised ? `only ${formatCount(recognised)}` : "none";
  return new DataError(
    `--extend recognises ${some} of the input's ${plural(rows, "row")} from ${earlier.path}: ${cause}`,
    hint,
  );
}
