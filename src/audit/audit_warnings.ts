// What an audit finds that may be a leak, but that only the user can judge.
import type { AuditedFile } from "../finding/audited_files.ts";
import { HEADER_HINT } from "../finding/row_comparison.ts";
import type { AuditWarning } from "../finding/warnings.ts";

export type { AuditWarning };

/** A splitter that takes the first row for a header copies it into every split. */
export function headerWarnings(files: AuditedFile[]): AuditWarning[] {
  const doubted = files.find(({ dataset }) => dataset.schema.headerIsDoubtful);
  if (!doubted) return [];
  return [{
    message: `the first line of ${doubted.name} may be a row, and then every split has it`,
    hint: HEADER_HINT,
  }];
}

/** A split without rows leaks nothing, and is seldom what was meant. One part of a corpus may well have none. */
export function emptySplitWarnings(names: string[], rows: number[], files: AuditedFile[]): AuditWarning[] {
  const isEmpty = (split: number): boolean =>
    !rows[split] && !files.some((file) => file.split === split && file.part);
  return names.filter((_, split) => isEmpty(split)).map((name) => ({ message: `${name} is empty` }));
}
