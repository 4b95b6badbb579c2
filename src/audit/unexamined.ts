// What an audit saw and could not look into. Each is a warning that says what to pass, and so qualifies the verdict.
//
// A doubt about a column is withdrawn by any check of the kinds in its `settledBy` that names the column, whether a
// flag, a manifest or a suspect asked for that check. To add a doubt, return it from `doubtAbout`.
import type { WantedCheck } from "../checks/definition.ts";
import type { LeakKind } from "../checks/matching/leak_check.ts";
import type { AuditWarning } from "../finding/warnings.ts";
import { looseName } from "../formats/columns.ts";
import { type Kind, TEXT } from "../keys/similar/kinds.ts";
import { shellFlag } from "../shell.ts";
import type { Field, Table } from "../suspects/table.ts";
import { isOneLongWord } from "../suspects/texts.ts";
import { listSome, plural, quoted } from "../text.ts";

const MOST_DOUBTS = 5;

export interface Doubt extends AuditWarning {
  columns: string[];
  settledBy: LeakKind[];
}

function doubtAbout(field: Field, kind: Kind, table: Table): Doubt | undefined {
  const { name } = field;
  const doubt = (what: string, hint: string, ...settledBy: LeakKind[]): Doubt => ({
    message: `column ${quoted(name)} ${what}`,
    hint: `${hint}; if it cannot leak, pass ${shellFlag("--accept", name)}`,
    columns: [name],
    settledBy,
  });
  if (kind.name === "sequence") {
    return doubt(
      "holds sequences, whose near copies were not looked for",
      `pass ${shellFlag("--similar", name)}`,
      "similar",
    );
  }
  if (kind !== TEXT || !isOneLongWord(field, table)) return undefined;
  const hint = `${
    shellFlag("--group", name)
  } finds equal values, and near ones need a column of clusters from another tool`;
  return doubt(
    "holds one long word in each row, in which near copies cannot be found",
    hint,
    "group",
    "link",
  );
}

/** The columns that hold or name files are compared, or warned of, when their kinds are settled. */
export function columnDoubts(kinds: Map<string, Kind>, table: Table): Doubt[] {
  if (table.sample.contentColumn) return [];
  return table.fields.flatMap((field) => doubtAbout(field, kinds.get(field.name) ?? TEXT, table) ?? []);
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
