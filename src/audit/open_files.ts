// Opens the files under audit, each on its own, since they may differ in dialect and columns.
import type { Context } from "../context.ts";
import { statOf } from "../disk/files.ts";
import { join } from "../disk/paths.ts";
import type { DatasetOptions } from "../formats/dataset.ts";
import { openDataset } from "../formats/list.ts";
import type { Part, PartOfMany } from "../formats/parts.ts";
import { Misses } from "../keys/derived/misses.ts";
import { findSources, type Input } from "../sources/find_sources.ts";
import { runningSums } from "../text.ts";
import type { AuditedFile, NamedInputs, Unread } from "./audited_files.ts";

/** `corpus` is a split that is read only once, and the only one that a `part` divides. */
export type AuditReading = DatasetOptions & { corpus?: number };

/** For each of a corpus's files, the part and where that file lies among them. */
function partsOf(inputs: Input[], part: Part): PartOfMany[] {
  const sizes = inputs.map((input) => typeof input === "string" && statOf(input)?.size || 0);
  const ends = runningSums(sizes);
  return sizes.map((size, i) => ({ ...part, among: { before: ends[i] - size, total: ends.at(-1)! } }));
}

/** Also returns what the folders among the inputs hold and is not read. */
export async function openAuditedFiles(
  splits: NamedInputs[],
  reading: AuditReading,
  stack: DisposableStack,
  context: Context,
): Promise<{ files: AuditedFile[]; unread: Unread[] }> {
  const files: AuditedFile[] = [];
  const unread: Unread[] = [];
  const passOver = (dir: string, names: string[]): void =>
    names.forEach((name) => unread.push({ dir, name }));
  for (const [split, { inputs, root: given }] of splits.entries()) {
    const expanded: Input[] = [];
    for (const input of inputs) {
      if (typeof input === "string") {
        const sources = await findSources([input], false, context, passOver);
        for (const { path } of sources) expanded.push(path ?? "-");
      } else expanded.push(input);
    }
    const folders = inputs.filter((input) =>
      typeof input === "string" && input !== "-" && statOf(input)?.isDirectory
    ) as string[];
    const isCorpus = split === reading.corpus;
    const parts = isCorpus && reading.part ? partsOf(expanded, reading.part) : [];
    for (const [i, input] of expanded.entries()) {
      const root = given ??
        folders.find((folder) => typeof input === "string" && input.startsWith(join(folder, "")));
      const dataset = stack.use(
        await openDataset([input], { ...reading, repeats: !isCorpus, part: parts[i], root }, context),
      );
      dataset.release();
      files.push({
        split,
        name: dataset.sources[0].name,
        dataset,
        schema: dataset.schema,
        misses: new Misses(),
      });
    }
  }
  return { files, unread };
}
