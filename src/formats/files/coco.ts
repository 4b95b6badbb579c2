// COCO keeps the annotations of all images in one JSON file, which cannot be split as rows or as files.
import { attempt, readAt } from "../../disk/files.ts";
import { DataError } from "../../errors.ts";
import { decodeText } from "../../text.ts";

export function cocoError(name: string): DataError {
  return new DataError(
    `${name} is a COCO file, whose images and annotations refer to each other, and which ttv cannot split`,
    "convert it to YOLO's labels, as with convert_coco of Ultralytics; or split just the folder of images with --place list, and filter it by those lists",
  );
}

const JSON_FILES_JUDGED = 100;

function isCoco(path: string): boolean {
  if (!Deno.statSync(path).isFile) return false;
  using file = Deno.openSync(path);
  const start = decodeText(readAt(file, 0, new Uint8Array(2 ** 18)));
  return /"images"\s*:\s*\[\s*\{[^\]]*"file_name"|"annotations"\s*:\s*\[\s*\{[^]*"image_id"/.test(start);
}

/** Images that were split without their annotations would be of no use. `paths` are the files in no sample. */
export function cocoRefusal(paths: string[]): DataError | undefined {
  const candidates = paths.filter((path) => path.endsWith(".json"));
  const path = candidates.slice(0, JSON_FILES_JUDGED).find((path) =>
    attempt(`read ${path}`, () => isCoco(path))
  );
  return path === undefined ? undefined : cocoError(path);
}
