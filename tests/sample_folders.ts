// Folders of samples for tests. Nothing here decodes a file, so each holds its own path as text.
import { split } from "../src/mod.ts";
import { range } from "./helper.ts";

/** 20 cats and 10 dogs. */
export function writePets(folder, root = "pets") {
  const paths = range(30).map((i) => i < 20 ? `cat/${i}.jpg` : `dog/${i - 20}.jpg`).sort();
  for (const path of paths) folder.write(`${root}/${path}`, path);
  return paths;
}

/** 6 videos of 4 frames. Frame i has the classes 0 to i - 1. */
export function writeYolo(folder) {
  for (const i of range(24)) {
    const stem = `v${i >> 2}_${i % 4}`;
    folder.write(`yolo/images/${stem}.jpg`, stem);
    folder.write(
      `yolo/labels/${stem}.txt`,
      range(i % 4).map((label) => `${label} 0.5 0.5 0.1 0.2\n`).join(""),
    );
  }
}

/** Splits a folder into out/. `notices` has the messages, a line each. */
export async function splitFolder(folder, name, options = {}) {
  const notices = [];
  const { manifest } = await split({
    inputs: [name].flat().map((input) => folder.path(input)),
    ...options.folds || options.rows ? {} : { prop: "train=0.7,test=0.3" },
    seed: 1,
    outputPrefix: `${folder.path("out")}/`,
    sync: false,
    onNotice: ({ level, message, hint }) => level !== "detail" && notices.push(`${message}; ${hint}`),
    ...options,
  });
  return { manifest, notices: notices.join("\n").replaceAll(`${folder.dir}/`, "") };
}
