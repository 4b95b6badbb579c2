// ARFF, Weka's format: declarations of the columns, a line "@data", and then a row a line. All up to the rows
// is the header, and opens every output.
import { DataError } from "../../../errors.ts";
import { quoted } from "../../../text.ts";
import type { Block } from "../../block.ts";
import { type Dialect, WHITESPACE } from "../../dialect.ts";
import { KEYS_BY_POSITION, schemaByPosition } from "../fields.ts";
import type { KeyAccess, Known, Probe, TextFormat, Top } from "../format.ts";
import type { Sample } from "../sniff/sample.ts";
import { Mode } from "../syntax.ts";

const QUOTED = /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"/g;
const ATTRIBUTE = new RegExp(`^@attribute\\s+(${QUOTED.source}|[^\\s{]+)(.*)`, "is");
const TO_DENSE = "convert the file with Weka's SparseToNonSparse filter";

/** A line that is neither empty nor a comment, without outer spaces, and where the next line starts. */
interface Statement {
  text: string;
  end: number;
}

function* statements(
  sample: Sample,
  start: number,
  { lineEnd }: Dialect,
  most?: number,
): Generator<Statement> {
  for (const line of sample.lines(start, lineEnd)) {
    const text = sample.lineText(line, most).trim();
    if (text && !text.startsWith("%")) yield { text, end: line.end };
  }
}

function recognise({ sample, start, given }: Probe, plain: Dialect): Dialect | undefined {
  const [first = "", second = ""] = statements(sample, start, plain, 200).map(({ text }) => text);
  const isArff = /^@relation\b/i.test(first) && /^@(attribute|data)\b/i.test(second);
  if (!given.format && !isArff) return undefined;
  const fields = { delimiter: ",", quote: "'", escape: "backslash" } as const;
  return { ...plain, ...fields, format: "arff", header: true, emptyRows: "skip" };
}

function unquoted(name: string): string {
  return /^['"]/.test(name) ? name.slice(1, -1).replace(/\\(.)/g, "$1") : name;
}

/** Spellings of one type are made equal, so that the headers of shards can be compared. */
function typeOf(declared: string): string {
  const type = declared.replace(QUOTED, unquoted).replace(/\s+/g, "");
  if (type.startsWith("{")) return type.slice(0, type.lastIndexOf("}") + 1);
  return type.replace(/%.*/, "").toLowerCase().replace(/^(real|integer).*/, "numeric");
}

/** The attributes, and where "@data" ends; undefined if the sample has no such line. */
function readDeclarations(
  lines: Iterable<Statement>,
): { columns: string[]; columnTypes: string[]; rowsStart: number } | undefined {
  const columns: string[] = [];
  const columnTypes: string[] = [];
  /** The attributes of a relational attribute are not columns. */
  let depth = 0;
  for (const { text, end } of lines) {
    if (/^@data\s*(%.*)?$/i.test(text)) return { columns, columnTypes, rowsStart: end };
    if (/^@end\b/i.test(text)) depth--;
    const [, name, type] = ATTRIBUTE.exec(text) ?? [];
    if (name === undefined) continue;
    if (depth === 0) {
      columns.push(unquoted(name));
      columnTypes.push(typeOf(type));
    }
    if (typeOf(type) === "relational") depth++;
  }
  return undefined;
}

/** Weka also takes spaces and tabs for commas. */
function delimiterOf(row: Statement | undefined): string {
  const bare = row?.text.replace(QUOTED, "x") ?? "";
  return /\s/.test(bare) && !/[,{]/.test(bare) ? WHITESPACE : ",";
}

function readTop({ sample, start, name }: Probe, dialect: Dialect, known: Known): Top {
  const declared = readDeclarations(statements(sample, start, dialect));
  if (!declared) {
    const [first] = statements(sample, start, dialect);
    const mayComeLater = !sample.complete && first?.text.startsWith("@");
    if (!first || mayComeLater) {
      return { dialect, start, rowsStart: start, isEmpty: true, columns: [], width: 1 };
    }
    throw new DataError(
      `${name} has no line "@data", which ends the header of an ARFF file`,
      "if this is not ARFF, pass another --format",
    );
  }
  const [firstRow] = statements(sample, declared.rowsStart, dialect);
  const width = declared.columns.length;
  const delimiter = known.dialect?.delimiter ?? (width > 1 ? delimiterOf(firstRow) : ",");
  return { ...declared, dialect: { ...dialect, delimiter }, start, isEmpty: false, width };
}

/** A sparse row, such as {1 a, 7 2.5}, lists only its fields that are not zero. */
function isSparse(block: Block, row: number): boolean {
  return block.text(row).trimStart().startsWith("{");
}

const KEYS: KeyAccess = {
  ...KEYS_BY_POSITION,
  failure(block, row, column): DataError {
    if (!isSparse(block, row)) return KEYS_BY_POSITION.failure(block, row, column);
    const problem = `column ${quoted(column!.name)} cannot be read from a sparse row`;
    return new DataError(`${block.locate(row)}: ${problem}`, TO_DENSE);
  },
  fingerprintRows(block, selection): void {
    const { columns, width } = selection;
    const takesAll = columns.length === width && columns.every((column, i) => column === i);
    for (let row = 0; !takesAll && row < block.rows; row++) {
      if (!isSparse(block, row)) continue;
      throw new DataError(`${block.locate(row)}: a sparse row can only be compared whole`, TO_DENSE);
    }
    KEYS_BY_POSITION.fingerprintRows(block, selection);
  },
};

export const ARFF: TextFormat = {
  name: "arff",
  title: "ARFF",
  extension: "arff",
  rowKind: "table",
  since: 2,
  mode: Mode.arff,
  hasHeader: true,
  emptyRowName: "empty or comment line",
  recognise,
  readTop,
  schema: schemaByPosition,
  keys: KEYS,
  doubts: [],
  describe: ({ delimiter }) => delimiter === WHITESPACE ? ["whitespace-separated"] : [],
};
