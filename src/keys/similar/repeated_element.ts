// Chats that share a long system prompt are all near-duplicates, whatever was said in them. This notices such an
// element in a sample of the rows, and finds a path that leaves it out. It decides no match.
import type { Notice } from "../../context.ts";
import type { Block } from "../../formats/block.ts";
import { shellFlag } from "../../shell.ts";
import { plural, quoted, shorten } from "../../text.ts";
import type { KeyReader } from "../key_reader.ts";
import { wordPairsOf } from "../words.ts";

const ROWS_SAMPLED = 400;
/** So that the sample reaches past the first block, and into the next split. */
const ROWS_OF_A_BLOCK = 50;
const LONGEST_SAMPLED: number = 2 ** 16;
const LEAST_HOLDERS = 3;
/** The members by which chat formats say who speaks. */
const ROLE_FIELDS: string[] = ["role", "from", "speaker", "author", "type"];

/** A string inside a row's list or object. */
interface Leaf {
  /** From the column on, such as "[role=user].content". */
  path: string;
  text: string;
}

function stepTo(element: unknown, position: number): string {
  const members = (element ?? {}) as Record<string, unknown>;
  const field = ROLE_FIELDS.find((field) =>
    typeof members[field] === "string" && /^\w+$/.test(members[field])
  );
  return field ? `[${field}=${members[field]}]` : `[${position}]`;
}

function leavesOf(value: unknown, path: string = ""): Leaf[] {
  if (typeof value === "string") return [{ path, text: value }];
  if (typeof value !== "object" || value === null) return [];
  return Array.isArray(value)
    ? value.flatMap((element, position) => leavesOf(element, path + stepTo(element, position)))
    : Object.entries(value).flatMap(([name, member]) => leavesOf(member, `${path}.${name}`));
}

function similarity(a: Leaf[], b: Leaf[]): number {
  const [ofA, ofB] = [a, b].map((leaves) => wordPairsOf(leaves.map(({ text }) => text).join(" ")));
  const shared = ofA.intersection(ofB).size;
  return shared / (ofA.size + ofB.size - shared || 1);
}

export class RepeatedElementWatch {
  readonly #rows: Leaf[][] = [];
  #column = "";

  see(block: Block, column: KeyReader): void {
    const { nested, bounds: keys } = column.texts(block);
    const rows = Math.min(block.rows, ROWS_OF_A_BLOCK, ROWS_SAMPLED - this.#rows.length);
    this.#column = column.columns[0].name;
    for (let i = 0; i < rows; i++) {
      const row = Math.floor(i * block.rows / rows);
      if (!nested[row] || keys[row + 1] - keys[row] > LONGEST_SAMPLED) continue;
      try {
        this.#rows.push(leavesOf(JSON.parse(column.wholeText(block, row))));
      } catch {
        // Python's NaN is no JSON. The sample can do without that row.
      }
    }
  }

  /** The rows that hold each string, the strings that take most room first. */
  #repeated(): [text: string, holders: Leaf[][]][] {
    const holders = Map.groupBy(
      this.#rows.flatMap((row) => [...new Set(row.map(({ text }) => text))].map((text) => ({ text, row }))),
      ({ text }) => text,
    );
    return Array.from(holders, ([text, list]): [string, Leaf[][]] => [text, list.map(({ row }) => row)])
      .filter(([, rows]) => rows.length >= LEAST_HOLDERS)
      .sort(([a, ofA], [b, ofB]) => b.length * ofB.length - a.length * ofA.length);
  }

  /** A path to the first string of these rows that is a row's own, if possible in a member of the same name. */
  #pathBeside(repeated: Leaf, row: Leaf[], common: Set<string>): string | undefined {
    const own = row.filter(({ text, path }) => text && !common.has(text) && path !== repeated.path);
    const memberOf = ({ path }: Leaf): string => /[^.\]]*$/.exec(path)![0];
    const leaf = own.find((leaf) => memberOf(leaf) === memberOf(repeated)) ?? own[0];
    return leaf && this.#column + leaf.path;
  }

  /** Set if rows match that would not without one string that they share. */
  warning(threshold: number): Omit<Notice, "level"> | undefined {
    const repeated = this.#repeated();
    const common = new Set(repeated.map(([text]) => text));
    for (const [text, rows] of repeated.slice(0, 5)) {
      const without = (row: Leaf[]): Leaf[] => row.filter((leaf) => leaf.text !== text);
      const isDueToIt = (row: Leaf[], other: Leaf[]): boolean =>
        similarity(row, other) >= threshold && similarity(without(row), without(other)) < threshold;
      const matched = rows.slice(1, 50).find((row, i) => isDueToIt(row, rows[i]));
      if (!matched) continue;
      const leaf = matched.find((leaf) => leaf.text === text)!;
      const isChosen = this.#column.includes("[");
      const path = isChosen ? undefined : this.#pathBeside(leaf, matched, common);
      return {
        message: `texts of ${quoted(this.#column)} are alike because of one repeated element: ${
          plural(rows.length, "row")
        } of ${this.#rows.length} sampled hold ${quoted(shorten(text, 40))}${
          isChosen ? "" : ` at ${this.#column}${leaf.path}`
        }`,
        hint: path
          ? `to compare only what differs, pass ${shellFlag("--similar", path)}`
          : "to compare only what differs, choose one element, as messages[-1].content does",
      };
    }
    return undefined;
  }
}
