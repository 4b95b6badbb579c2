// Jobs of --similar on vectors. With the default --rows there are 500,000, of 384 numbers each.
import fs from "node:fs";
import { PYTHON } from "../python.ts";
import { split } from "./commands.ts";
import { timed } from "./measure.ts";

function makeVectors(dir, name, rows) {
  const path = `${dir}/${rows}-${name}`;
  if (fs.existsSync(path)) return path;
  timed(`${PYTHON} vectors.py make ${rows} ${path}.draft`, `${dir}/peers`, {});
  fs.renameSync(`${path}.draft`, path);
  return path;
}

const command = split("--similar embedding --kind embedding=vector");

/** It times only its search, on a part if that takes long, and reports the seconds for the whole. */
const library = (name, job, most) => ({
  name,
  command: `$PYTHON ../peers/vectors.py ${job} $IN`,
  make: makeVectors,
  reportsSeconds: true,
  writes: false,
  once: true,
  most,
});

export const VECTOR_JOBS = [
  {
    name: "--similar, vectors",
    input: "vectors.parquet",
    make: makeVectors,
    scale: 1 / 10,
    command,
    memory: 512 + 256,
    peers: [
      { name: "a tenth of the rows", command, make: makeVectors, scale: 1 / 10, most: 15 },
      library("FAISS, exact", "faiss", 1 / 5),
      library("USearch", "usearch", 1),
    ],
  },
];
