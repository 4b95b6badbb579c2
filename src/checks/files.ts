// Identical files in a column of pictures or other files, which every audit of such a table looks for.
import { FILE, parseKind, PICTURE } from "../keys/similar/kinds.ts";
import { shellFlag } from "../shell.ts";
import { quoted } from "../text.ts";
import type { CheckDefinition, CheckSetup } from "./definition.ts";
import { eachColumn } from "./matching/audited_columns.ts";
import { KindedColumn } from "./matching/kinded_column.ts";
import type { LeakCheck } from "./matching/leak_check.ts";
import { searchCheck, type SimilarCheckOptions, type SimilarFacts } from "./similar.ts";

function filesCheck(column: KindedColumn, setup: CheckSetup<SimilarCheckOptions>): LeakCheck<SimilarFacts> {
  const [name] = column.names;
  const note = {
    message: `the pictures in ${quoted(name)} were compared by their bytes alone`,
    hint: `${shellFlag("--similar", name)} also finds resized and recompressed copies`,
  };
  return {
    ...searchCheck(column, FILE, undefined, setup),
    kind: "files",
    facts: () => ({ holds: column.kind.name }),
    notes: () => column.kind === PICTURE ? [note] : [],
  };
}

/** It has no flag of its own: the kinds of the columns ask for it, be they named or recognised. */
export const FILES: CheckDefinition<SimilarCheckOptions, SimilarFacts> = {
  kind: "files",
  flags: {} as CheckDefinition<SimilarCheckOptions>["flags"],
  wanted: ({ kind = [] }) =>
    kind.map(parseKind).filter(({ kind }) => kind.readsFiles)
      .map(({ column }) => ({ kind: "files", columns: [column] })),
  needs: { passes: 2, memory: "share" },
  start(wanted, setup): LeakCheck<SimilarFacts>[] {
    const { first, options: { kind, files } } = setup;
    return eachColumn("--kind", wanted, first)
      .map((column) => filesCheck(new KindedColumn(column, first, kind, files), setup));
  },
  wording: {
    title: ({ columns, holds }) => `identical ${holds}s (${columns.join(", ")})`,
    describe: ({ subject, isOne, rest }) => `${subject} ${isOne ? "has" : "have"} the same file as ${rest}`,
    closeness: () => "the same bytes",
  },
};
