// What Ultralytics reads in a data set's own YAML file, apart from where the images are.
import type { Context } from "../../context.ts";
import { namesIn, statOf } from "../../disk/files.ts";
import { byCodePoints, join, splitPath } from "../../disk/paths.ts";
import { listSome } from "../../text.ts";
import type { Origin } from "./origin.ts";
import { readText } from "./yolo.ts";

const SPLIT_KEYS = ["train", "val", "valid", "validation", "test", "minival"];
/** These tell of the input's files, and not of a split's. */
const PLACE_KEYS = [...SPLIT_KEYS, "path", "download"];

/** As much of the package's Document as is used here. */
interface YamlDocument {
  errors: Error[];
  contents: { items: { key: unknown }[]; flow?: boolean; commentBefore?: string | null };
  commentBefore: string | null;
  directives: { docStart: true | null; docEnd: boolean };
  toJS(): Record<string, unknown> | null;
  toString(options: object): string;
}

export interface Settings {
  path: string;
  /** The lines that a split's data.yaml takes over. */
  text: string;
  /** Where it says that the images are, as it spells that. */
  places: string[];
  masksFolder?: string;
}

/** Nothing for a file that gives no classes, as one of hyperparameters does. */
async function parseSettings(path: string): Promise<Settings | undefined> {
  const { parseDocument } = await import("../../generated/yaml.js");
  // With this schema each value stays as it is spelled, so PyYAML takes 010 or "no" as it did in the input.
  const options = { schema: "failsafe", uniqueKeys: false, logLevel: "error" };
  const document = parseDocument(readText(path), options) as unknown as YamlDocument;
  if (document.errors.length) throw document.errors[0];
  const values = document.toJS();
  if (!values?.names && !values?.nc) return undefined;
  const { contents } = document;
  contents.items = contents.items.filter(({ key }) => !PLACE_KEYS.includes(String(key)));
  contents.flow = false;
  contents.commentBefore = document.commentBefore = null;
  Object.assign(document.directives, { docStart: null, docEnd: false });
  return {
    path,
    text: document.toString({ lineWidth: 0, flowCollectionPadding: false, directives: false }).trim(),
    places: SPLIT_KEYS.flatMap((key) => values[key] || []).map(String),
    masksFolder: values.masks_dir ? String(values.masks_dir) : undefined,
  };
}

/** The parser is loaded only for a file that has the setting. One that it cannot read is reported later. */
export async function masksFolderIn(path: string): Promise<string | undefined> {
  if (!/\.ya?ml$/i.test(path) || !statOf(path)?.isFile || !readText(path).includes("masks_dir")) {
    return undefined;
  }
  const settings = await parseSettings(path).catch(() => undefined);
  return settings?.masksFolder?.replace(/\/+$/, "");
}

async function readSettings(paths: string[], context: Context): Promise<Settings[]> {
  const found: Settings[] = [];
  for (const path of paths.filter((path) => /\.ya?ml$/i.test(path) && statOf(path)?.isFile)) {
    try {
      const settings = await parseSettings(path);
      if (settings) found.push(settings);
    } catch (error) {
      const [cause] = (error as Error).message.split(/:?\n/, 1);
      context.notify("warning", `took no classes or settings from ${path}: ${cause}`);
    }
  }
  return found;
}

/** A split such as train/ is described from the folder above it. */
async function settingsAbove(root: string, context: Context): Promise<Settings[]> {
  const { dir, name } = splitPath(Deno.realPathSync(root || "."));
  if (!statOf(join(root, "images"))) return [];
  const paths = namesIn(dir).sort(byCodePoints).map((name) => join(dir, name));
  const leadsHere = (place: string): boolean => place.split(/[/\\]/).includes(name);
  return (await readSettings(paths, context)).filter(({ places }) => places.some(leadsHere));
}

/** From the strongest sign on. The first is how Ultralytics chooses among the files of a folder. */
const SIGNS: ((settings: Settings) => boolean)[] = [
  ({ path }) => {
    const { dir, name } = splitPath(path);
    return name.replace(/\.\w+$/, "") === splitPath(Deno.realPathSync(dir || ".")).name;
  },
  ({ path, places }) =>
    places.some((place) => statOf(join(splitPath(path).dir, place.replace(/^\.\.\//, "")))),
  ({ path }) => splitPath(path).name === "data.yaml",
  ({ places }) => places.length > 0,
];

/** Those of the YAML file that describes these samples, if one does. */
export async function settingsOf(
  { samples, descriptions }: Origin,
  context: Context,
): Promise<Settings | undefined> {
  let found = await readSettings(descriptions.map((path) => samples.locate(path)), context);
  if (!found.length) found = await settingsAbove(samples.root, context);
  for (const sign of SIGNS) {
    if (found.some(sign)) found = found.filter(sign);
  }
  if (found.some(({ text }) => text !== found[0].text)) {
    const paths = found.map(({ path }) => path);
    context.notify(
      "warning",
      `${listSome(paths, 3)} differ in their classes or settings, and those of ${paths[0]} were taken`,
      "to choose another, give it the name of its folder, with .yaml at the end",
    );
  }
  return found[0];
}
