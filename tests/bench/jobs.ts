// What is measured, beside what. A command runs in an empty folder, with $IN as its input and $TTV as the bundle.
// No peer waits for the disk, so ttv does not either. `most` is the aim: the largest that ttv's time may be, as a
// multiple of the peer's.
import { CLUSTER_JOBS } from "./cluster.ts";
import { EXTEND_JOBS } from "./extend.ts";
import { MEND_JOBS } from "./mend.ts";
import { PARQUET_JOBS } from "./parquet.ts";
import { PROTEIN_JOBS } from "./proteins.ts";
import { SHAPE_JOBS } from "./shapes.ts";
import { SUSPECT_JOBS } from "./suspects/jobs.ts";
import { VECTOR_JOBS } from "./vectors.ts";
import { LEFT_OUT_JOBS } from "./left_out.ts";
import { split } from "./commands.ts";

const awkTo = (train, test) =>
  `mawk 'BEGIN { srand(1) } { if (rand() < 0.8) print ${train}; else print ${test} }'`;
const through = (packer) => awkTo(`| "${packer} -c > train.gz"`, `| "${packer} -c > test.gz"`);

const mawk = { name: "mawk", command: `${awkTo('> "train"', '> "test"')} $IN` };
const pigzPipeline = {
  name: "pigz, mawk, 2 pigz",
  command: `pigz -dc $IN | ${through("pigz")}`,
  most: 1 / 2,
  mostSize: 1.03,
};
const duckdb = (job, most) => ({
  name: "DuckDB",
  command: `node ../peers/duckdb.mjs ${job} $IN`,
  most,
  once: true,
});
const polars = (job) => ({
  name: "Polars",
  command: `$PYTHON ../peers/polars_split.py ${job} $IN`,
  once: true,
});
const sklearn = (job, most) => ({
  name: "scikit-learn",
  command: `$PYTHON ../peers/split.py ${job} $IN`,
  most,
  once: true,
});
const miller = {
  name: "Miller",
  command: `mlr --csv --seed 1 put -q 'tee > (urand() < 0.8 ? "train" : "test"), $*' $IN`,
  once: true,
};
const plain = (most, input = "events.csv") => ({ name: "ttv's plain split", command: split(), input, most });

const igzip = (most) => ({ name: "igzip -dc", command: "igzip -dc $IN > all", input: "events.csv.gz", most });
const rapidgzip = { name: "rapidgzip -dc", command: "$(dirname $PYTHON)/rapidgzip -dc $IN > all" };
// It names its output after the input, so it gets a link in the empty folder.
const rust = (flags = "") => ({
  name: "the Rust ttv 0.4",
  command:
    `ln -s $IN in && ../peers/rust/bin/ttv split in -p train=0.8 -p test=0.2 -s 1 ${flags} 2>/dev/null && rm in`,
  once: true,
});
const splitLines = (most) => ({ name: "split -l", command: "split -l $((ROWS * 4 / 5)) $IN", most });
const webGzip = (name, job) => ({
  name,
  command: `$DENO run -A --no-lock --node-modules-dir=manual ../peers/web_gzip.mjs ${job} $IN`,
  once: true,
});
const shuf = { name: "shuf", command: "shuf $IN > all", most: 1 };

/** In MB, on two threads. */
const MEMORY = 128 + 2 * 64;

/** A job that is large enough for start-up not to hide the engine. */
const large = (name, command, serial, more = {}) => ({
  name: `2.4 GB, ${name}`,
  scale: 5,
  command,
  serial,
  peers: [],
  ...more,
});
const SPILLING = { memory: 512 + MEMORY };

/**
 * `scale` multiplies the rows, and `runs` the number of runs. `grows` marks the jobs that --large repeats at ten times the rows, with the
 * most that their CPU time may grow by. `check` replaces the usual check of what was written, and returns a remark.
 * `memory` is a job's limit in MB, and `serial` that of its serial share.
 */
