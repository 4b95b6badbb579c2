// The checks for rows, keys and texts that are equal. They share one sort.
import { fingerprintTexts } from "../keys/text_folding.ts";
import type { AuditedColumns } from "./audited_columns.ts";
import type { RowComparison } from "./row_comparison.ts";
import type { AuditedBlock, LeakCheck, Overlap } from "./leak_check.ts";
import type { OverlapFinder } from "./overlaps.ts";

export function rowCheck(comparison: RowComparison, finder: OverlapFinder): LeakCheck {
  const channel = finder.newChannel();
  return {
    kind: "rows",
    columns: [],
    see({ block, file, firstRow }: AuditedBlock): void {
      if (!comparison.includes(file)) return;
      const { unlessMarker } = file.schema;
      if (unlessMarker) block.readKeys([unlessMarker]);
      comparison.fingerprint(block, file);
      finder.add(block, channel, file.split, firstRow, unlessMarker !== undefined);
    },
    listTo: (listing) => finder.listTo(channel, listing),
    overlaps: () => finder.matches(channel),
    valueAt: ({ block }, row) => block.text(row),
  };
}

export interface KeyCheck extends LeakCheck {
  /** Rows whose key is empty, and so matches nothing. */
  emptyKeys: number;
  /** Keys that would match but for their case or leading zeros. */
  nearMatches(): Promise<Overlap[]>;
}

export function keyCheck(columns: AuditedColumns, loosely: boolean, finder: OverlapFinder): KeyCheck {
  const channel = finder.newChannel();
  return {
    kind: "group",
    columns: columns.names,
    emptyKeys: 0,
    see({ block, file, firstRow }: AuditedBlock): void {
      const { empty } = block.kernel;
      columns.readerFor(file).read(block);
      block.kernel.wasm.fingerprintKeys(block.rows, loosely);
      for (let row = 0; row < block.rows; row++) this.emptyKeys += empty[row];
      finder.add(block, channel, file.split, firstRow, true);
    },
    listTo: (listing) => finder.listTo(channel, listing),
    overlaps: () => finder.matches(channel),
    nearMatches: () => finder.nearMatches(channel),
    valueAt: columns.valueAt,
  };
}

export function textCheck(column: AuditedColumns, finder: OverlapFinder): LeakCheck {
  const channel = finder.newChannel();
  return {
    kind: "text",
    columns: column.names,
    see({ block, file, firstRow }: AuditedBlock): void {
      column.readerFor(file).read(block);
      fingerprintTexts(block);
      finder.add(block, channel, file.split, firstRow, true);
    },
    listTo: (listing) => finder.listTo(channel, listing),
    overlaps: () => finder.matches(channel),
    valueAt: column.valueAt,
  };
}
