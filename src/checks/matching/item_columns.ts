// --items: the columns in which a benchmark has its items.
import { UsageError } from "../../errors.ts";
import type { AuditedFile } from "../../finding/audited_files.ts";
import { looseName, splitAtCommas } from "../../formats/columns.ts";
import type { KeyReader } from "../../keys/key_reader.ts";
import { listSome, nearest, quoted } from "../../text.ts";
import { AuditedColumns } from "./audited_columns.ts";

/** A plus sign in the value of [field=value] divides nothing. */
const PLUS = /\+(?![^[\]]*\])/;

/** Each is the name of a split, and a list of its columns. */
export function parseItems(specs: readonly string[] = []): [name: string, list: string][] {
  return specs.map((spec) => {
    const [, name, list] = /^([^=[]+)=(.+)$/s.exec(spec) ?? [];
    if (list) return [name, list];
    throw new UsageError(
      `--items ${quoted(spec)} is not understood`,
      "write the benchmark's name and then its columns, as in --items NAME=COLS",
    );
  });
}

/** The splits that --items names, by their place among `names`. */
export function benchmarksAmong(names: string[], specs: readonly string[] | undefined): Set<number> {
  const named = parseItems(specs).map(([name]) => name);
  const unknown = named.find((name) => !names.includes(name));
  if (unknown === undefined) return new Set(named.map((name) => names.indexOf(name)));
  const guess = nearest(unknown, names);
  throw new UsageError(
    `--items: there is no split ${quoted(unknown)}; the splits are ${listSome(names.map(quoted))}`,
    guess ? `did you mean ${quoted(guess)}?` : "give each split its name with NAME=PATH",
  );
}

/** One column that holds an item in each row, or several that do so together. */
export class ItemColumn {
  readonly name: string;
  /** The names of the columns, as the benchmark's first file has them. */
  readonly #parts: string[];
  readonly #columns: AuditedColumns[];

  constructor(wanted: string[], first: AuditedFile) {
    this.#columns = wanted.map((name) => new AuditedColumns("--items", [name]));
    this.#parts = this.readersFor(first).map(({ columns }) => columns[0].name);
    this.name = this.#parts.join("+");
  }

  /** Whether it has all the columns of `other`, and more. */
  extends(other: ItemColumn): boolean {
    return this.#parts.length > other.#parts.length &&
      other.#parts.every((part) => this.#parts.includes(part));
  }

  readersFor(file: AuditedFile): KeyReader[] {
    return this.#columns.map((column) => column.readerFor(file));
  }
}

/** Those that `specs` give the split of this name. `first` is its first file with any columns. */
export function itemColumnsOf(split: string, specs: readonly string[], first: AuditedFile): ItemColumn[] {
  const isOneName = (text: string): boolean =>
    first.schema.names.some((name) => looseName(name) === looseName(text));
  const columns = parseItems(specs).filter(([name]) => name === split)
    .flatMap(([, list]) => isOneName(list) ? [list] : splitAtCommas(list))
    .map((text) => new ItemColumn(isOneName(text) ? [text] : text.split(PLUS), first));
  return columns.filter(({ name }, i) => columns.findIndex((other) => other.name === name) === i);
}
