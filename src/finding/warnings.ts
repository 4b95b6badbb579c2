// The doubts that finding the splits can leave.
import { isAboutData } from "../sources/find_sources.ts";
import { listSome } from "../text.ts";
import type { Unread } from "./audited_files.ts";

/** It does not fail the audit, but it qualifies a clean verdict. */
export interface AuditWarning {
  message: string;
  hint?: string;
}

export function unreadWarnings(unread: Unread[]): AuditWarning[] {
  const byFolder = Map.groupBy(
    unread.filter(({ name }) => !isAboutData(name)),
    ({ dir }) => dir.replace(/(?<=.)\/+$/, ""),
  );
  return Array.from(byFolder, ([dir, entries]) => ({
    message: `${dir}: did not read ${listSome(entries.map(({ name }) => name))}`,
    hint: "to check more, name the files of every split, as in train=a.csv test=b.csv test=c.csv",
  }));
}
