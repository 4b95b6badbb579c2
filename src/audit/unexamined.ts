// What an audit saw and could not look into. Each is a warning that says what to pass, and so qualifies the verdict.
//
// A doubt about a column is withdrawn by any check of the kinds in its `settledBy` that names the column, whether a
// flag, a manifest or a suspect asked for that check. To add a doubt, return it from `doubtAbout`.
import type { WantedCheck } from "../checks/definition.ts";
import type { LeakKind } from "../checks/matching/leak_check.ts";
import type { AuditWarning } from "../finding/warnings.ts";
import { looseName } from "../formats/columns.ts";
import type { Recognition } from "../keys/cells/recognise.ts";
import { shellFlag } from "../shell.ts";
import type { Table } from "../suspects/table.ts";
import { isOneLongWord } from "../suspects/texts.ts";
import { listSome, plural, quoted } from "../text.ts";

const MOST_DOUBTS = 5;

export interface Doubt extends AuditWarning {
  columns: string[];
  settledBy: LeakKind[];
}

function doubtAbout(name: string, { kind, files, listsFiles }: Recognition, table: Table): Doubt | undefined {
  const doubt = (what: string, hint: string, ...settledBy: LeakKind[]): Doubt => ({
    message: `column ${quoted(name)} ${what}`,
    hint: `${hint}; if it cannot leak, pass ${shellFlag("--accept", name)}`,
    columns: [name],
    settledBy,
  });
  const similar = shellFlag("--similar", name);
  const group = shellFlag("--group", name);
  if (files === "missing") {
    return doubt(
      "names files that were not found, so their contents were not compared",
      `pass ${similar} --files DIR`,
      "similar",
    );
  }
  if (files === "found") {
    return doubt("names files, whose contents were not compared", `pass ${similar}`, "similar");
  }
  if (kind === "picture") {
    return doubt("holds pictures, which were not compared as such", `pass ${similar}`, "similar");
  }
  if (kind === "file") {
    return doubt("holds files, which were not compared by themselves", `pass ${group}`, "group", "similar");
  }
  if (kind === "sequence") {
    return doubt("holds sequences, whose near copies were not looked for", `pass ${similar}`, "similar");
  }
  if (listsFiles) {
    return doubt(
      "holds lists of files, which were not compared one by one",
      "give each file a row of its own",
    );
  }
  const field = table.fields.find((field) => field.name === name);
  if (kind !== "text" || !field || !isOneLongWord(field, table)) return undefined;
  const hint =
    `${group} finds equal values, and a column of clusters from a tool that knows them finds near ones`;
  return doubt(
    "holds one long word in each row, in which near copies cannot be found",
    hint,
    "group",
    "link",
  );
}

/** `kinds` has what the first cells of each sampled column hold. The files of a folder are compared anyway. */
export function columnDoubts(kinds: Map<string, Recognition>, table: Table): Doubt[] {
  if (table.sample.contentColumn) return [];
  return [...kinds].flatMap(([name, recognition]) => doubtAbout(name, recognition, table) ?? []);
}

/** For columns that every file has: some rows lack them, or the table is too wide. */
export function unsearchedDoubts(columns: string[], table: Table): Doubt[] {
  if (!columns.length) return [];
  const isWide = columns.some((name) => !table.sample.columns.some((column) => column.name === name));
  const cause = isWide ? "the table is too wide" : "not every row has a value there";
  return [{
    message: `${
      plural(columns.length, "column was", "columns were")
    } not searched for suspects, as ${cause}: ${listSome(columns.map(quoted), 5)}`,
    hint: isWide
      ? "if one of them names groups or holds texts, pass it to --group or --text"
      : `if nothing there can leak, pass ${shellFlag("--accept", columns.join())}`,
    columns,
    settledBy: ["group", "link", "text", "similar", "time"],
  }];
}

/** The warnings for the doubts that neither a check nor --accept has settled. */
export function unsettled(doubts: Doubt[], checks: WantedCheck[], accepted: string[]): AuditWarning[] {
  const isOpen = ({ columns, settledBy }: Doubt): boolean => {
    const checked = checks.filter(({ kind }) => settledBy.includes(kind))
      .flatMap(({ columns }) => [...columns, ...columns.join().split(",")]);
    const settled = [...checked, ...accepted].map(looseName);
    return columns.some((name) => !settled.includes(looseName(name)));
  };
  return doubts.filter(isOpen).slice(0, MOST_DOUBTS).map(({ message, hint }) => ({ message, hint }));
}
