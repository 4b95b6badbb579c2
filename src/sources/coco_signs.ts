// Tells the COCO files in a folder from other JSON, by the two ends of each.
import { attempt, readAt, statOf } from "../disk/files.ts";
import { splitExtension, splitPath } from "../disk/paths.ts";
import { decodeText } from "../text.ts";

const WINDOW: number = 2 ** 18;

const IMAGES = /"images"\s*:\s*\[\s*[{\]]/;
const FILE_NAME = /"(file_name|coco_url)"\s*:|"images"\s*:\s*\[\s*\]/;
const OTHER_ARRAY = /"(annotations|categories|licenses)"\s*:\s*\[/;
const ANNOTATION = /"image_id"\s*:/;

export function isCocoFile(path: string): boolean {
  const info = path.endsWith(".json") ? statOf(path) : undefined;
  if (!info?.isFile) return false;
  using file = attempt(`read ${path}`, () => Deno.openSync(path));
  const textAt = (offset: number): string =>
    decodeText(
      attempt(`read ${path}`, () => readAt(file, offset, new Uint8Array(Math.min(info.size, WINDOW)))),
    );
  const start = textAt(0);
  // JSON Lines has a second object at the start of a line.
  if (!/^\s*\{/.test(start) || /\}\s*\n\{/.test(start)) return false;
  const isWhole = info.size <= WINDOW;
  const ends = isWhole ? start : start + textAt(info.size - WINDOW);
  if (IMAGES.test(ends)) return FILE_NAME.test(ends) && (OTHER_ARRAY.test(ends) || ANNOTATION.test(ends));
  // The images begin somewhere in the middle.
  const hasBoth = (sign: RegExp): boolean => OTHER_ARRAY.test(ends) && sign.test(ends);
  return !isWhole && hasBoth(ANNOTATION) && (hasBoth(FILE_NAME) || /"categories"\s*:\s*\[/.test(ends));
}

/** Whether annotations/instances_val2017.json is named for val2017/, or for any other folder of that name. */
export function isNamedFor(json: string, folder: string): boolean {
  const { stem } = splitExtension(splitPath(json).name);
  const { name } = splitPath(folder);
  return name !== "" && (stem === name || stem.endsWith(`_${name}`));
}
