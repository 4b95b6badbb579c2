// What a `LookupCheck` can look for: held-out texts inside others, and identical rows beside them.
import type { Context } from "../context.ts";
import type { Containment } from "../keys/contains/match_worker.ts";
import type { Rule } from "../keys/contains/rule.ts";
import type { ItemSearch } from "../keys/contains/item_search.ts";
import { KeyTable } from "../keys/key_table.ts";
import { ROW_SLOTS } from "../kernel/kernel.ts";
import { shorten } from "../text.ts";
import type { AuditedColumns } from "./matching/audited_columns.ts";
import type { Place } from "./matching/place.ts";
import type { AuditedBlock } from "./matching/leak_check.ts";
import type { AddRow, Found, Lookup } from "./matching/lookup_check.ts";
import type { RowComparison } from "../finding/row_comparison.ts";

/** The characters that an example shows of a passage, and on each side of it. */
const PASSAGE = 1000;
const AROUND = 120;

function excerpt(
  { text, from, to }: { text: string; from: number; to: number },
): Pick<Place, "value" | "marked"> {
  const start = Math.max(from - AROUND, 0);
  const stop = Math.min(to, from + PASSAGE);
  const end = stop < to ? stop : Math.min(to + AROUND, text.length);
  const before = (start ? "…" : "") + text.slice(start, from);
  const value = before + text.slice(from, end) + (end < text.length ? "…" : "");
  return { value: value.toWellFormed(), marked: [before.length, before.length + stop - from] };
}

export function textLookup(
  column: AuditedColumns,
  rule: Rule,
  looksIn: Lookup<Found>["looksIn"],
  context: Context,
): Lookup<Containment & Found> {
  let search: ItemSearch;
  /** The search and its kernel are loaded only by a run that needs them. */
  const start = async (): Promise<void> => {
    search ??= new (await import("../keys/contains/item_search.ts")).ItemSearch(rule, context);
  };
  let benchmark = -1;
  let finish: () => Promise<Containment[]>;
  return {
    kind: "contains",
    columns: column.names,
    looksIn,
    async startBlock({ block, file }: AuditedBlock): Promise<AddRow> {
      await start();
      if (file.split !== benchmark) search.startBenchmark();
      benchmark = file.split;
      column.readerFor(file).read(block);
      return (row) => search.addItem(block, row);
    },
    async close(): Promise<void> {
      await start();
      await search.close();
    },
    startFinding({ block, file }: AuditedBlock): void {
      finish = search.start(block, column.readerFor(file));
    },
    async find(): Promise<(Containment & Found)[]> {
      const found = await finish();
      return rule.coverage ? found.map((match) => ({ ...match, similarity: match.covered })) : found;
    },
    show: ({ block, file }, match) => excerpt(search.locate(block, match.row, column.readerFor(file), match)),
    valueAt({ block, file }: AuditedBlock, row: number): string {
      const reader = column.readerFor(file);
      reader.read(block);
      return search.textAt(block, row, reader);
    },
    [Symbol.dispose]: () => search?.[Symbol.dispose](),
  };
}

/** `corpus` is the one split that is not held. Each pair of the others is compared in one direction. */
export function rowLookup(comparison: RowComparison, corpus: number): Lookup<Found> {
  const tables = new Map<number, { table: KeyTable; firstItem: number }>();
  /** By item: the second half of its fingerprint. */
  const checks: number[] = [];
  const ids = new Int32Array(ROW_SLOTS);
  /** The first half of a fingerprint may be equal for rows that only nearly are, so both halves make the key. */
  const fingerprint = ({ block, file }: AuditedBlock): Int32Array => {
    const { words, checks } = block.kernel;
    block.fingerprintRows(comparison.selectionOf(file));
    for (let at = 0; at < 2 * block.rows; at += 2) {
      words[at] ^= checks[at + 1];
      words[at + 1] += checks[at];
    }
    return words;
  };
  return {
    kind: "rows",
    columns: [],
    looksIn: (split, other) => other !== corpus && (split === corpus || split < other),
    startBlock(audited: AuditedBlock): AddRow {
      const { block: { kernel }, file } = audited;
      if (!comparison.includes(file)) return () => -1;
      if (!tables.has(file.split)) {
        tables.set(file.split, { table: new KeyTable(), firstItem: checks.length / 2 });
      }
      const { table, firstItem } = tables.get(file.split)!;
      const keys = fingerprint(audited);
      return (row) => {
        table.add(keys.subarray(2 * row, 2 * row + 2), 1, ids);
        if (firstItem + ids[0] === checks.length / 2) {
          checks.push(kernel.checks[2 * row], kernel.checks[2 * row + 1]);
        }
        return firstItem + ids[0];
      };
    },
    find(audited: AuditedBlock): Found[] {
      const { block: { rows, kernel }, file } = audited;
      if (!comparison.includes(file)) return [];
      const keys = fingerprint(audited);
      const found: Found[] = [];
      for (const [split, { table, firstItem }] of tables) {
        if (!this.looksIn(file.split, split)) continue;
        table.find(keys, rows, ids, -1);
        for (let row = 0; row < rows; row++) {
          const item = firstItem + ids[row];
          if (ids[row] < 0 || checks[2 * item] !== kernel.checks[2 * row]) continue;
          if (checks[2 * item + 1] === kernel.checks[2 * row + 1]) found.push({ row, item });
        }
      }
      return found.sort((a, b) => a.row - b.row);
    },
    show: ({ block }, { row }) => ({ value: shorten(block.text(row), 200) }),
    valueAt: ({ block }, row) => block.text(row),
  };
}
