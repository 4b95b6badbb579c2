/** Which entry of a zip archive is the data set. */
import { DataError } from "../../errors.ts";
import type { Entry } from "./directory.ts";

const MAX_LISTED = 20;
const CLUTTER = /(^|\/)(__MACOSX\/|\._[^/]*$|(\.DS_Store|Thumbs\.db|desktop\.ini)$)/i;
/** Narrow on purpose: licenses.csv and readme_corpus.txt are data. */
const DOCUMENT =
  /(^|\/)(readme|licen[cs]e|copying|notice|changelog)(\.txt)?$|\.(md|markdown|rst|pdf|docx?|rtf|cff)$/i;

/** Formats that are zip archives inside, each known by entries that it always has. */
const IMPOSTORS: { marks: RegExp[]; what: string; hint: string }[] = [
  {
    marks: [/^\[Content_Types\]\.xml$/, /^xl\/workbook\.(xml|bin)$/],
    what: "an Excel workbook (.xlsx)",
    hint: "export the sheet as CSV, and split that",
  },
  {
    marks: [/^mimetype$/, /^content\.xml$/],
    what: "an OpenDocument file, such as a workbook (.ods)",
    hint: "export the sheet as CSV, and split that",
  },
  {
    marks: [/^[^/]+\/data\.pkl$/, /^[^/]+\/(\.data\/)?version$/],
    what: "a PyTorch file",
    hint: "load it with torch.load, export the rows as CSV or JSON Lines, and split that",
  },
];

/** Counts entries, and keeps only as many as a message lists. */
class EntryCounter {
  readonly first: Entry[] = [];
  count = 0;

  add(entry: Entry): void {
    if (this.count++ < MAX_LISTED) this.first.push(entry);
  }

  /** Quoted, so that odd spaces show and control characters do not reach the terminal. */
  list(): string {
    const names = this.first.map((entry) => JSON.stringify(entry.name)).join(", ");
    return this.count > MAX_LISTED ? `${names} and ${this.count - MAX_LISTED} more` : names;
  }
}

/** The entry named `wanted`, or else the only one that can be data. Throws a DataError rather than guess. */
export async function chooseEntry(entries: AsyncIterable<Entry>, wanted?: string): Promise<Entry> {
  const files = new EntryCounter();
  const data = new EntryCounter();
  const named = new EntryCounter();
  const respelled = new EntryCounter();
  const unseenMarks = new Set(IMPOSTORS.flatMap(({ marks }) => marks));
  const wantedName = wanted?.replaceAll("\\", "/").normalize();
  let arrays = 0;
  for await (const entry of entries) {
    if (!entry.isFile) continue;
    if (entry.name.normalize() === wantedName) named.add(entry);
    const spelling = entry.otherSpellings.find((name) => name.normalize() === wantedName);
    if (spelling !== undefined) respelled.add({ ...entry, name: spelling });
    if (CLUTTER.test(entry.name)) continue;
    files.add(entry);
    if (!DOCUMENT.test(entry.name)) data.add(entry);
    if (entry.name.endsWith(".npy")) arrays++;
    for (const mark of unseenMarks) if (mark.test(entry.name)) unseenMarks.delete(mark);
  }

  const impostor = IMPOSTORS.find(({ marks }) => !marks.some((mark) => unseenMarks.has(mark)));
  if (impostor) throw new DataError(`this is ${impostor.what}, which ttv cannot split`, impostor.hint);
  if (arrays > 0 && arrays === files.count) {
    throw new DataError(
      "this is a NumPy archive (.npz), which ttv cannot split",
      "load it with numpy.load, export the array as CSV, and split that",
    );
  }

  const matches = named.count > 0 ? named : respelled;
  if (matches.count === 1) return matches.first[0];
  if (matches.count > 1) {
    throw new DataError(
      `the zip archive has ${matches.count} entries named ${JSON.stringify(wanted)}`,
      "unpack the one you mean, and split that",
    );
  }
  if (files.count === 0) {
    throw new DataError("the zip archive holds no files", "check that it is the right one");
  }
  if (wanted !== undefined) {
    throw new DataError(
      `the zip archive has no entry ${JSON.stringify(wanted)}; it holds ${files.list()}`,
      "pass one of these names to --entry",
    );
  }
  const candidates = data.count > 0 ? data : files;
  if (candidates.count === 1) return candidates.first[0];
  throw new DataError(
    `the zip archive holds ${candidates.count} files that could be the data: ${candidates.list()}`,
    "choose one with --entry NAME",
  );
}
