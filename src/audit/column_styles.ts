// Files that went through different programs can hold the same rows and never compare equal: one has true and
// another True, or each numbers its own rows. The first rows of each split show that.
import type { Notice } from "../context.ts";
import { DataError } from "../errors.ts";
import { absenceOf } from "../formats/cell_kinds.ts";
import type { Column } from "../formats/columns.ts";
import { KeyReader } from "../keys/key_reader.ts";
import { shellFlag } from "../shell.ts";
import { quoted } from "../text.ts";
import type { RowComparison } from "../finding/row_comparison.ts";
import type { AuditedBlock } from "../checks/matching/leak_check.ts";

const ROWS_SAMPLED = 200;
const COLUMNS_SAMPLED = 100;
const MOST_WARNINGS = 5;

/** How a value is spelled, if it is of one kind. */
type Spelling = (value: string) => string | undefined;

/** Which groups match, and with what, is the spelling. */
function byGroups(kind: RegExp): Spelling {
  return (value) => JSON.stringify(kind.exec(value)?.groups);
}

/** Kinds of value that writers spell in different ways. */
const KINDS: Spelling[] = [
  byGroups(/^(?:(?<lower>)(?:true|false)|(?<title>)(?:True|False)|(?<upper>)(?:TRUE|FALSE))$/),
  (value) => (absenceOf(value) ?? "mark") === "mark" ? undefined : value,
  byGroups(/^\d{4}-\d\d-\d\d(?<divider>[T ])\d\d:\d\d[\d:.]*(?<zone>Z|\+00:?0?0?)?$/),
  byGroups(/^-?\d+(?<mark>[.,])\d+$/),
  byGroups(/^(?:\d{16,}|\d\.\d+(?<exponent>e)\+(?:1[5-9]|2\d))$/i),
];

/** A column's values in the first rows of one split. */
interface Sample {
  split: string;
  file: string;
  values: string[];
}

/** By spelling, a value of this kind that has it. */
function spellingsOf({ values }: Sample, kind: Spelling): Map<string | undefined, string> {
  const spellings = new Map(values.map((value) => [kind(value), value]));
  spellings.delete(undefined);
  return spellings;
}

/** A value of each, where the two share a kind of value and no spelling of it. */
function respelled(a: Sample, b: Sample): [string, string] | undefined {
  for (const kind of KINDS) {
    const [ofA, ofB] = [a, b].map((sample) => spellingsOf(sample, kind));
    if (ofA.size && ofB.size && new Set(ofA.keys()).isDisjointFrom(ofB)) {
      return [[...ofA.values()][0], [...ofB.values()][0]];
    }
  }
  return undefined;
}

/** A value of each, where all of `a` are padded to one width, and `b` has a shorter one and no leading zero. */
function unpadded(a: Sample, b: Sample): [string, string] | undefined {
  const isPadded = (value: string): boolean => /^0\d+$/.test(value);
  const padded = a.values.find(isPadded);
  if (
    !padded || b.values.some(isPadded) || a.values.some(({ length }) => length && length !== padded.length)
  ) return undefined;
  const shorter = b.values.find((value) => /^\d+$/.test(value) && value.length < padded.length);
  return shorter === undefined ? undefined : [padded, shorter];
}

function numbersRows({ values }: Sample): boolean {
  return values.length >= 10 && /^[01]$/.test(values[0]) &&
    values.every((value, i) => value === String(Number(values[0]) + i));
}

function namesSplit({ split, values }: Sample): boolean {
  return values.every((value) => value === split);
}

/** Why rows of the two may differ in this column, though they are the same. */
function doubtOf(a: Sample, b: Sample): string | undefined {
  if (numbersRows(a) && numbersRows(b)) return "numbers the rows of each file anew";
  if (namesSplit(a) && namesSplit(b)) return "holds the name of the split";
  const pair = respelled(a, b) ?? unpadded(a, b) ?? unpadded(b, a)?.toReversed();
  return pair && `is spelled like ${quoted(pair[0])} in ${a.file} and like ${quoted(pair[1])} in ${b.file}`;
}

type Compared = Pick<RowComparison, "columnsOf">;

export class ColumnStyles {
  readonly #comparison: Compared;
  readonly #subject: "rows" | "keys";
  readonly #splitNames: string[];
  /** For each compared column: how the first file names it, and its sample in each split that has rows. */
  readonly #columns: { name: string; samples: Sample[] }[] = [];
  #lastSplit = -1;

  constructor(comparison: Compared, splitNames: string[], subject: "rows" | "keys") {
    this.#subject = subject;
    this.#comparison = comparison;
    this.#splitNames = splitNames;
  }

  #valuesOf({ block, file }: AuditedBlock, column: Column): string[] {
    const reader = new KeyReader([column], file.schema);
    try {
      reader.read(block);
    } catch (error) {
      // A row may lack a column that no check needs.
      if (error instanceof DataError) return [];
      throw error;
    }
    return Array.from({ length: Math.min(block.rows, ROWS_SAMPLED) }, (_, row) => reader.text(block, row));
  }

  see(audited: AuditedBlock): void {
    const { file } = audited;
    if (file.split === this.#lastSplit || !audited.block.rows) return;
    this.#lastSplit = file.split;
    this.#comparison.columnsOf(file).slice(0, COLUMNS_SAMPLED).forEach((column, position) => {
      const values = this.#valuesOf(audited, column);
      this.#columns[position] ??= { name: column.name || String(column.index + 1), samples: [] };
      if (values.length) {
        this.#columns[position].samples.push({
          split: this.#splitNames[file.split],
          file: file.name,
          values,
        });
      }
    });
  }

  warnings(): Omit<Notice, "level">[] {
    return this.#columns.flatMap(({ name, samples: [first, ...others] }) => {
      const doubt = others.map((other) => doubtOf(first, other)).find(Boolean);
      return doubt
        ? [{
          message: `column ${quoted(name)} ${doubt}, which can hide rows and keys that are the same`,
          hint: this.#subject === "keys"
            ? "give it one spelling, or pass --extract for the part that they share"
            : `to compare rows without it, pass ${shellFlag("--ignore", name)}`,
        }]
        : [];
    }).slice(0, MOST_WARNINGS);
  }
}
