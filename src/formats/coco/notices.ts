// What is amiss in a COCO file: above all, what is in it and will be in no split.
import type { Notice } from "../../context.ts";
import { listSome, plural, quoted } from "../../text.ts";
import type { CocoContents, CocoRows } from "./contents.ts";
import type { Id } from "./members.ts";
import { repeatedTexts } from "./repeats.ts";

function shown(id: Id | undefined): string {
  return typeof id === "string" ? quoted(id) : String(id ?? "none");
}

function warning({ name }: CocoContents, message: string, hint?: string): Notice[] {
  return [{ level: "warning", message: `${name}: ${message}`, hint }];
}

function orphans(contents: CocoContents): Notice[] {
  const count = contents.owners.annotations.values.reduce((count, image) => count + Number(image < 0), 0);
  if (!count) return [];
  const ids = listSome(contents.unknown.images.map(shown), 3);
  return warning(
    contents,
    `${
      plural(count, "annotation has", "annotations have")
    } no image, and will be in no split: image_id ${ids}`,
  );
}

function repeatedIds(contents: CocoContents): Notice[] {
  const kinds = [
    ["images", "image has", "images have", "entries with the same id and file_name are one row"],
    [
      "annotations",
      "annotation has",
      "annotations have",
      "all are kept, but pycocotools sees only one of each id",
    ],
    ["categories", "category has", "categories have", "the last one names the class"],
  ] as const;
  return kinds.flatMap(([array, one, many, hint]) => {
    const { count, example } = contents.repeats[array];
    if (!count) return [];
    return warning(
      contents,
      `${plural(count, one, many)} the id of another, such as ${shown(example)}`,
      hint,
    );
  });
}

function unknownCategories(contents: CocoContents): Notice[] {
  const ids = contents.unknown.categories.map(shown);
  if (!ids.length) return [];
  const message = `annotations have the category_id ${listSome(ids, 3)}, which no category has`;
  return warning(contents, message, "they are kept, with that id for the name of their class");
}

export function flawsIn(contents: CocoContents): Notice[] {
  return [...orphans(contents), ...repeatedIds(contents), ...unknownCategories(contents)];
}

/** In a folder such images are one sample, but in a file alone each is a row. */
export function repeatedNames(contents: CocoContents): Notice[] {
  const { count, example } = repeatedTexts(contents.fileNames);
  if (!count) return [];
  return warning(
    contents,
    `${plural(count, "image has", "images have")} the file_name of another, such as ${shown(example)}`,
    "to keep the entries of one picture together, pass --group file_name",
  );
}

export function missingFiles({ contents, rowOf }: CocoRows): Notice[] {
  const count = rowOf.filter((row) => row < 0).length;
  if (!count) return [];
  const annotations = contents.owners.annotations.values.filter((image) => rowOf[image] < 0).length;
  const first = quoted(contents.fileNames.at(rowOf.indexOf(-1)));
  return warning(
    contents,
    `${plural(count, "image has", "images have")} no file, such as ${first}, and will be in no split, ` +
      `nor will ${plural(annotations, "annotation")}`,
    "to keep every image, add the files, or split the JSON file alone",
  );
}
