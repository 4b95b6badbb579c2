// What suspects and columns are called, the same in the terminal and on the page.
import type { Inspection } from "../run/inspect.ts";
import type { ColumnProfile } from "../suspects/inspector.ts";
import type { Label } from "../suspects/search.ts";
import { commandLine, type Suspect } from "../suspects/suspect.ts";
import { formatCount, plural, quoted } from "../text.ts";

export const LOOKED_FOR = "groups, links, times, and copies of rows and texts";

export function inspectionVerdict({ suspects }: Inspection): string {
  return suspects.length ? `${plural(suspects.length, "suspect")} found` : `No suspect among ${LOOKED_FOR}`;
}

export function suspectTitle({ kind, columns }: Pick<Suspect, "kind" | "columns">): string {
  if (!columns.length) return kind === "time" ? "time (the order of the file)" : kind;
  return `${kind} (${columns.join(", ")})`;
}

/** What to pass, by the answer to its question. */
export function remediesOf({ flags, otherwise, obstacle }: Suspect): [condition: string, flags: string][] {
  const remedies: [string, string][] = [[
    obstacle ? `If so, mend the data (${obstacle}), then:` : "If so:",
    commandLine(flags),
  ]];
  if (otherwise) remedies.push(["To predict for known ones:", commandLine(otherwise)]);
  return remedies;
}

/** Its name, kind, distinct values and empty cells. */
export function profileCells({ name, kind, distinct, empty, isExact }: ColumnProfile): string[] {
  if (!kind) return [name, "not in every row", "", ""];
  const show = (count: number): string => `${isExact || !count ? "" : "~"}${formatCount(count)}`;
  return [name, kind === "missing" ? "empty" : kind, show(distinct!), show(empty!)];
}

export function describeLabel({ columns, isGuessed }: Label): string {
  const names = columns.map(quoted).join(", ");
  return isGuessed ? `The label is taken to be ${names}; --label names another.` : `The label is ${names}.`;
}
