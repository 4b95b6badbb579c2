// Finds the files that a COCO file names. It does not say from which folder its names start, so that is worked out.
import { splitPath } from "../../disk/paths.ts";
import { DataError } from "../../errors.ts";
import { isNamedFor } from "../../sources/coco_signs.ts";
import { quoted } from "../../text.ts";
import type { Samples } from "../files/samples.ts";
import type { TextList } from "../files/text_list.ts";

/** A file that a name may mean, and the folder from which the name then starts. */
interface Candidate {
  file: number;
  folder: string;
}

export interface FoundFiles {
  /** By name: its file, or -1. */
  files: Int32Array;
  /** The folder that most names start from. */
  folder?: string;
}

function sharedFolders(a: string, b: string): number {
  const others = b.split("/");
  const folders = a.split("/").slice(0, -1);
  const first = folders.findIndex((name, i) => name !== others[i]);
  return first < 0 ? folders.length : first;
}

function compareMerits(a: number[], b: number[]): number {
  return b.map((merit, i) => merit - a[i]).find(Boolean) ?? 0;
}

export class ImageFiles {
  readonly #samples: Samples;
  readonly #sampleOf: (file: number) => number;
  readonly #byName = new Map<string, number[]>();

  /** Only a file for which `sampleOf` is not -1 can be found. Two for which it is the same are as good as each other. */
  constructor(samples: Samples, sampleOf: (file: number) => number) {
    this.#samples = samples;
    this.#sampleOf = sampleOf;
    for (let file = 0; file < samples.paths.length; file++) {
      if (sampleOf(file) < 0) continue;
      const path = samples.paths.at(file);
      // Frames have the same names in thousands of folders, so a file is also listed with the name of its folder.
      for (const key of new Set([lastParts(path, 1), lastParts(path, 2)])) {
        const files = this.#byName.get(key);
        if (files) files.push(file);
        else this.#byName.set(key, [file]);
      }
    }
  }

  #candidates(name: string): Candidate[] {
    return (this.#byName.get(lastParts(name, 2)) ?? []).flatMap((file) => {
      const path = this.#samples.paths.at(file).normalize();
      return `/${path}`.endsWith(`/${name}`) ? [{ file, folder: path.slice(0, -name.length) }] : [];
    });
  }

  /** Names may start with folders of the machine that they were written on. The fewest are dropped that find any file. */
  #shortened(names: TextList): (index: number) => string {
    const partsOf = (index: number): string[] =>
      names.at(index).normalize().split(/[/\\]/).filter((part) => !/^\.{0,2}$/.test(part));
    let hasMore = true;
    for (let dropped = 0; hasMore; dropped++) {
      hasMore = false;
      const nameOf = (index: number): string => partsOf(index).slice(dropped).join("/");
      for (let index = 0; index < names.length; index++) {
        const name = nameOf(index);
        if (this.#candidates(name).length) return nameOf;
        hasMore ||= name.includes("/");
      }
    }
    return () => "";
  }

  /** `json` is the path of the file that has the names. `known` is the folder that an earlier run found for it. */
  find(names: TextList, json: string, known?: string): FoundFiles {
    const nameOf = this.#shortened(names);
    const votes = new Map<string, number>();
    for (let index = 0; index < names.length; index++) {
      for (const { folder } of this.#candidates(nameOf(index))) {
        votes.set(folder, (votes.get(folder) ?? 0) + 1);
      }
    }
    const { dir } = splitPath(json);
    const isOwn = (folder: string): boolean =>
      folder === dir || folder === `${dir}images/` || isNamedFor(json, folder);
    // A file that train/ lacks must not be taken from test/, where another picture has its name.
    const own = [...votes.keys()].filter(isOwn);
    const merits = new Map((own.length ? own : [...votes.keys()]).map((folder) => [folder, [
      Number(folder === known),
      sharedFolders(folder, dir),
      votes.get(folder)!,
      Number(folder === dir || /(^|\/)(jpeg)?images\//i.test(folder)),
    ]]));
    const byMerit = (a: string, b: string): number => compareMerits(merits.get(a)!, merits.get(b)!);
    const files = new Int32Array(names.length).map((_, index) => {
      const [best, ...others] = this.#candidates(nameOf(index)).filter(({ folder }) => merits.has(folder))
        .sort((a, b) => byMerit(a.folder, b.folder));
      const rival = others.find(({ file, folder }) =>
        !byMerit(best.folder, folder) && this.#sampleOf(file) !== this.#sampleOf(best.file)
      );
      if (rival) throw this.#ambiguity(json, names.at(index), [best, rival]);
      return best?.file ?? -1;
    });
    return { files, folder: [...merits.keys()].sort().sort(byMerit)[0] };
  }

  #ambiguity(json: string, name: string, candidates: Candidate[]): DataError {
    const samples = this.#samples;
    const paths = candidates.map(({ file }) => samples.locate(samples.paths.at(file))).sort();
    return new DataError(
      `${samples.locate(json)}: the file_name ${quoted(name)} could mean ${paths.join(" or ")}`,
      "move the JSON file into the folder of its images, or split it alone",
    );
  }
}

function lastParts(path: string, count: number): string {
  return path.normalize().split("/").slice(-count).join("/");
}
