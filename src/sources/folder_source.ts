// A folder whose files are samples, which are listed and copied rather than read as a stream of rows.
import { attempt, ioError } from "../disk/files.ts";
import { byCodePoints, join } from "../disk/paths.ts";
import { DataError } from "../errors.ts";
import { isCocoFile } from "./coco_signs.ts";
import { isClutter, isDescription, isMedia } from "./media.ts";
import type { Source } from "./source.ts";

/** How many folders are looked into for an image, audio or video. */
const FOLDERS_SEARCHED = 10_000;

/** Through links, which may be broken or go in a circle. */
function targetOf(path: string): Deno.FileInfo | undefined {
  try {
    return Deno.statSync(path);
  } catch {
    return undefined;
  }
}

/** The names in a folder that are not hidden; nothing as soon as one is that of an image, audio or video. */
async function listUnlessMedia(dir: string): Promise<{ files: string[]; folders: string[] } | undefined> {
  const files: string[] = [];
  const folders: string[] = [];
  for await (const { name, isFile } of Deno.readDir(dir)) {
    if (name.startsWith(".")) continue;
    const target = isFile ? undefined : targetOf(join(dir, name));
    if (target?.isDirectory) folders.push(name);
    else if (isMedia(name)) return undefined;
    else if (isFile || target) files.push(name);
  }
  // Sorting keeps the answer from depending on the order in which a disk lists.
  return { files, folders: folders.sort(byCodePoints) };
}

/** Whether images, audio or video come before any Parquet file, as the folders are searched from the top down. */
async function leadToMedia(folders: string[]): Promise<boolean> {
  const seen = new Set<string>();
  for (const dir of folders) {
    const real = attempt(`read ${dir}`, () => Deno.realPathSync(dir));
    if (seen.has(real)) continue;
    seen.add(real);
    // Whatever reads the folder next says why it cannot.
    const listing = await listUnlessMedia(dir).catch(() => ({ files: [], folders: [] }));
    if (!listing) return true;
    if (listing.files.some((name) => name.endsWith(".parquet") && name !== "metadata.parquet")) return false;
    folders.push(
      ...listing.folders.slice(0, FOLDERS_SEARCHED - folders.length).map((name) => join(dir, name)),
    );
  }
  return false;
}

/**
 * Whether a folder is one of images, audio or video. Where those are only in its subfolders, files at its top are
 * taken for the rows, unless they go with samples or the layout is YOLO's.
 */
export async function holdsSamples(dir: string, isAboutData: (name: string) => boolean): Promise<boolean> {
  const top = await listUnlessMedia(dir).catch((error) => Promise.reject(ioError(`read ${dir}`, error)));
  if (!top) return true;
  const mayHoldRows = (name: string): boolean =>
    ![isAboutData, isDescription, isClutter].some((is) => is(name)) &&
    !/^metadata\.(csv|jsonl|parquet)$|\.(py|ipynb|sh|ttv\.jsonl)$/.test(name) && !isCocoFile(join(dir, name));
  const isYolo = top.folders.includes("images") && top.folders.includes("labels");
  if (!isYolo && top.files.some(mayHoldRows)) return false;
  return await leadToMedia(top.folders.map((name) => join(dir, name)));
}

export class FolderSource implements Source {
  readonly name: string;
  readonly path: string;
  readonly isFolder = true;
  readonly position = 0;
  /** Its files' sizes are known only after a pass, which has them among its facts. */
  readonly size = 0;

  constructor(path: string) {
    this.name = path;
    this.path = path;
  }

  #refuse(): Promise<never> {
    const message = `${this.name} is a folder of files, and cannot be read together with a table or a text`;
    return Promise.reject(new DataError(message, "name only folders, or only the files of rows"));
  }

  peek(): Promise<never> {
    return this.#refuse();
  }

  open(): Promise<never> {
    return this.#refuse();
  }

  openRandomAccess(): Promise<never> {
    return this.#refuse();
  }

  checkUnchanged(): void {}

  [Symbol.dispose](): void {}
}
