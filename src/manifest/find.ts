// A folder may stand for the one manifest in it.
import { namesIn, statOf } from "../disk/files.ts";
import { byCodePoints, join } from "../disk/paths.ts";
import { DataError } from "../errors.ts";
import { listSome } from "../text.ts";

/** Those of the parts of a cluster run do not count beside their merged one. */
export function manifestsIn(dir: string): string[] {
  const isManifest = (name: string): boolean =>
    name.endsWith(".ttv.json") && !name.startsWith(".") && !statOf(join(dir, name))?.isDirectory;
  const names = namesIn(dir).filter(isManifest).sort(byCodePoints);
  const isMergedPart = (name: string): boolean => {
    const whole = name.replace(/\.part-\d+-of-\d+(?=\.ttv\.json$)/, "");
    return whole !== name && names.includes(whole);
  };
  return names.filter((name) => !isMergedPart(name)).map((name) => join(dir, name));
}

/** The path itself, unless it is a folder. */
export function findManifest(path: string): string {
  if (!statOf(path)?.isDirectory) return path;
  const found = manifestsIn(path);
  if (found.length === 1) return found[0];
  if (!found.length) {
    throw new DataError(
      `${path} holds no manifest`,
      "name the folder that has the .ttv.json file, or that file",
    );
  }
  const areParts = found.every((name) => /\.part-\d+-of-\d+\.ttv\.json$/.test(name));
  throw new DataError(
    `${path} holds ${found.length} manifests: ${listSome(found, 3)}`,
    areParts ? "join the parts with ttv merge first, or name one" : "name the one that you mean",
  );
}
