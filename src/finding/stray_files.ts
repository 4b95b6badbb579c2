// Of the files that lie beside the splits and were not read, those that could hold more of their rows. A licence or a
// list of categories is no reason to doubt a verdict.
import type { Context } from "../context.ts";
import { entryAt, statOf } from "../disk/files.ts";
import { join } from "../disk/paths.ts";
import { TtvError } from "../errors.ts";
import { looseName, type Schema } from "../formats/columns.ts";
import type { Dataset } from "../formats/dataset.ts";
import { isTable } from "../formats/dialect.ts";
import { openDataset } from "../formats/list.ts";
import { entriesOf } from "../keys/cells/folders_beside.ts";
import { isClutter, isDescription, isMedia } from "../sources/media.ts";
import type { AuditedFile, UnreadEntry } from "./audited_files.ts";
import { isNoData } from "./file_names.ts";

const LIST =
  /(^|[^a-z])(categories|classes|labels?|intents|tags|tagset|mapping|vocab(ulary)?|ontology|schema|stats|config|infos?)\.\w+$/i;
const MOST_OPENED = 30;
/** A list or a note is no longer than this. */
const SMALL: number = 2 ** 20;

function sharesColumns({ names }: Schema, { comparableColumns: wanted }: Schema): boolean {
  const own = new Set(names.map(looseName));
  return wanted.filter((name) => own.has(looseName(name))).length * 2 > wanted.length;
}

/** Whether a file has the columns of an audited one; undefined if that cannot be told. */
function isLike(stray: Dataset, audited: Dataset): boolean | undefined {
  const isNamed = ({ dialect, schema }: Dataset): boolean =>
    schema.names.length > 0 && dialect.format !== "paragraphs";
  if (audited.aligned) return undefined;
  if (isNamed(stray) && isNamed(audited)) return sharesColumns(stray.schema, audited.schema) || undefined;
  const areTables = isTable(stray.dialect) && isTable(audited.dialect);
  return areTables && stray.schema.width !== audited.schema.width ? false : undefined;
}

async function mayHoldRows({ dir, name }: UnreadEntry, audited: Dataset, context: Context): Promise<boolean> {
  const path = join(dir, name);
  const info = statOf(path);
  if (!info?.isFile) return true;
  const isSmall = info.size <= SMALL;
  // Settings and lists are written as JSON whatever the rows are.
  const isNote = isSmall && (LIST.test(name) || (name.endsWith(".json") && !audited.schema.isByPath));
  try {
    using stray = await openDataset([path], { isProbe: true }, context);
    return !stray.isEmpty && (isLike(stray, audited) ?? !isNote);
  } catch (error) {
    if (error instanceof TtvError) return !isNote;
    throw error;
  }
}

function holdsOnlyMedia(dir: string): boolean {
  const { files, folders } = entriesOf(dir);
  const others = files.filter((name) => !isMedia(name) && !isClutter(name) && !isDescription(name));
  return !others.length && files.length + folders.length > 0 &&
    folders.slice(0, MOST_OPENED).every((name) =>
      !entryAt(join(dir, name))?.isSymlink && holdsOnlyMedia(join(dir, name))
    );
}

/** Whether it is a folder of images, audio or video, or of their labels. Beside a table that names them, it has no rows. */
export function holdsNamedFiles({ dir, name }: UnreadEntry): boolean {
  const path = join(dir, name);
  return Boolean(statOf(path)?.isDirectory) && (/^labels\/?$/.test(name) || holdsOnlyMedia(path));
}

export async function doubtfulStrays(
  strays: UnreadEntry[],
  files: AuditedFile[],
  context: Context,
): Promise<UnreadEntry[]> {
  const { dataset } = files.find((file) => !file.dataset.isEmpty) ?? files[0];
  const doubtful: UnreadEntry[] = [];
  for (const [i, stray] of strays.filter(({ name }) => !isNoData(name)).entries()) {
    if (i >= MOST_OPENED || await mayHoldRows(stray, dataset, context)) doubtful.push(stray);
    else {context.notify(
        "detail",
        `${join(stray.dir, stray.name)} is not like the splits, and was passed over`,
      );}
  }
  return doubtful;
}
