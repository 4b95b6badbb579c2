// Whether replacing a file or a folder would take away something that a run reads.
import { attempt, entryAt, folded, identityOf, isStdin, mayRead, statOf } from "./files.ts";
import { join, realPlace, resolveFrom, splitPath } from "./paths.ts";

/** A file or a folder that a run reads. */
export interface RunInput {
  /** "-" is stdin. */
  path: string;
  /** For a folder of samples, or an inventory of them: every file that is read through it. */
  samples?: () => Iterable<string>;
}

/** No system follows a longer chain of links. */
const MOST_LINKS = 64;

/** Follows paths to their files. It asks the disk once about each folder, as there may be a million paths. */
class Ways {
  readonly #folders = new Map<string, { real: string; links?: Set<string> }>();

  /** Yields each link from a path to its file, that file, and the folders above them that it has not met yet. */
  *placesOn(path: string, isSample: boolean): Generator<string> {
    for (let hop = 0; hop < MOST_LINKS; hop++) {
      const { dir, name } = splitPath(path);
      if (!this.#folders.has(dir)) yield* this.#enter(dir);
      const folder = this.#folders.get(dir);
      if (!folder) return;
      const place = join(folder.real, name);
      yield place;
      // One listing is cheaper than a question about each sample of a folder.
      if (isSample) folder.links ??= linksIn(folder.real);
      const isLink = folder.links?.has(name) ?? entryAt(place)?.isSymlink;
      if (!isLink) return;
      path = resolveFrom(folder.real, attempt(`read ${place}`, () => Deno.readLinkSync(place)));
    }
  }

  *#enter(dir: string): Generator<string> {
    if (!statOf(dir)?.isDirectory) return;
    const real = attempt(`read ${dir}`, () => Deno.realPathSync(dir || "."));
    this.#folders.set(dir, { real });
    for (let above = real; splitPath(above).name; above = splitPath(above).dir) yield above;
  }
}

function linksIn(dir: string): Set<string> | undefined {
  const links = new Set<string>();
  try {
    for (const { name, isSymlink } of Deno.readDirSync(dir)) if (isSymlink) links.add(name);
    return links;
  } catch {
    // A folder can be closed to listing and still be read from, and then each name is asked about.
    return undefined;
  }
}

/** The shell may have opened one of the earlier files as stdin. */
function identityOfInput(path: string): string | undefined {
  if (path !== "-") return identityOf(path);
  return Deno.build.os !== "windows" && mayRead() ? identityOf("/dev/stdin") : undefined;
}

function* placesRead({ path, samples }: RunInput, seeksFolders: boolean, ways: Ways): Generator<string> {
  const isStored = !isStdin(path) && !/^\/(dev\/fd|proc)\//.test(path);
  if (seeksFolders && isStored) yield* ways.placesOn(realPlace(path), false);
  for (const sample of samples?.() ?? []) yield* ways.placesOn(sample, true);
}

/** The first of `targets` that is an input, holds one, or is a link on the way to one. */
export function firstRead(targets: readonly string[], inputs: Iterable<RunInput>): string | undefined {
  const byIdentity = new Map(targets.map((target) => [identityOf(target), target]));
  byIdentity.delete(undefined);
  if (!byIdentity.size) return undefined;
  const seeksFolders = targets.some((target) => entryAt(target)?.isDirectory);
  const nameOf = (path: string): string => folded(splitPath(path).name);
  const names = new Set(targets.map(nameOf));
  const ways = new Ways();
  for (const input of inputs) {
    const named = byIdentity.get(identityOfInput(input.path));
    if (named !== undefined) return named;
    for (const place of placesRead(input, seeksFolders, ways)) {
      // Only the disk can tell whether two paths are one, but it need not be asked where their names differ.
      const target = names.has(nameOf(place)) ? byIdentity.get(identityOf(place)) : undefined;
      if (target !== undefined) return target;
    }
  }
  return undefined;
}
