import type { Notice } from "../context.ts";
import { UsageError } from "../errors.ts";
import {
  asOneValue,
  type Column,
  findColumns,
  findOneColumn,
  findTime,
  inEitherOrder,
  type Schema,
  takesSoleElement,
} from "../formats/columns.ts";
import { flagOf, quoted } from "../text.ts";
import { withExtractions } from "./derived/extract.ts";
import { Misses } from "./derived/misses.ts";
import { Folding, KeyReader } from "./key_reader.ts";
import { type Kind, parseKind } from "./similar/kinds.ts";

/** The options that affect how every key is read. */
export interface KeyOptions {
  /** Each is "NAME=COL:REGEX": a column that holds the first capture in COL, or else the match. */
  extract?: string[];
  /** Take the columns of the `group` or `hash` key in either order, so that (a, b) is (b, a). */
  unordered?: boolean;
  /** Treat keys as equal if they differ only in a trailing .0, leading zeros, case or Unicode form. */
  looseKeys?: boolean;
}

/** Finds the columns that options name, and remembers under which names it found them. */
export class KeyColumns {
  readonly schema: Schema;
  /** By option: what a manifest records, so that the same columns are found again. */
  readonly found: Record<string, string | string[]> = {};
  /** The names of the columns that each lookup gave, in order. A cluster's plan goes by them. */
  readonly lookups: string[][] = [];
  readonly #folding?: Folding;
  readonly #readers: KeyReader[] = [];
  /** By option. */
  readonly #combined = new Map<string, Column[]>();
  readonly #misses = new Misses();
  readonly #unordered: boolean;

  constructor(schema: Schema, { extract, unordered = false, looseKeys }: KeyOptions) {
    this.#folding = looseKeys ? Folding.loose : undefined;
    this.#unordered = unordered;
    this.schema = withExtractions(schema, extract);
  }

  protected lookUp(find: () => Column[]): Column[] {
    const columns = find();
    this.lookups.push(columns.map(({ name }) => name));
    return columns;
  }

  #readerOf(columns: Column[], folding?: Folding): KeyReader {
    const reader = new KeyReader(columns, this.schema, this.#folding ?? folding, this.#misses);
    this.#readers.push(reader);
    return reader;
  }

  /** One key made of all the columns. */
  combined(option: string, wanted: readonly string[]): KeyReader {
    const columns = this.lookUp(() => findColumns(wanted, this.schema, flagOf(option)));
    this.found[option] = columns.map(({ name }) => name);
    this.#combined.set(option, columns);
    const isUnordered = this.#unordered && (option === "group" || option === "hash");
    return this.#readerOf(isUnordered ? inEitherOrder(columns, this.#folding !== undefined) : columns);
  }

  /** A time may be spread over several columns. */
  single(option: string, wanted: string): KeyReader {
    const { schema } = this;
    const [column] = this.lookUp(() => [
      option === "time" || option === "until"
        ? findTime(wanted, schema, flagOf(option))
        : findOneColumn(wanted, schema, flagOf(option)),
    ]);
    this.found[option] = column.name;
    return this.#readerOf([column]);
  }

  /** The kind that entries of --kind give to the column of --similar. */
  kindOf(similar: KeyReader, specs: readonly string[]): Kind {
    const [compared] = similar.columns;
    const named = specs.map(parseKind);
    const { kind } = named[0];
    for (const entry of named) {
      const [column] = this.lookUp(() => [findOneColumn(entry.column, this.schema, "--kind")]);
      const isByPosition = !this.schema.isByPath && !column.derived && !compared.derived;
      if (isByPosition ? column.index !== compared.index : column.name !== compared.name) {
        throw new UsageError(`--kind names ${quoted(column.name)}, but --similar compares ${similar.label}`);
      }
      if (entry.kind !== kind) {
        throw new UsageError(`--kind gives ${similar.label} two kinds, ${kind.name} and ${entry.kind.name}`);
      }
    }
    this.found.kind = [`${compared.name}=${kind.name}`];
    return kind;
  }

  /** A reader for each column of a list. They take 7.0 for 7, as an audit does. */
  each(option: string, list: string): KeyReader[] {
    const columns = this.lookUp(() => findColumns([list], this.schema, flagOf(option)));
    return columns.map((column) => this.#readerOf([column], Folding.sameKey));
  }

  /** Whether a key is not a whole column, which older manifest formats cannot describe. */
  get hasDerived(): boolean {
    return this.#readers.some(({ columns }) => columns.some(({ derived }) => derived));
  }

  /** Whether a time, or the number of `bins`, is the sole element that a path chooses. */
  takesSoleElement({ bins }: { bins?: number }): boolean {
    const binned = bins === undefined ? [] : this.#combined.get("stratify") ?? [];
    return [...this.#readers.flatMap(({ columns }) => columns), ...binned.map(asOneValue)].some(
      takesSoleElement,
    );
  }

  #derivationNotices(): Notice[] {
    const withSources = (
      column: Column,
    ): Column[] => [column, ...column.derived?.from.flatMap(withSources) ?? []];
    const used = this.#readers.flatMap(({ columns }) => columns.flatMap(withSources)).map(({ name }) => name);
    const unused = (this.schema.extracted ?? []).filter(({ name }) => !used.includes(name)).map((
      { name },
    ) => ({
      message: `no flag uses the column ${quoted(name)} of --extract`,
      hint: "rows are copied unchanged, so it serves only as a key, as in --group",
    }));
    return [...Misses.warnings([this.#misses]), ...unused].map((notice) => ({ level: "warning", ...notice }));
  }

  /** What the readers have met that the user should know. */
  notices(): Notice[] {
    const notices = this.#readers.filter(({ respelled }) => respelled).map((
      { respelled, label },
    ): Notice => ({
      level: "warning",
      message:
        `${respelled} in ${label} is spelled otherwise in an earlier row, and the two count as different keys`,
      hint: "to ignore a trailing .0, leading zeros, case and Unicode forms, pass --loose-keys",
    }));
    notices.push(...this.#derivationNotices());
    if (!this.#readers.some((reader) => reader.guessedCodePage)) return notices;
    return [...notices, {
      level: "note",
      message: "some keys are not UTF-8, and were read as Windows-1252",
      hint: "for another code page, pass --encoding",
    }];
  }
}
