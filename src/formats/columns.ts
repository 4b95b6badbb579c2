// From the names that users give to the columns that are meant.
import { DataError, UsageError } from "../errors.ts";
import { listSome, nearest, quoted } from "../text.ts";
import { choosesSeveral, fieldsOn, parseSteps, type PathStep, withoutPositions } from "./element_paths.ts";

export interface Column {
  /** A name that finds this column again. */
  name: string;
  /** Its position from 0; unused where the schema goes by path. */
  index: number;
  /** Set if no format can read it, as it is made of other columns. `KeyReader` can. */
  derived?: Derivation;
  /** Set on every column of a key whose order does not count: whether spellings will then be folded. */
  unordered?: "exact" | "folded";
  /**
   * Set on a lone column whose cells are read as files. Where a format stores bytes, the key is then just those
   * bytes, and its `nested` is `HOLDS_BYTES`. Any other key is read as usual, but is empty where a row lacks the column.
   */
  asFile?: true;
}

/** See `Column.asFile`. */
export const HOLDS_BYTES = 2;

/** keys/derived/ carries these out. */
export type Derivation =
  & { from: Column[] }
  & ({ kind: "rename" | "time" | "sole" } | { kind: "elements"; steps: PathStep[] } | {
    kind: "extract";
    pattern: string;
  });

/** The columns of a data set. */
export interface Schema {
  /** The names that are known. There are none without a header. */
  names: string[];
  /** How many columns can be named by their number. */
  width: number;
  /** Whether rows have no fixed columns, so that a column is its dotted path and has no position. */
  isByPath: boolean;
  /** The outermost columns, or numbers for them, by which rows of two files are matched up. */
  comparableColumns: string[];
  /** Where columns have types: for each comparable one, the paths of its values and what each holds, such as "text". */
  contents?: [path: string, holds: string][][];
  /** Whether the first row was taken for a header without a flag or evidence, so that it might be data. */
  headerIsDoubtful?: boolean;
  /** Whether a name that is not among the known ones is taken on trust. */
  accepts?(name: string): boolean;
  /** Why a column may be missing, if the reading of the input could be the cause. */
  explainMissing?(wanted: string): { cause?: string; hint?: string } | undefined;
  /** Whether numbers may have a comma for their decimal mark. */
  hasDecimalComma?: boolean;
  /** Whether they may if the column shows it. See `DecimalMarks`. */
  mayHaveDecimalComma?: boolean;
  /** Set if the names may belong to other columns than they seem to. No column is then found by name. */
  namesDoubt?: { message: string; hint: string };
  /** Whether keys that are not UTF-8 are read in a code page that nobody named. */
  guessesCodePage?: boolean;
  /** By column that holds instants: the zone that its type declares, or "" if it names none. */
  zones?: Record<string, string>;
  /**
   * Where some rows only mark a place, as -DOCSTART- does in CoNLL: the one column, but empty in those rows. They
   * are copied like any other, and an audit matches them with nothing.
   */
  unlessMarker?: Column;
  /** Where rows are files: the column that holds a hash of each, and alone makes two rows the same. */
  contentColumn?: string;
  /** Where rows are files: the columns that name further files of a row, which its `contentColumn` does not cover. */
  fileColumns?: string[];
  /** Beside that column: set if none of the files is an image, so that advice about images is of no use. */
  lacksImages?: boolean;
  /** A column that only numbers the rows of one file, as COCO's id does. No search looks at it unless it is named. */
  localId?: string;
  /** The columns of --extract, which are not among the `names`. */
  extracted?: Column[];
  /** What --rename has done to the `names`, in order. */
  renames?: [stored: string, name: string][];
}

/** A dotted path, once the column `old` that it may start with is called `name`. */
export function renamedPath(path: string, old: string, name: string): string {
  return path === old || path.startsWith(`${old}.`) ? name + path.slice(old.length) : path;
}

