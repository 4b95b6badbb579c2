// What is measured, beside what. A command runs in an empty folder, with $IN as its input and $TTV as the bundle.
// `most` is the target: the largest that ttv's time may be, as a multiple of the peer's.

const split = (flags = "") => `$TTV split $IN -p train=0.8,test=0.2 -s 1 -o ./ ${flags}`.trim();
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
const polars = (job) => ({ name: "Polars", command: `node ../peers/polars.mjs ${job} $IN`, once: true });
const sklearn = (job, most) => ({
  name: "scikit-learn",
  command: `/usr/bin/python3 ../peers/split.py ${job} $IN`,
  most,
  once: true,
});
const miller = {
  name: "Miller",
  command: `mlr --csv --seed 1 put -q 'tee > (urand() < 0.8 ? "train" : "test"), $*' $IN`,
  once: true,
};
const plain = (most, input = "events.csv") => ({ name: "ttv's plain split", command: split(), input, most });

/** `runs` multiplies the number of runs. `grows` marks the jobs that --large repeats at ten times the rows. `memory` is their limit in MB. */
export const JOBS = [
  {
    name: "CSV to CSV",
    runs: 3,
    command: split(),
    memory: 128,
    grows: true,
    peers: [
      { name: "split -l", command: "split -l $((ROWS * 4 / 5)) $IN", most: 1.5 },
      { ...mawk, most: 1 / 2 },
      polars("random"),
      duckdb("random"),
      miller,
      sklearn("random"),
    ],
  },
  {
    name: "CSV to CSV, real table",
    input: "real.csv",
    command: split(),
    memory: 128,
    peers: [{ ...mawk, most: 1 / 2 }],
  },
  { name: "TSV to TSV", input: "events.tsv", command: split(), memory: 128, peers: [mawk] },
  { name: "JSON Lines", input: "events.jsonl", command: split(), memory: 128, peers: [mawk] },
  {
    name: "gzip to CSV",
    input: "events.csv.gz",
    command: split(),
    memory: 256,
    grows: true,
    peers: [{ name: "igzip -dc", command: "igzip -dc $IN > all", most: 1.6 }, {
      name: "pigz -dc",
      command: "pigz -dc $IN > all",
      most: 1,
    }],
  },
  {
    name: "gzip to gzip",
    input: "events.csv.gz",
    command: split("-C"),
    memory: 256,
    grows: true,
    peers: [pigzPipeline],
  },
  {
    name: "gzip to gzip, real table",
    input: "real.csv.gz",
    command: split("-C"),
    memory: 256,
    peers: [pigzPipeline],
  },
  {
    name: "gzip to gzip, --level 1",
    input: "events.csv.gz",
    command: split("-C --level 1"),
    memory: 256,
    peers: [{
      name: "igzip, mawk, 2 igzip",
      command: `igzip -dc $IN | ${through("igzip")}`,
      most: 1,
      mostSize: 1,
    }],
  },
  {
    name: "--hash user",
    command: split("--hash user"),
    memory: 128,
    grows: true,
    peers: [duckdb("hash", 1 / 4), polars("hash")],
  },
  {
    name: "--hash user, JSON Lines",
    input: "events.jsonl",
    command: split("--hash user"),
    memory: 128,
    peers: [plain(undefined, "events.jsonl")],
  },
  {
    name: "--stratify label",
    command: split("--stratify label"),
    memory: 128,
    grows: true,
    peers: [duckdb("stratify", 1 / 5), sklearn("stratify", 1 / 20)],
  },
  {
    name: "--group user",
    command: split("--group user"),
    memory: 128 + 12.8,
    grows: true,
    peers: [plain(3), sklearn("group")],
  },
  {
    name: "--group, 20 million groups",
    input: "groups.csv",
    command: split("--group user"),
    memory: (rows) => 128 + rows * 4 * 64 / 1e6,
    once: true,
    peers: [],
  },
  {
    name: "--time time",
    command: split("--time time"),
    memory: 256,
    grows: true,
    peers: [plain(4), duckdb("time")],
  },
  {
    name: "--shuffle",
    command: split("--shuffle"),
    memory: 512 + 128,
    grows: true,
    peers: [{ name: "shuf", command: "shuf $IN > all", most: 1 }],
  },
  {
    name: "--shuffle --memory 47MB",
    command: split("--shuffle --memory 47MB"),
    memory: 47 + 128,
    peers: [{ name: "shuf", command: "shuf $IN > all", most: 1 }],
  },
  {
    name: "verify",
    after: split(),
    command: "$TTV verify *.ttv.json",
    memory: 128,
    grows: true,
    peers: [plain(3)],
  },
  {
    name: "audit",
    after: split(),
    command: "$TTV audit *.ttv.json",
    memory: 512 + 128,
    grows: true,
    peers: [plain(6)],
  },
  {
    name: "audit, every check",
    after: split(),
    command: "$TTV audit *.ttv.json --group user --text text --time time --label label --max-leak 100%",
    memory: 512 + 128,
    peers: [plain()],
  },
  {
    name: "1,000 rows",
    input: "small.csv",
    command: split(),
    runs: 10,
    peers: [{ name: "an empty script", command: "$EMPTY", most: 2, writes: false }],
  },
  { name: "20-byte rows", input: "short.csv", command: split(), memory: 128, peers: [plain()] },
  { name: "100 kB rows", input: "long.csv", command: split(), memory: 128, peers: [plain()] },
  { name: "all fields quoted", input: "quoted.csv", command: split(), memory: 128, peers: [plain()] },
  {
    name: "1,000 splits",
    command: "$TTV split $IN --folds 1000 --hash id -o ./",
    memory: 256,
    peers: [plain()],
  },
];
