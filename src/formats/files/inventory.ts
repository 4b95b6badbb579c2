// The list of a split's files, which lies beside the manifest and keeps that small. It is JSON Lines: a heading,
// and then a line for each file. Like a manifest it is untrusted, so no path in it may lead out of its folder.
import { attempt, entryAt } from "../../disk/files.ts";
import { join, splitPath } from "../../disk/paths.ts";
import { DataError } from "../../errors.ts";
import { Checksum } from "../../kernel/checksum.ts";
import { isClutter } from "../../sources/media.ts";
import { decodeText } from "../../text.ts";
import { isNaming, type Naming } from "./naming.ts";
import { TextList } from "./text_list.ts";

export interface Heading {
  ttv: "files";
  /** The split's folder, which lies beside the inventory. */
  folder: string;
  /** With `--place list`: the way to the input, where the files are. */
  root?: string;
}

export interface Entry {
  path: string;
  bytes: number;
  /** Of a file that was written, not linked or listed. */
  crc32?: string;
  /** Absent for a sample's own file. A companion follows that, and the list is in the split's folder. */
  role?: "companion" | "table" | "list" | "annotations";
  /** For annotations: see `AnnotationFile`. */
  folder?: string;
  fields?: string[];
  /** For a table: see `Samples.namings`. */
  naming?: Naming;
}

const ROLES: Entry["role"][] = [undefined, "companion", "table", "list", "annotations"];
const LEADS_OUT: RegExp = Deno.build.os === "windows"
  ? /(^|\/)\.{0,2}(\/|$)|[\0\\:]/
  : /(^|\/)\.{0,2}(\/|$)|\0/;

export function lineOf(value: Heading | Entry): string {
  return `${JSON.stringify(value)}\n`;
}

function isInside(path: unknown): path is string {
  return typeof path === "string" && !LEADS_OUT.test(path);
}

function* linesIn(path: string, checksum: Checksum): Generator<string> {
  using file = attempt(`read ${path}`, () => Deno.openSync(path));
  const buffer = new Uint8Array(2 ** 16);
  let held = 0;
  while (true) {
    const count = attempt(`read ${path}`, () => file.readSync(buffer.subarray(held)));
    if (!count) break;
    checksum.add(buffer.subarray(held, held + count));
    held += count;
    const end = buffer.lastIndexOf(10, held - 1) + 1;
    if (end) yield* decodeText(buffer.subarray(0, end - 1)).split("\n");
    buffer.copyWithin(0, end, held);
    held -= end;
  }
  // A line that was cut short, or is longer than any path, is no entry.
  if (held) yield "";
}

export class DamagedInventory extends DataError {}

export class Inventory {
  readonly path: string;
  readonly heading: Heading;
  /** Of the whole file, once `entries` has ended. */
  checksum: Checksum = new Checksum();

  constructor(path: string) {
    this.path = path;
    const [first = ""] = linesIn(path, new Checksum());
    const isHeading = ({ ttv, folder, root = "" }: Heading): boolean =>
      ttv === "files" && isInside(folder) && typeof root === "string";
    this.heading = this.#parse(first, 1, isHeading);
  }

  #parse<T>(text: string, line: number, isSound: (value: T) => boolean): T {
    try {
      const value = JSON.parse(text);
      if (isSound(value)) return value;
    } catch {
      // It is reported as any other flaw is.
    }
    throw new DamagedInventory(`${this.path}, line ${line}: this is not what ttv writes in a list of files`);
  }

  /** The split's folder. */
  get folder(): string {
    return join(splitPath(this.path).dir, this.heading.folder);
  }

  *entries(): Generator<Entry> {
    let hasSample = false;
    const isEntry = ({ path, bytes, role, fields = [] }: Entry): boolean =>
      fields.every((field) => typeof field === "string") &&
      isInside(path) && Number.isSafeInteger(bytes) && ROLES.includes(role) &&
      (hasSample || role !== "companion");
    let line = 0;
    this.checksum = new Checksum();
    for (const text of linesIn(this.path, this.checksum)) {
      if (++line === 1) continue;
      const entry = this.#parse(
        text,
        line,
        (entry: Entry) => isEntry(entry) && (!entry.naming || isNaming(entry.naming)),
      );
      hasSample ||= entry.role === undefined;
      yield entry;
    }
  }
}

/** All that is below a folder. Links are not followed. */
export function* entriesBelow(dir: string, below: string = ""): Generator<Deno.DirEntry & { path: string }> {
  const full = join(dir, below);
  for (const entry of attempt(`read ${full}`, () => Deno.readDirSync(full))) {
    const path = below + entry.name;
    if (entry.isDirectory) yield* entriesBelow(dir, `${path}/`);
    yield { ...entry, path };
  }
}

/** The files in a split's folder that its inventory does not list, clutter aside. Without one, that is all. `below` narrows the search to one folder in it, such as "images/". */
export function* unlistedIn(folder: string, inventory?: Inventory, below: string = ""): Generator<string> {
  if (!entryAt(join(folder, below))) return;
  const listed = new TextList();
  for (const { path, role } of inventory?.entries() ?? []) {
    if (inventory!.heading.root === undefined || role === "list") listed.add(path);
  }
  const order = listed.sorted();
  for (const { name, path, isDirectory } of entriesBelow(folder, below)) {
    if (!isDirectory && !isClutter(name) && listed.find(path, order) < 0) yield path;
  }
  listed.free();
}
