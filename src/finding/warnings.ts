// The doubts that finding the splits can leave.
import { isAboutData } from "../sources/find_sources.ts";
import { listSome } from "../text.ts";
import type { UnreadEntry } from "./audited_files.ts";
import { isForeign } from "./file_names.ts";

/** A reason to doubt a clean verdict. A warning does not fail the audit. */
export interface AuditWarning {
  message: string;
  hint?: string;
}

function warningsByFolder(unread: UnreadEntry[], reason: string, hint: string): AuditWarning[] {
  const byFolder = Map.groupBy(unread, ({ dir }) => dir.replace(/(?<=.)\/+$/, ""));
  return Array.from(byFolder, ([dir, entries]) => ({
    message: `${dir}: did not read ${listSome(entries.map(({ name }) => name))}${reason}`,
    hint,
  }));
}

export function unreadWarnings(unread: UnreadEntry[]): AuditWarning[] {
  const { readable = [], foreign = [] } = Object.groupBy(
    unread.filter(({ name }) => !isAboutData(name)),
    ({ name }) => isForeign(name) ? "foreign" : "readable",
  );
  return [
    ...warningsByFolder(
      readable,
      "",
      "to check more, name the files of every split, as in train=a.csv test=b.csv test=c.csv",
    ),
    ...warningsByFolder(
      foreign,
      ", as ttv does not read that format",
      "to check rows that are only there, export them as CSV or Parquet",
    ),
  ];
}
