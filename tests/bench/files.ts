// deno run -A tests/bench/files.ts [--only REGEX] [--runs N] [--files N] [--photos DIR] [--dir DIR]
// Folders of files, beside cp, split-folders and imagehash, and tables of pictures beside their folder. It needs GNU time,
// and the Python of tests/requirements.txt. Without --photos, it makes a tenth as many pictures as --files.
import fs from "node:fs";
import os from "node:os";
import { parseArgs } from "node:util";
import { BUNDLE, bundle } from "../../scripts/bundle.ts";
import { ROOT } from "../helper.ts";
import { PYTHON } from "../python.ts";
import { split } from "./commands.ts";
import { median, timed } from "./measure.ts";

const text = (value) => ({ type: "string", default: value });
const { values: options } = parseArgs({
  args: Deno.args,
  options: {
    only: text(""),
    runs: text("3"),
    files: text("100000"),
    photos: text(""),
    dir: text(`${os.tmpdir()}/ttv-bench`),
  },
});
const FILES = Number(options.files);
const out = `${options.dir}/out`;

const SPLIT_FOLDERS = `$PYTHON -c "import splitfolders; splitfolders.ratio('$IN', '.', ratio=(.8, .2))"`;

const PHOTO_TABLES = `$PYTHON ${ROOT}tests/bench/photo_tables.py`;

/** The split of one of the tables that photo_tables.py writes. */
const splitOfTable = (name) => ({
  command: split("--similar image --kind image=picture").replace("$IN", `$TABLES/${name}`),
  check: `${PHOTO_TABLES} check $TABLES/${name}`,
});

const tableJob = (name, extension) => ({
  name,
  input: { files: FILES / 10, arePhotos: true, hasTables: true },
  ...splitOfTable(`all.${extension}`),
  peers: [
    { name: "the folder", command: split("--similar content --place list"), most: 1.5 },
    { name: "a tenth", ...splitOfTable(`tenth.${extension}`), most: 15 },
  ],
});

/** `most` is the largest that ttv's time may be, as a multiple of the peer's. `memory` is its limit in MB. */
const JOBS = [
  {
    name: "files of 20 kB, copied",
    input: { files: FILES, size: 20_000, classes: 10 },
    command: split("--stratify folder"),
    peers: [
      { name: "split-folders", command: SPLIT_FOLDERS, most: 1 / 1.5 },
      { name: "cp -r", command: "cp -r $IN copy", most: 1.5 },
    ],
  },
  {
    name: "ten times as many in one folder, --place list",
    input: { files: 10 * FILES, size: 0, classes: 1 },
    command: split("--place list"),
    memory: 256,
    peers: [],
  },
  {
    name: "photographs, --similar content",
    input: { files: FILES / 10, arePhotos: true },
    command: split("--similar content --place list"),
    peers: [{
      name: "imagehash",
      command: `$PYTHON ${ROOT}tests/bench/peers/phash.py $IN | cut -f1 > hashed.txt`,
      most: 0.5,
    }],
  },
  tableJob("a table of photographs in Parquet", "parquet"),
  tableJob("a table of paths to photographs", "csv"),
];

function photos(files) {
  const path = options.photos || `${options.dir}/${files}-photos`;
  if (fs.existsSync(path)) return path;
  const draft = `${path}.draft`;
  fs.mkdirSync(out, { recursive: true });
  timed(`rm -rf $OUT; $PYTHON ${ROOT}tests/bench/photos.py $OUT ${files}`, out, { PYTHON, OUT: draft });
  fs.renameSync(draft, path);
  return path;
}

function tablesOf(photos) {
  const path = `${options.dir}/tables-of-${photos.split("/").at(-1)}`;
  if (fs.existsSync(path)) return fs.realpathSync(path);
  const draft = `${path}.draft`;
  fs.mkdirSync(out, { recursive: true });
  timed(`rm -rf $OUT; ${PHOTO_TABLES} write $IN $OUT`, out, { PYTHON, IN: photos, OUT: draft });
  fs.renameSync(draft, path);
  return fs.realpathSync(path);
}

function inputOf({ files, size, classes, arePhotos }) {
  if (arePhotos) return photos(files);
  const path = `${options.dir}/${files}-files-of-${size}`;
  if (fs.existsSync(path)) return path;
  const bytes = new Uint8Array(size);
  for (let i = 0; i < files; i++) {
    const dir = `${path}.draft/class_${i % classes}`;
    if (i < classes) Deno.mkdirSync(dir, { recursive: true });
    Deno.writeFileSync(`${dir}/image_${String(i).padStart(8, "0")}.jpg`, crypto.getRandomValues(bytes));
  }
  fs.renameSync(`${path}.draft`, path);
  return path;
}

/** Fails unless the name of each input is found once, as that of a file or in a list. */
const CHECK = `cmp <(find $IN -type f -iregex '.*[.]\\(jpe?g\\|png\\|webp\\)' -printf '%f\\n' | sort) \
  <({ find . -name '*.jpg'; find . -name '*.txt' -exec cat {} +; } | sed 's|.*/||' | sort)`;

function runOnce({ command, check = CHECK }, env) {
  fs.rmSync(out, { recursive: true, force: true });
  fs.mkdirSync(out);
  timed("find $IN $TABLES -type f -size +0 -exec cat {} + > /dev/null; sync", out, env);
  const sample = timed(command, out, env);
  timed(check, out, env);
  return sample;
}

await bundle();
const TTV = `${Deno.execPath()} run --allow-read --allow-write ${BUNDLE}`;
const verdict = (value, most) => `${value <= most ? "within" : "MISSES"} ${Number(most.toFixed(2))}`;

for (const job of JOBS.filter(({ name }) => new RegExp(options.only).test(name))) {
  const env = { TTV, PYTHON, IN: fs.realpathSync(inputOf(job.input)) };
  env.TABLES = job.input.hasTables ? tablesOf(env.IN) : "";
  const contestants = [{ name: "ttv", command: job.command, check: job.check }, ...job.peers].map((one) => ({
    ...one,
    samples: [],
  }));
  // They take turns, so that a slow spell of the machine falls on all of them.
  for (let run = 0; run < Number(options.runs); run++) {
    for (const one of contestants) one.samples.push(runOnce(one, env));
  }
  const medianOf = ({ samples }, measure) => median(samples.map((sample) => sample[measure]));
  console.log(`${job.name} (${env.IN})`);
  for (const one of contestants) {
    const [seconds, cpu] = ["seconds", "cpu"].map((measure) => medianOf(one, measure));
    const memory = Math.max(...one.samples.map(({ memory }) => memory));
    const ratio = medianOf(contestants[0], "seconds") / seconds;
    const aim = one.most
      ? `ttv takes ${ratio.toFixed(2)} times as long: ${verdict(ratio, one.most)}`
      : job.memory
      ? `${verdict(memory, job.memory)} MB`
      : "";
    console.log(
      `  ${one.name.padEnd(14)} ${seconds.toFixed(2)} s, CPU ${cpu.toFixed(2)} s, ${
        memory.toFixed(0)
      } MB  ${aim}`,
    );
  }
}
fs.rmSync(out, { recursive: true, force: true });
