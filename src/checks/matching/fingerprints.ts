// The checks for rows, keys and texts that are equal. They share one sort.
import { type Block, collect } from "../../formats/block.ts";
import { type Step, stepOf } from "../../formats/step.ts";
import type { AuditedColumns } from "./audited_columns.ts";
import type { AuditedFile } from "../../finding/audited_files.ts";
import { type Fingerprinted, type Subject, WORKER } from "./fingerprint_worker.ts";
import type { AuditedBlock, LeakCheck, Overlap } from "./leak_check.ts";
import { type OverlapFinder, tagOf } from "./overlaps.ts";
import type { RowComparison } from "../../finding/row_comparison.ts";

/** Returns a function that adds the fingerprints of a block to a channel, by a step that any thread can take. */
function adderTo(
  finder: OverlapFinder,
  channel: number,
  subjectIn: (file: AuditedFile) => Subject,
): (audited: AuditedBlock) => Fingerprinted {
  let current: { file: AuditedFile; step: Step<Block, Fingerprinted> } | undefined;
  return ({ block, file, firstRow }) => {
    if (current?.file !== file) {
      const origin = { tag: tagOf(channel, file.split), firstRow: firstRow - block.firstRow };
      current = { file, step: stepOf(WORKER, { ...subjectIn(file), ...origin }) };
    }
    const fingerprints = collect(block, current.step);
    finder.add(fingerprints);
    return fingerprints;
  };
}

export function rowCheck(comparison: RowComparison, finder: OverlapFinder): LeakCheck {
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

export interface KeyCheck extends LeakCheck {
  /** Rows whose key is empty, and so matches nothing. */
  emptyKeys: number;
  /** Keys that would match but for their case or leading zeros. */
  nearMatches(): Promise<Overlap[]>;
  /** Whether no two rows have the same key. */
  areDistinct(): Promise<boolean>;
}

export function keyCheck(columns: AuditedColumns, loosely: boolean, finder: OverlapFinder): KeyCheck {
  const channel = finder.newChannel();
  const add = adderTo(
    finder,
    channel,
    (file) => ({ of: "keys", loosely, columns: columns.readerFor(file).columns }),
  );
  return {
    kind: "group",
    columns: columns.names,
    emptyKeys: 0,
    see(audited: AuditedBlock): void {
      const found = add(audited);
      columns.readerFor(audited.file).note(audited.block, found);
      this.emptyKeys += found.emptyRows;
    },
    listTo: (listing) => finder.listTo(channel, listing),
    overlaps: () => finder.matches(channel),
    nearMatches: () => finder.nearMatches(channel),
    areDistinct: () => finder.areDistinct(channel),
    valueAt: columns.valueAt,
  };
}

export function textCheck(column: AuditedColumns, finder: OverlapFinder): LeakCheck {
  const channel = finder.newChannel();
  const add = adderTo(finder, channel, (file) => ({ of: "texts", columns: column.readerFor(file).columns }));
  return {
    kind: "text",
    columns: column.names,
    see: (audited) => column.readerFor(audited.file).note(audited.block, add(audited)),
    listTo: (listing) => finder.listTo(channel, listing),
    overlaps: () => finder.matches(channel),
    valueAt: column.valueAt,
  };
}
