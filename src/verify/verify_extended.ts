// The check that a split which extends an earlier one has moved no row. It needs the files of both, but not the input.
import type { Context } from "../context.ts";
import { splitPath } from "../disk/paths.ts";
import { openEarlier } from "../extend/earlier_splits.ts";
import { type RecognisedRows, Recognition } from "../extend/recognition.ts";
import { type AuditedFile, blocksOf } from "../finding/audited_files.ts";
import { KeyColumns } from "../keys/key_columns.ts";
import { type Manifest, withPathsFrom } from "../manifest/manifest.ts";
import { GROUP } from "../strategies/group.ts";
import { MOST_PROBLEMS } from "../strategies/guarantees/watcher.ts";
import { sizesOf } from "../strategies/setup/options.ts";
import { formatCount, plural } from "../text.ts";

/** Names the rows that are not where their unit is. A new group belongs where its first row is. */
async function movedRows(
  files: AuditedFile[],
  recognition: Recognition,
  { sizes }: RecognisedRows,
  { options }: Manifest,
): Promise<string[]> {
  const { names } = sizesOf(options);
  const hasGroups = GROUP.isAskedFor(options);
  const lotOfUnits = new Int32Array(sizes.length).map((_, unit) => unit <= names.length ? unit : -1);
  const nextUnits = recognition.unitOfRows.reader();
  const problems: string[] = [];
  for await (const { block, file: { split } } of blocksOf(files)) {
    const units = nextUnits(block.rows);
    for (let row = 0; row < block.rows && problems.length < MOST_PROBLEMS; row++) {
      if (lotOfUnits[units[row]] < 0 && hasGroups) lotOfUnits[units[row]] = split;
      const lot = lotOfUnits[units[row]];
      if (lot < 0 || lot === split) continue;
      const fault = lot < names.length ? `belongs in ${names[lot]}` : "belongs to another earlier split";
      problems.push(`${block.locate(row)}: this row is in ${names[split]}, and ${fault}`);
    }
  }
  return problems;
}

function wrongFigures({ extension }: Manifest, earlierRows: number[], found: RecognisedRows): string[] {
  const problems = extension!.splits.flatMap(({ name, kept, gone }, lot) => {
    if (kept + gone !== earlierRows[lot]) {
      const rows = plural(earlierRows[lot] ?? 0, "row");
      return `the earlier ${name} has ${rows}, and had ${formatCount(kept + gone)} when it was extended`;
    }
    // The files can show more, where the row that was paired with an id was left out, and a copy of the id was not.
    if (found.kept[lot] >= kept) return [];
    return `${name} holds ${plural(found.kept[lot], "earlier row")}, and the manifest says ${
      formatCount(kept)
    }`;
  });
  if (extension!.leaked && !found.leaked) {
    problems.push("the manifest says that the earlier splits share groups, and they do not");
  }
  return problems;
}

/** `path` is that of the manifest, and `tables` are those from which the paths in cells start. */
export async function findMoves(
  manifest: Manifest,
  path: string,
  tables: string[],
  context: Context,
): Promise<string[]> {
  const options = withPathsFrom(splitPath(path).dir, manifest.options);
  using stack = new DisposableStack();
  const earlier = await openEarlier(options.extend!, options, manifest, stack, context);
  const { files } = await openEarlier(path, options, manifest, stack, context);
  if (!files.length) return [];
  const today = { files, tables, columns: new KeyColumns(files[0].schema, options), areWritten: true };
  const recognition = stack.use(new Recognition(earlier, today, options, context));
  await recognition.readEarlier();
  for await (const { block, file } of blocksOf(files)) await recognition.add(block, file);
  const found = await recognition.settle();
  const moved = await movedRows(files, recognition, found, manifest);
  return [...moved, ...wrongFigures(manifest, recognition.earlierRows, found)];
}