/** What the input itself calls a path. */
export function storedPath(path: string, { renames = [] }: Schema): string {
  return renames.reduceRight((path, [stored, name]) => renamedPath(path, name, stored), path);
}

/** The column that has this one of the schema's names. */
export function columnNamed(name: string, index: number, schema: Schema): Column {
  const stored = schema.isByPath ? storedPath(name, schema) : name;
  if (stored === name) return { name, index };
  return { name, index, derived: { kind: "rename", from: [{ name: stored, index }] } };
}

export function looseName(name: string): string {
  return name.trim().normalize().toLowerCase();
}

/** A header that is written as a comment has the mark before its first name. */
function uncommentedName(name: string): string {
  return looseName(name.replace(/^#(?=.*\p{L})/u, ""));
}

function unknownColumn(wanted: string, schema: Schema, flag: string): UsageError {
  const names = [...schema.names, ...schema.extracted?.map(({ name }) => name) ?? []];
  const problem = `${flag}: there is no column ${quoted(wanted)}`;
  const { cause, hint } = schema.explainMissing?.(wanted) ?? {};
  if (cause) return new UsageError(`${problem}: ${cause}`, hint);
  const guess = nearest(wanted, names);
  const hints = [guess && `did you mean ${quoted(guess)}?`, hint].filter(Boolean);
  return new UsageError(
    `${problem}; the columns are ${listSome(names.map(quoted), 30)}`,
    hints.join(" ") || undefined,
  );
}

function lookUpWhole(wanted: string, schema: Schema, flag: string): Column | undefined {
  const { names, isByPath } = schema;
  for (const form of [(name: string): string => name, looseName, uncommentedName]) {
    const target = form(wanted);
    const extracted = schema.extracted?.find(({ name }) => form(name) === target);
    if (extracted) return extracted;
    const found = names.flatMap((name, index) => form(name) === target ? [index] : []);
    if (found.length && schema.namesDoubt) {
      throw new DataError(schema.namesDoubt.message, schema.namesDoubt.hint);
    }
    if (found.length === 1) return columnNamed(names[found[0]], found[0], schema);
    if (found.length) {
      const options = found.map((index) =>
        isByPath ? quoted(names[index]) : `${index + 1} (${quoted(names[index])})`
      );
      throw new UsageError(
        `${flag}: ${quoted(wanted)} is ambiguous: it could be column ${listSome(options)}`,
        isByPath ? "write its name exactly" : "name the column by its number",
      );
    }
  }
  if (schema.accepts?.(wanted)) return columnNamed(wanted, 0, schema);
  const number = /^\s*\d+\s*$/.test(wanted) ? Number(wanted) : 0;
  return number < 1 || number > schema.width ? undefined : { name: String(number), index: number - 1 };
}

/** Refuses a field that a typed file lacks or, where only some rows have been seen, that looks like a slip. */
function checkFields(column: Column, steps: PathStep[], schema: Schema, flag: string): void {
  const typed = schema.contents?.flat().map(([path]) => path) ?? [];
  const known = [...new Set([...schema.names, ...typed].map(withoutPositions))]
    .filter((path) => path.startsWith(`${withoutPositions(column.name)}.`));
  const lastName = (path: string): string => path.split(".").at(-1)!;
  for (const field of fieldsOn(column.name, steps)) {
    if (!known.length || [column.name, ...known].some((path) => `${path}.`.startsWith(`${field}.`))) continue;
    if (!typed.length && !nearest(lastName(field), known.map(lastName))) continue;
    throw new UsageError(
      `${flag}: the elements of ${quoted(column.name)} have no field ${quoted(lastName(field))}`,
      `there are ${listSome(known.map(quoted))}`,
    );
  }
}

/** Whether the column's type, if it has one, allows for elements. */
function mayHoldLists({ name }: Column, { contents }: Schema): boolean {
  const values = contents?.flat().filter(([path]) => `${path}.`.startsWith(`${name}.`)) ?? [];
  return !values.length || values.some(([, holds]) => holds.startsWith("lists"));
}

/** A column's name and then a path into its lists. Without brackets that takes a file whose types show the lists. */
function lookUpElements(wanted: string, schema: Schema, flag: string): Column | undefined {
  const starts = wanted.matchAll(schema.contents ? /\[|\.\d+(?=[.[]|$)/g : /\[/g);
  for (const { index } of starts) {
    const steps = parseSteps(wanted.slice(index));
    const column = steps && lookUpWhole(wanted.slice(0, index), schema, flag);
    if (!column || !mayHoldLists(column, schema)) continue;
    checkFields(column, steps, schema, flag);
    return {
      name: column.name + wanted.slice(index),
      index: -1,
      derived: { kind: "elements", from: [column], steps },
    };
  }
  return undefined;
}

function lookUp(wanted: string, schema: Schema, flag: string): Column | undefined {
  return lookUpWhole(wanted, schema, flag) ?? lookUpElements(wanted, schema, flag);
}

function findColumn(wanted: string, schema: Schema, flag: string): Column {
  const column = lookUp(wanted, schema, flag);
  if (!column) throw unknownColumn(wanted, schema, flag);
  return column;
}

/** Throws if the name is ambiguous. */
export function hasColumn(wanted: string, schema: Schema, flag: string): boolean {
  return lookUp(wanted, schema, flag) !== undefined;
}

/** A comma in the value of [field=value] divides nothing. */
export function splitAtCommas(text: string): string[] {
  return text.split(/(?<!\[[^[\],]+=[^[\]]*),|,(?![^[\]]*\])/);
}

/** Each of `wanted` is a column, or several with commas between them. */
export function findColumns(wanted: readonly string[], schema: Schema, flag: string): Column[] {
  const isOneName = (text: string): boolean =>
    schema.names.some((name) => looseName(name) === looseName(text));
  const columns = wanted.flatMap((text) => isOneName(text) ? [text] : splitAtCommas(text))
    .map((text) => findColumn(text, schema, flag));
  const identities = columns.map(({ name, index, derived }) => schema.isByPath || derived ? name : index);
  const repeat = identities.findIndex((identity, i) => identities.indexOf(identity) < i);
  if (repeat >= 0) throw new UsageError(`${flag}: column ${quoted(columns[repeat].name)} is named twice`);
  return columns;
}

/** The same columns as a key in which (a, b) is (b, a). */
export function inEitherOrder(columns: Column[], isFolded: boolean): Column[] {
  if (columns.length < 2) {
    throw new UsageError("--unordered needs a key of several columns", "name both, such as head,tail");
  }
  return columns.map((column) => ({ ...column, unordered: isFolded ? "folded" : "exact" }));
}

/** For a column that must hold one value: where a path such as events[type=start].at chooses just one, that value. */
export function asOneValue(column: Column): Column {
  const { name, derived } = column;
  if (derived?.kind !== "elements" || !choosesSeveral(derived.steps)) return column;
  return { name, index: -1, derived: { kind: "sole", from: [column] } };
}

/** Whether any part of the column is read as `asOneValue` has it. Only manifest format 4 can describe that. */
export function takesSoleElement({ derived }: Column): boolean {
  return derived !== undefined && (derived.kind === "sole" || derived.from.some(takesSoleElement));
}

/** One column that holds a time, or several from the year down. */
export function findTime(wanted: string, schema: Schema, flag: string = "--time"): Column {
  const from = findColumns([wanted], schema, flag).map(asOneValue);
  if (from.length === 1) return from[0];
  return { name: from.map(({ name }) => name).join(), index: -1, derived: { kind: "time", from } };
}

export function findOneColumn(wanted: string, schema: Schema, flag: string): Column {
  const columns = findColumns([wanted], schema, flag);
  if (columns.length > 1) throw new UsageError(`${flag} takes one column`);
  return columns[0];
}