export const JOBS = [
  large("CSV to CSV", split(), 0.15, {
    runs: 2,
    peers: [splitLines(1.3), { ...mawk, once: true }, polars("random"), duckdb("random")],
  }),
  large("--threads 16", split("--threads 16"), undefined, { memory: 128 + 16 * 64, peers: [plain(1.3)] }),
  large("--hash user", split("--hash user"), 0.15),
  large("--before", split("--time time", "--before train=2023-03-01,test=rest"), 0.15),
  large("--stratify label", split("--stratify label"), 0.15),
  large("--time time", split("--time time"), 0.15),
  large("gzip to CSV", split(), 0.15, { input: "events.csv.gz" }),
  large("--group user", split("--group user"), 0.35),
  large("--shuffle", split("--shuffle"), 0.35, SPILLING),
  large("audit", "$TTV audit *.ttv.json --no-suspects", 0.35, { ...SPILLING, after: split() }),
  large("Parquet", split(), 0.35, { input: "events.parquet" }),
  {
    name: "CSV to CSV",
    runs: 3,
    command: split(),
    grows: 11,
    peers: [
      splitLines(),
      rust(),
      { ...mawk, most: 1 / 2 },
      polars("random"),
      duckdb("random"),
      miller,
      sklearn("random"),
    ],
  },
  {
    name: "CSV to CSV, synced",
    command: split().replace(" --no-sync", ""),
    peers: [{ name: "split -l, sync", command: "split -l $((ROWS * 4 / 5)) $IN && sync x*" }],
  },
  { name: "CSV to CSV, real table", input: "real.csv", command: split(), peers: [{ ...mawk, most: 1 / 2 }] },
  { name: "TSV to TSV", input: "events.tsv", command: split(), peers: [mawk] },
  { name: "JSON Lines", input: "events.jsonl", command: split(), peers: [mawk] },
  {
    name: "gzip to CSV",
    input: "events.csv.gz",
    command: split(),
    grows: 11,
    peers: [
      igzip(1.4),
      rapidgzip,
      rust("-d"),
      { name: "pigz -dc", command: "pigz -dc $IN > all", most: 1 },
      webGzip("DecompressionStream", "inflate"),
      webGzip("fflate", "fflate"),
    ],
  },
  {
    name: "eight gzip shards to CSV",
    input: "events.csv.shards",
    command: split(),
    peers: [igzip(1.4)],
  },
  {
    name: "gzip to CSV, --stratify label",
    input: "events.csv.gz",
    command: split("--stratify label"),
    peers: [igzip(2.3)],
  },
  {
    name: "zstd to CSV",
    input: "events.csv.zst",
    command: split(),
    peers: [{ name: "zstd -dc", command: "zstd -dc $IN > all", most: 1.3 }],
  },
  {
    name: "gzip to gzip",
    input: "events.csv.gz",
    command: split("-C"),
    grows: 11,
    peers: [pigzPipeline, webGzip("CompressionStream", "recompress")],
  },
  { name: "gzip to gzip, real table", input: "real.csv.gz", command: split("-C"), peers: [pigzPipeline] },
  {
    name: "gzip to gzip, --level 1",
    input: "events.csv.gz",
    command: split("-C --level 1"),
    peers: [{
      name: "igzip, mawk, 2 igzip",
      command: `igzip -dc $IN | ${through("igzip")}`,
      most: 0.7,
      mostSize: 1,
    }],
  },
  {
    name: "--hash user",
    command: split("--hash user"),
    grows: 11,
    peers: [duckdb("hash", 1 / 4), polars("hash")],
  },
  {
    name: "--hash user, JSON Lines",
    input: "events.jsonl",
    command: split("--hash user"),
    peers: [plain(undefined, "events.jsonl")],
  },
  {
    name: "--stratify label",
    command: split("--stratify label"),
    grows: 11,
    peers: [duckdb("stratify", 1 / 5), sklearn("stratify", 1 / 20)],
  },
  {
    name: "--multilabel, 28 labels",
    input: "labelled.csv",
    command: split("--multilabel label"),
    peers: [plain(4, "labelled.csv")],
  },
  { name: "--group user", command: split("--group user"), grows: 11, peers: [plain(3), sklearn("group")] },
  {
    name: "--group user --stratify label",
    command: split("--group user --stratify label"),
    peers: [plain(3)],
  },
  {
    name: "--group, 20 million groups",
    input: "groups.csv",
    command: split("--group user"),
    memory: (rows) => MEMORY + rows * 4 * 64 / 1e6,
    once: true,
    peers: [],
  },
  {
    name: "--link user --link time",
    command: split("--link user --link time"),
    memory: (rows) => MEMORY + 512 + rows * 16 / 1e6,
    peers: [{ name: "ttv's --group user", command: split("--group user"), most: 2 }],
  },
  {
    name: "--similar, 2 kB documents",
    input: "documents.jsonl",
    command: split("--similar text"),
    memory: MEMORY + 512,
    grows: 12,
    peers: [plain(10, "documents.jsonl")],
  },
  {
    name: "--similar, 100,000 short texts",
    input: "texts.jsonl",
    command: split("--similar text"),
    memory: MEMORY + 512,
    peers: [{
      name: "scikit-learn",
      command: "$PYTHON ../peers/similar.py $IN",
      most: 1 / 50,
      once: true,
      writes: false,
    }],
  },
  {
    name: "--similar, one template",
    input: "template.jsonl",
    command: split("--similar text"),
    memory: (rows) => MEMORY + 512 + rows / 5 * 16 / 1e6,
    grows: 12,
    once: true,
    peers: [],
  },
  { name: "--time time", command: split("--time time"), grows: 11, peers: [plain(4), duckdb("time")] },
  {
    name: "--before",
    runs: 3,
    command: split("--time time", "--before train=2023-03-01,test=rest"),
    peers: [plain(1.6)],
  },
  {
    name: "leave-last-out",
    command: split("--per user --time time", "--rows train=rest,test=1"),
    grows: 11,
    peers: [duckdb("last", 1 / 4)],
  },
  { name: "--shuffle", command: split("--shuffle"), memory: 512 + MEMORY, grows: 11, peers: [shuf] },
  {
    name: "--shuffle --memory 47MB",
    command: split("--shuffle --memory 47MB"),
    memory: 47 + MEMORY,
    peers: [shuf],
  },
  ...LEFT_OUT_JOBS,
  ...PARQUET_JOBS,
  ...PROTEIN_JOBS,
  ...SHAPE_JOBS,
  ...EXTEND_JOBS,
  ...VECTOR_JOBS,
  ...MEND_JOBS,
  ...SUSPECT_JOBS,
  ...CLUSTER_JOBS,
  { name: "verify", after: split(), command: "$TTV verify *.ttv.json", grows: 11, peers: [plain(3)] },
  {
    name: "audit",
    after: split(),
    command: "$TTV audit *.ttv.json --no-suspects",
    memory: 512 + MEMORY,
    grows: 11,
    peers: [plain(6)],
  },
  {
    name: "audit, four checks",
    after: split(),
    command:
      "$TTV audit *.ttv.json --group user --text text --time time --label label --max-leak 100% --no-suspects",
    memory: 512 + MEMORY,
    peers: [plain()],
  },
  {
    name: "1,000 rows",
    input: "small.csv",
    command: split(),
    runs: 10,
    peers: [{ name: "an empty script", command: "$EMPTY", most: 2, writes: false }],
  },
  { name: "20-byte rows", input: "short.csv", command: split(), peers: [plain()] },
  { name: "100 kB rows", input: "long.csv", command: split(), peers: [plain()] },
  { name: "all fields quoted", input: "quoted.csv", command: split(), peers: [plain()] },
  { name: "1,000 splits", command: split("--hash id", "--folds 1000"), peers: [plain()] },
].map((job) => ({ memory: MEMORY, ...job }));
