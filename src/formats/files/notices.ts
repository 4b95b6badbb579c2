// What the user should know about a folder: above all, what is in it and will be in no split.
import type { Notice } from "../../context.ts";
import { splitExtension, splitPath } from "../../disk/paths.ts";
import { DataError } from "../../errors.ts";
import { isMedia } from "../../sources/media.ts";
import { formatCount, listSome, plural } from "../../text.ts";
import type { LeftOver } from "./listing.ts";
import type { Metadata } from "./metadata.ts";
import type { Samples } from "./samples.ts";

/** Such as "labels/*.txt" or "*.json". */
function kindOf(companion: string, sample: string): string {
  const ownFolders = sample.split("/").slice(0, -1);
  const folder = companion.split("/").slice(0, -1).findLast((name) => !ownFolders.includes(name));
  return `${folder ? `${folder}/` : ""}*.${splitExtension(splitPath(companion).name).extension}`;
}

function kindsAt(samples: Samples, row: number): Set<string> {
  const companions = samples.filesOf(row).slice(1);
  return new Set(companions.map((file) => kindOf(samples.paths.at(file), samples.pathOf(row))));
}

/** How many samples have a companion of each kind. */
export function companionKinds(samples: Samples): Map<string, number> {
  const counts = new Map<string, number>();
  for (let row = 0; row < samples.rows && samples.paths.length > samples.rows; row++) {
    for (const kind of kindsAt(samples, row)) counts.set(kind, (counts.get(kind) ?? 0) + 1);
  }
  return counts;
}

function warning(message: string, hint?: string): Notice {
  return { level: "warning", message, hint };
}

function lackingCompanions(samples: Samples): Notice[] {
  const usual = [...companionKinds(samples)].filter(([, rows]) =>
    rows >= samples.rows / 2 && rows < samples.rows
  );
  return usual.map(([kind, rows]) => {
    const first = samples.locate(
      samples.pathOf(samples.firsts.findIndex((_, row) => !kindsAt(samples, row).has(kind))),
    );
    return warning(
      `${plural(samples.rows - rows, "sample has", "samples have")} no ${kind}, such as ${first}`,
    );
  });
}

function metadataNotices(samples: Samples, { unmatched, undescribed }: Metadata): Notice[] {
  const notices: Notice[] = [];
  if (unmatched.count) {
    const rows = plural(unmatched.count, "row of metadata names", "rows of metadata name");
    notices.push(warning(`${rows} no sample, and will be in no split, such as ${unmatched.where}`));
  }
  if (undescribed.length) {
    const first = samples.locate(samples.pathOf(undescribed[0]));
    notices.push(
      warning(
        `${plural(undescribed.length, "sample has", "samples have")} no row of metadata, such as ${first}`,
      ),
    );
  }
  return notices;
}

export function noticesOf(
  samples: Samples,
  leftOver: LeftOver,
  metadata: Metadata,
  takesAny: boolean,
): Notice[] {
  const passedOver = (paths: string[], one: string, many: string, hint?: string): Notice[] => {
    const names = listSome(paths.map((path) => samples.locate(path)), 3);
    return paths.length ? [warning(`passed over ${plural(paths.length, one, many)}: ${names}`, hint)] : [];
  };
  const { orphans, links, results } = leftOver;
  const { tables = [], strays = [] } = Object.groupBy(
    leftOver.strays,
    (path) => /(^|\/)metadata\.(csv|jsonl)$/.test(path) ? "tables" : "strays",
  );
  const forStrays = takesAny ? undefined : "to take files of any kind for samples, pass --format files";
  return [
    ...passedOver(
      orphans,
      "companion without a sample",
      "companions without a sample",
      orphans.some(isMedia) ? forStrays : undefined,
    ),
    ...passedOver(
      tables,
      "table whose first line has no file_name",
      "tables whose first line has no file_name",
      "name the column of paths exactly file_name; a CSV must start with its header, and use commas",
    ),
    ...passedOver(strays, "file that is in no sample", "files that are in no sample", forStrays),
    ...passedOver(
      links,
      "link that is broken or leads to files that are read already",
      "links that are broken or lead to files that are read already",
    ),
    ...passedOver(results, "earlier split", "earlier splits").map((notice): Notice => ({
      ...notice,
      level: "note",
    })),
    ...lackingCompanions(samples),
    ...metadataNotices(samples, metadata),
  ];
}

/** Refuses a folder that has nothing to split, or in which images are the exception. */
export function checkSamples(name: string, { rows }: Samples, { strays, results }: LeftOver): void {
  if (!rows && results.length) {
    throw new DataError(
      `${name} holds only earlier splits`,
      "name their folders, or the input that they were made from",
    );
  }
  if (strays.length < rows || !strays.length) return;
  throw new DataError(
    `${name} holds ${plural(rows, "file")} of images, audio or video, and ${
      formatCount(strays.length)
    } others, such as ${strays[0]}`,
    "to take every file for a sample, pass --format files; to read rows, name the files that have them",
  );
}
