// Two columns that draw on one pool of values, and pairs of them that recur reversed.
import { formatShare, quoted } from "../text.ts";
import { chanceOfEqual } from "./groups.ts";
import { hints } from "./names.ts";
import type { Finding } from "./suspect.ts";
import { encode, type Field, MISSING, rangeOf, roomOf, spaced, type Table } from "./table.ts";
import { isFreeText } from "./texts.ts";
import { pooledCodes } from "./ties.ts";

/** Columns with fewer values share a scale, such as yes and no, and no things. */
const LEAST_VALUES = 15;

/** All columns are sampled by one hash, so the column with more values has only such as the other would have too. */
function sharedValues(a: Field, b: Field, table: Table): number {
  const [fewer, more] = [a, b].sort((a, b) => a.distinct - b.distinct);
  const [known, drawn] = [fewer, more].map((field) =>
    table.countsOf(field).map(({ row }) => field.values[field.codes[row]])
  );
  const shared = new Set(known).intersection(new Set(drawn)).size;
  return Math.min(1, shared / drawn.length * more.distinct / fewer.distinct);
}

/** Of the rows whose two values differ, the share whose reverse is in the sample too, and what chance would give. */
function reversals(a: Field, b: Field, table: Table): { share: number; chance: number; differing: number } {
  const codeInA = new Map(a.values.map((value, code) => [value, code]));
  const translated = b.values.map((value, code) => codeInA.get(value) ?? a.values.length + code);
  const size = a.values.length + b.values.length;
  const pairs = table.all.filter((row) => a.codes[row] !== MISSING && b.codes[row] !== MISSING)
    .map((row) => [a.codes[row], translated[b.codes[row]]]);
  const differing = pairs.filter(([first, second]) => first !== second);
  const reversedAmong = (pairs: number[][]): number => {
    const known = new Set(pairs.map(([first, second]) => first * size + second));
    return pairs.filter(([first, second]) => first !== second && known.has(second * size + first)).length /
      pairs.length;
  };
  const mixed = differing.map(([first], i) => [first, differing[(i * 7919 + 1) % differing.length][1]]);
  return {
    share: reversedAmong(differing),
    chance: reversedAmong(mixed),
    differing: differing.length / pairs.length,
  };
}

/** Any two columns of counts share values, and so do the numbers of users and of items. */
function areThings(a: Field, b: Field, shared: number, { fields }: Table): boolean {
  if (a.kind !== "integer") return true;
  if (shared < 0.5) return false;
  if ([a, b].every(({ name }) => hints(name, "end"))) return true;
  if (Math.min(a.distinct, b.distinct) < 500) return false;
  const areSparse = [a, b].every((field) => roomOf(field) > 10 * field.distinct);
  const [mostInA, mostInB] = [a, b].map((field) => rangeOf(field)[1]);
  return areSparse || (fields.length <= 3 && Math.abs(mostInA - mostInB) < 0.02 * mostInA);
}

function examine(a: Field, b: Field, table: Table): Finding[] {
  const shared = sharedValues(a, b, table);
  // Sentences are never equal by chance, so one that stands on both sides is enough.
  const areSentences = [a, b].every((field) => isFreeText(field, table));
  if (areSentences ? !shared : shared < 0.1) return [];
  const { share, chance, differing } = reversals(a, b, table);
  if (!(differing > 0.5)) return [];
  const isReversed = share > 0.02 + 3 * chance;
  if (!areThings(a, b, shared, table) && !(isReversed && share > 0.2)) return [];
  const columns = [a.name, b.name];
  const both = columns.map(quoted).join(" and ");
  const link = { link: [columns.join()] };
  const pair = { group: [columns.join()], unordered: true };
  const fields = [a, b];
  // Names and directions are shared by chance, but identifiers are not.
  const areNumbered = fields.every(({ values }) => spaced(values, 40).every((value) => /\d/.test(value)));
  const isStrong = areSentences || areNumbered || isReversed ||
    fields.every(({ name }) => hints(name, "end"));
  const rows = table.rowsOf(a.sampled.cells, b.sampled.cells);
  const members = areSentences ? "texts" : `values of ${both}`;
  const unorderedCodes = (): Int32Array => {
    const [first, second] = pooledCodes(fields);
    return encode(Array.from(first, (code, row) => `:${[code, second[row]].sort()}`)).codes;
  };
  return [{
    kind: "link",
    columns,
    fields,
    isStrong,
    purpose: "for new pairs",
    ties: () => ({ keys: [unorderedCodes()], rows: table.all }),
    split: pair,
    audit: pair,
    evidence: isReversed
      ? `In ${table.isWhole ? "" : "at least "}${
        formatShare(share)
      } of the rows, the pair of ${both} recurs reversed.`
      : `The pairs of ${both} are of one kind of thing, so (a, b) can give away (b, a).`,
    question: "Will the model meet pairs that it has seen in neither order?",
    isUnseen: !isReversed,
  }, {
    kind: "link",
    columns,
    fields,
    isStrong,
    purpose: `for new ${members}`,
    // A random graph has a giant part once it has more edges than nodes.
    ties: () => ({
      keys: pooledCodes(fields),
      rows,
      formsOneCluster: !table.isWhole && table.sample.total > a.distinct + b.distinct,
    }),
    fallback: {
      split: { disjoint: [columns.join()] },
      purpose: `for new ${members}, less the rows that join the splits`,
    },
    split: link,
    audit: link,
    evidence: `${both} draw on one pool of values: ${table.isWhole ? "" : "about "}${
      formatShare(shared)
    } of those in one are in the other too.`,
    question: "Will the model meet values that it has seen in neither column?",
  }];
}

/** What is found of the first two columns that are linked. */
export function findLinks(table: Table, excluded: Field[]): Finding[] {
  const fields = table.fields.filter((field) =>
    ["word", "text", "integer"].includes(field.kind) && !excluded.includes(field) &&
    !field.name.includes(",") &&
    field.distinct >= LEAST_VALUES && chanceOfEqual(field, table.even) < 1 / LEAST_VALUES
  );
  for (const [i, a] of fields.entries()) {
    // The two ends of a pair stand near each other.
    for (const b of fields.slice(i + 1, i + 5)) {
      const found = (a.kind === "integer") === (b.kind === "integer") ? examine(a, b, table) : [];
      if (found.length) return found;
    }
  }
  return [];
}
