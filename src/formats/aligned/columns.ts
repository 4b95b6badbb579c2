// The columns of aligned inputs, as those of one table.
import { listSome, quoted } from "../../text.ts";
import type { RowSelection } from "../block.ts";
import { type Column, looseName, type Schema } from "../columns.ts";
import type { LinePart } from "./first_words.ts";

/** A column of one input. */
export interface Placed {
  input: number;
  column: Column;
  /** Set where lines start with a key. */
  part?: LinePart;
}

type Named = Placed & { name: string };

/** Without a header, an input of one column gives that its own name, and any other numbers them: "X.1". */
function outerColumns(name: string, { names, comparableColumns }: Schema, input: number): Named[] {
  const numbered = (column: string): string => comparableColumns.length > 1 ? `${name}.${column}` : name;
  return comparableColumns.map((column, index) => ({
    name: column && names.includes(column) ? column : numbered(column || String(index + 1)),
    input,
    column: { name: column, index },
  }));
}

/** Those that can be keys, and that rows are not compared by, such as the fields inside a field. */
function furtherColumns({ names, comparableColumns }: Schema, input: number): Named[] {
  return names.map((name, index) => ({ name, input, column: { name, index } }))
    .filter(({ name }) => !comparableColumns.includes(name));
}

/** Each of `lines` is the whole line of an input. Their shared key becomes the column "id". */
function withKey(lines: Named[]): Named[] {
  const values = lines.map((line): Named => ({ ...line, part: "value" }));
  return [{ ...lines[0], name: "id", part: "key" }, ...values];
}

export class AlignedColumns {
  readonly schema: Schema;
  readonly areKeyed: boolean;
  readonly #schemas: readonly Schema[];
  /** By position in the whole. */
  readonly #columns: Named[];

  /** A name that several inputs have follows that of its input: "X.id", "y.id". */
  constructor(inputNames: readonly string[], schemas: readonly Schema[], areKeyed: boolean) {
    const own = schemas.flatMap((schema, input) => outerColumns(inputNames[input], schema, input));
    const outer = areKeyed ? withKey(own) : own;
    const columns = [...outer, ...schemas.flatMap(furtherColumns)];
    const holders = Map.groupBy(columns, ({ name }) => looseName(name));
    const names = columns.map(({ name, input }) => {
      const isShared = holders.get(looseName(name))!.some((other) => other.input !== input);
      return isShared && name !== inputNames[input] ? `${inputNames[input]}.${name}` : name;
    });
    this.areKeyed = areKeyed;
    this.#schemas = schemas;
    this.#columns = columns;
    this.schema = {
      names,
      width: outer.length,
      isByPath: false,
      comparableColumns: names.slice(0, outer.length),
      headerIsDoubtful: schemas.some(({ headerIsDoubtful }) => headerIsDoubtful),
      namesDoubt: schemas.find(({ namesDoubt }) => namesDoubt)?.namesDoubt,
      // Only the column itself can show its mark where the inputs are written differently.
      hasDecimalComma: schemas.every(({ hasDecimalComma }) => hasDecimalComma),
      mayHaveDecimalComma: schemas.some((schema) => schema.hasDecimalComma || schema.mayHaveDecimalComma),
      explainMissing: (wanted) => {
        const own = names.filter((_, i) => inputNames[columns[i].input] === wanted);
        return own.length
          ? { hint: `the input ${quoted(wanted)} has ${listSome(own.map(quoted))}` }
          : undefined;
      },
    };
  }

  /** What the whole calls the outermost columns of one input. */
  namesOf(input: number): string[] {
    return this.schema.comparableColumns.filter((_, index) => this.#columns[index].input === input);
  }

  place({ index }: Column): Placed {
    return this.#columns[index];
  }

  /** What a selection takes of each input, in the order in which it comes to them. */
  divide({ columns, ignoredPaths }: RowSelection): [input: number, selection: RowSelection][] {
    const byInput = Map.groupBy(columns.map((index) => this.#columns[index]), ({ input }) => input);
    return Array.from(byInput, ([input, chosen]) => {
      const { comparableColumns: all, isByPath } = this.#schemas[input];
      const positions = chosen.map(({ column }) => column.index);
      const others = isByPath ? all.filter((_, index) => !positions.includes(index)) : [];
      return [input, { columns: positions, width: all.length, ignoredPaths: [...ignoredPaths, ...others] }];
    });
  }
}
