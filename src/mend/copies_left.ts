// The doubt of a mend without --with: by their names, some rows that stay are augmented copies of rows that go.
import type { ScanPlan } from "../audit/scan.ts";
import { DataError } from "../errors.ts";
import { type AuditedFile, blocksOf } from "../finding/audited_files.ts";
import type { AuditWarning } from "../finding/warnings.ts";
import { findColumns, hasColumn } from "../formats/columns.ts";
import { withExtractions } from "../keys/derived/extract.ts";
import { Misses } from "../keys/derived/misses.ts";
import { KeyReader } from "../keys/key_reader.ts";
import { commandLine } from "../shell.ts";
import { areExported, SOURCE_PATTERN, sourceKeyOf } from "../suspects/exported_names.ts";
import { plural } from "../text.ts";
import type { Removals } from "./removals.ts";
import { FirstRows, WithColumns } from "./shared_keys.ts";

const NAMED_FOR_FILES = /^(name|file_?name|image|(image|file)_path)$/i;
const NAMES_JUDGED = 40;

async function holdsExportedNames(file: AuditedFile, column: string): Promise<boolean> {
  const reader = new KeyReader(findColumns([column], file.schema, "--with"), file.schema);
  for await (const { block } of blocksOf([file])) {
    const length = Math.min(block.rows, NAMES_JUDGED);
    return areExported(Array.from({ length }, (_, row) => reader.text(block, row)));
  }
  return false;
}

/** The rows that stay, and that have the key of a row which their split loses. */
async function countCopies(files: AuditedFile[], key: string, { rows: gone }: Removals): Promise<number> {
  const columns = new WithColumns([key], false);
  const sources = gone.map(() => new FirstRows());
  for await (const audited of blocksOf(files)) {
    const { split } = audited.file;
    columns.forEach(audited, (row, source) => {
      if (source && gone[split].has(row)) sources[split].add(source, { split, row });
    });
  }
  let count = 0;
  for await (const audited of blocksOf(files)) {
    const { split } = audited.file;
    columns.forEach(audited, (row, source) => {
      if (source && !gone[split].has(row) && sources[split].find(source)) count++;
    });
  }
  return count;
}

async function warningsFor(
  files: AuditedFile[],
  column: string,
  removals: Removals,
): Promise<AuditWarning[]> {
  if (!await holdsExportedNames(files[0], column)) return [];
  const key = sourceKeyOf(column);
  const extract = hasColumn(key, files[0].schema, "--with") ? [] : [`${key}=${column}:${SOURCE_PATTERN}`];
  const withKey = (file: AuditedFile): AuditedFile => ({
    ...file,
    schema: withExtractions(file.schema, extract),
    misses: new Misses(),
  });
  const count = await countCopies(files.map(withKey), key, removals);
  if (!count) return [];
  const flags = commandLine([...extract.flatMap((spec) => ["--extract", spec]), "--with", key]);
  return [{
    message:
      `${plural(count, "row that stays is", "rows that stay are")} named as Roboflow names the augmented ` +
      "copies of a picture that goes",
    hint: `to remove ${count === 1 ? "it" : "them"} too, pass ${flags}`,
  }];
}

export async function copiesLeftWarnings(plan: ScanPlan, removals: Removals): Promise<AuditWarning[]> {
  const files = plan.files.filter(({ split, dataset }) => removals.rows[split].size && !dataset.isEmpty);
  const columns = (files[0]?.schema.names ?? []).filter((name) =>
    NAMED_FOR_FILES.test(name) && files.every(({ schema }) => schema.names.includes(name))
  );
  for (const column of columns) {
    // Nobody named this column, so a row that lacks it must not stop the mend.
    const warnings = await warningsFor(files, column, removals)
      .catch((error) => error instanceof DataError ? [] : Promise.reject(error));
    if (warnings.length) return warnings;
  }
  return [];
}
