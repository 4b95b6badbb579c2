// Identical rows, which every audit looks for.
import { RowComparison } from "../finding/row_comparison.ts";
import { ROW_SLOTS } from "../kernel/kernel.ts";
import { KeyTable } from "../keys/key_table.ts";
import { shorten } from "../text.ts";
import { type CheckDefinition, matchesThrough, type WantedCheck } from "./definition.ts";
import { adderTo } from "./matching/fingerprints.ts";
import type { AuditedBlock, LeakCheck } from "./matching/leak_check.ts";
import {
  type AddRow,
  type ItemMatch,
  type ItemSource,
  type Lookup,
  LookupCheck,
} from "./matching/lookup_check.ts";
import type { OverlapFinder } from "./matching/overlaps.ts";

export interface RowsCheckOptions {
  /** Columns to leave out when rows are compared, such as an id. */
  ignore?: string[];
}

interface WantedRows extends WantedCheck {
  ignore?: string[];
}

function rowCheck(comparison: RowComparison, finder: OverlapFinder): LeakCheck {
  const channel = finder.newChannel();
  const add = adderTo(finder, channel, (file) => {
    const { unlessMarker } = file.schema;
    return {
      of: "rows",
      selection: comparison.selectionOf(file),
      columns: unlessMarker ? [unlessMarker] : [],
    };
  });
  return {
    kind: "rows",
    columns: [],
    see(audited: AuditedBlock): void {
      if (comparison.includes(audited.file)) add(audited);
    },
    listTo: (listing) => finder.listTo(channel, listing),
    overlaps: () => finder.matches(channel),
    valueAt: ({ block }, row) => block.text(row),
  };
}

/** `corpus` is the one split that is not held. Each pair of the others is compared in one direction. */
function rowLookup(comparison: RowComparison, corpus: number): Lookup<ItemMatch> {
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
    startBlock(audited: AuditedBlock): ItemSource[] {
      const { block: { kernel }, file } = audited;
      if (!comparison.includes(file)) return [];
      if (!tables.has(file.split)) {
        tables.set(file.split, { table: new KeyTable(), firstItem: checks.length / 2 });
      }
      const { table, firstItem } = tables.get(file.split)!;
      const keys = fingerprint(audited);
      const add: AddRow = (row) => {
        table.add(keys.subarray(2 * row, 2 * row + 2), 1, ids);
        if (firstItem + ids[0] === checks.length / 2) {
          checks.push(kernel.checks[2 * row], kernel.checks[2 * row + 1]);
        }
        return firstItem + ids[0];
      };
      return [{ add }];
    },
    find(audited: AuditedBlock): ItemMatch[] {
      const { block: { rows, kernel }, file } = audited;
      if (!comparison.includes(file)) return [];
      const keys = fingerprint(audited);
      const found: ItemMatch[] = [];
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

export const ROWS: CheckDefinition<RowsCheckOptions, object, WantedRows> = {
  kind: "rows",
  flags: { ignore: { kind: "columns", help: "leave these columns, such as an id, out when comparing rows" } },
  wanted: ({ ignore }) => [{ kind: "rows", columns: [], ignore }],
  needs: { passes: 1 },
  start([{ ignore = [] }], { options, files, comparison, corpus, splits, finder, isSuspect }): LeakCheck[] {
    if (isSuspect) return [rowCheck(new RowComparison(files, [...options.ignore ?? [], ...ignore]), finder)];
    if (!comparison.isPossible) return [];
    if (corpus === undefined) return [rowCheck(comparison, finder)];
    return [new LookupCheck(rowLookup(comparison, corpus), splits.names.length)];
  },
  wording: { title: () => "identical rows", describe: matchesThrough("distinct row") },
};
