// --text: texts that are the same but for case, spacing and punctuation.
import { type CheckDefinition, matchesThrough } from "./definition.ts";
import { type AuditedColumns, eachColumn } from "./matching/audited_columns.ts";
import { adderTo } from "./matching/fingerprints.ts";
import type { LeakCheck } from "./matching/leak_check.ts";
import type { OverlapFinder } from "./matching/overlaps.ts";

export interface TextCheckOptions {
  /** Look for texts that are the same but for case, spacing and punctuation. Each column is a check of its own. */
  text?: string | string[];
}

function textCheck(column: AuditedColumns, finder: OverlapFinder): LeakCheck {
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

export const TEXT: CheckDefinition<TextCheckOptions> = {
  kind: "text",
  flags: {
    text: {
      kind: "columns",
      value: "col",
      help: "find texts that differ only in case, spacing and punctuation",
    },
  },
  wanted: ({ text = [] }) => text.map((list) => ({ kind: "text", columns: [list] })),
  needs: { passes: 2 },
  start: (wanted, { first, finder }) =>
    eachColumn("--text", wanted, first).map((column) => textCheck(column, finder)),
  wording: { title: ({ columns }) => `same texts (${columns.join(", ")})`, describe: matchesThrough("text") },
};
