// Finds the paths that a pattern matches, as bash does with `globstar` in the C locale.
import { UsageError } from "../errors.ts";
import { entryAt, hasWildcard, isPresent, readFolder, statOf } from "./files.ts";
import { byCodePoints, endsWithSeparator, join, splitPath } from "./paths.ts";

/** A run of stars, a set in brackets, or any one character. A "]" that comes first in a set belongs to it. */
const TOKEN = /\*+|\[(?:[!^].|[^!^])[^\]]*\]|./gsu;

function escaped(character: string): string {
  return `\\u{${character.codePointAt(0)!.toString(16)}}`;
}

function setExpression(members: string): string {
  const isNegated = /^[!^]/.test(members);
  const ranges = members.slice(Number(isNegated)).matchAll(/(.)(?:-(.))?/gsu);
  const parts = Array.from(ranges, ([, first, last = first]) => {
    const isBackwards = first.codePointAt(0)! > last.codePointAt(0)!;
    return isBackwards ? "" : `${escaped(first)}-${escaped(last)}`;
  });
  return `[${isNegated ? "^" : ""}${parts.join("")}]`;
}

function tokenExpression(token: string): string {
  if (token.startsWith("*")) return ".*";
  if (token === "?") return ".";
  return token.startsWith("[") && token.length > 1 ? setExpression(token.slice(1, -1)) : escaped(token);
}

/** A hidden name matches only a pattern that starts with a dot. Windows ignores letter case. */
function nameExpression(pattern: string): RegExp {
  if (/\[[^\]]*\[:\w+:\]/.test(pattern)) {
    throw new UsageError(`${pattern} names a class of characters`, "list them, as in [0-9]");
  }
  const start = pattern.startsWith(".") ? "^" : "^(?!\\.)";
  const body = pattern.replace(TOKEN, tokenExpression);
  return new RegExp(`${start}${body}$`, Deno.build.os === "windows" ? "isu" : "su");
}

function isFolder(path: string): boolean {
  return statOf(path)?.isDirectory === true;
}

/** A folder that cannot be read is an error, because passing over it would lose rows. */
async function entriesMatching(dir: string, pattern: string): Promise<string[]> {
  const expression = nameExpression(pattern);
  const names = await readFolder(dir);
  return names.filter((name) => expression.test(name)).map((name) => join(dir, name));
}

/** A folder and all below it that are not hidden. Links are not followed, since they can make a circle. */
async function foldersFrom(dir: string): Promise<string[]> {
  const found = [[dir]];
  for (const path of await entriesMatching(dir, "*")) {
    if (entryAt(path)?.isDirectory) found.push(await foldersFrom(path));
  }
  return found.flat();
}

async function matchesIn(dir: string, name: string, wantsFolders: boolean): Promise<string[]> {
  if (isPresent(join(dir, name))) return [join(dir, name)];
  if (name === "**" && wantsFolders) return await foldersFrom(dir);
  return hasWildcard(name) ? await entriesMatching(dir, name) : [];
}

/** Each part of the pattern that exists as it is written, such as a folder "runs[1]", stands for itself. */
async function expand(pattern: string): Promise<string[]> {
  if (isPresent(pattern)) return [pattern];
  if (!hasWildcard(pattern)) return [];
  const { dir, name } = splitPath(pattern);
  if (!name) return [];
  const wantsFolders = endsWithSeparator(pattern);
  const found: string[][] = [];
  for (const parent of await expand(dir)) {
    if (isFolder(parent)) found.push(await matchesIn(parent, name, wantsFolders));
  }
  return wantsFolders ? found.flat().filter(isFolder).map((path) => join(path, "")) : found.flat();
}

/** The order is that of the paths' code points, so that a split does not depend on the system or the locale. */
export async function pathsMatching(pattern: string): Promise<string[]> {
  const paths = new Set(await expand(pattern));
  paths.delete("");
  return [...paths].sort(byCodePoints);
}
