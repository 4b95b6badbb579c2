// Which files belong to one sample: those that share a stem, in one folder or in parallel ones. Folders are
// parallel by their names alone, since cat/1.jpg and dog/1.jpg share a stem too.
import { isMedia } from "../../sources/media.ts";

const SAMPLE_WORD =
  /^((jpe?g|png)?(images?|imgs?)|rgb|photos|pictures|frames|audios?|wavs?|clips|videos?|docs|documents)$/;
const COMPANION_WORD =
  /^(labels?|masks?|anns?|annots?|annotations?|gts?|groundtruths?|segmentation(s|class|object)?|segs?|trimaps|depths?|captions|transcripts?|transcriptions|txts?|texts|xmls?|jsons?)$/;

/** A folder, among those that are listed side by side. */
export interface Branch {
  /** From the root, with a slash at its end unless it is the root. */
  path: string;
  /** Whether it has companions only, as labels/ does. */
  holdsCompanions: boolean;
}

export interface Subfolder {
  name: string;
  parent: Branch;
}

interface Role {
  holds?: "samples" | "companions";
  /** The other words of the name, such as "train" in train_masks. */
  rest: string;
}

function roleOf(name: string): Role {
  const words = name.toLowerCase().replace(/ground.truth/, "groundtruth").split(/[-_. /]+/);
  const rest = words.filter((word) => !SAMPLE_WORD.test(word) && !COMPANION_WORD.test(word)).join();
  if (words.some((word) => COMPANION_WORD.test(word))) return { holds: "companions", rest };
  return { holds: words.some((word) => SAMPLE_WORD.test(word)) ? "samples" : undefined, rest };
}

/** Whether a folder of this name holds companions and nothing else, as labels/ does. */
export function isCompanionFolder(name: string): boolean {
  const { holds, rest } = roleOf(name);
  return holds === "companions" && !rest;
}

export function isSampleFolder(name: string): boolean {
  return roleOf(name).holds === "samples";
}

/** The `siblings` that hold the companions of a folder of samples. They are asked for only if it is named like one. */
export function companionFoldersOf(name: string, siblings: () => string[]): string[] {
  const own = roleOf(name);
  if (own.holds !== "samples") return [];
  return siblings().filter((sibling) => {
    const { holds, rest } = roleOf(sibling);
    return holds === "companions" && rest === own.rest;
  });
}

function rolesOf(subfolders: Subfolder[]): Role[] {
  const roles = subfolders.map(({ name }) => roleOf(name));
  const others = roles.filter(({ holds }) => holds !== "companions");
  // Whatever lies alone beside labels/ has the samples. Beside masks/, it could be another class.
  const hasLabels = subfolders.some(({ name }) => /^(labels|annotations)$/i.test(name));
  if (hasLabels && others.length === 1) Object.assign(others[0], { holds: "samples", rest: "" });
  return roles;
}

/** Sorts the subfolders of parallel folders into sets that are parallel in turn. */
export function parallelSets(subfolders: Subfolder[]): Branch[][] {
  const roles = rolesOf(subfolders);
  const withSamples = new Set(roles.filter(({ holds }) => holds === "samples").map(({ rest }) => rest));
  const sets = new Map<string, Branch[]>();
  for (const [i, { name, parent }] of subfolders.entries()) {
    const { holds, rest } = roles[i];
    const isParallel = holds !== undefined && withSamples.has(rest);
    // No name has a slash, so the two kinds of key never meet.
    const key = isParallel ? `/${rest}` : name;
    const holdsCompanions = parent.holdsCompanions || (isParallel && holds === "companions");
    sets.set(key, [...sets.get(key) ?? [], { path: `${parent.path}${name}/`, holdsCompanions }]);
  }
  return [...sets.values()];
}

/** A name without its extension. Digits alone are none: some sets number their files that way. */
export function stemOf(name: string): string {
  return name.replace(/(?<=.)\.(?!\d+$)[a-z\d]{1,9}(\.gz)?$/i, "");
}

/** For a name such as a_mask.png, a.jpg.json or a.en.txt: the stem of the file that it may go with. */
export function baseOf(name: string): string | undefined {
  const stem = stemOf(name);
  const base = stem.replace(/[-_.](masks?|seg|segmentation|gt|labels?)(_\d+)?$/i, "");
  if (base !== stem) return base;
  return isMedia(name) || stemOf(stem) === stem ? undefined : stemOf(stem);
}
