// What a clone of a Hugging Face repository says about itself.
import { attempt, statOf } from "../disk/files.ts";
import { join } from "../disk/paths.ts";

/** The YAML at the top of the README, which the Hub calls the data set's card. */
function cardOf(dir: string): string | undefined {
  const path = join(dir, "README.md");
  if (!statOf(path)?.isFile) return undefined;
  const text = attempt(`read ${path}`, () => Deno.readTextFileSync(path));
  return /^\ufeff?---\r?\n(.*?)^---/ms.exec(text)?.[1];
}

export function isRepository(dir: string): boolean {
  return Boolean(statOf(join(dir, ".gitattributes"))) || cardOf(dir) !== undefined;
}

/** The config that the card marks with `default: true`. */
function markedConfig(dir: string): string | undefined {
  const list = /^configs:.*\n((?:[ -].*\n|\n)*)/m.exec(cardOf(dir)?.replaceAll("\r", "") ?? "")?.[1] ?? "";
  const [indent] = /^ */.exec(list)!;
  const configs = list.split(new RegExp(`^${indent}- `, "m"));
  const marked = configs.find((config) => /^ *default: *true\b/m.test(config));
  return /^ *config_name: *["']?([^"'\n]*[^"'\s])/m.exec(marked ?? "")?.[1];
}

/** Of the folders that each hold the splits of a config, the one that stands for the repository. */
export function defaultConfig(dir: string, configs: string[]): string | undefined {
  if (configs.length === 1) return configs[0];
  if (!isRepository(dir)) return undefined;
  return [markedConfig(dir), "default", "all", "main"].find((name) => name && configs.includes(name));
}
