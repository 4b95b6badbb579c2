// The benchmark's inputs. Each is made once, from a fixed seed, and kept in the data folder.
import fs from "node:fs";
import { dirname } from "node:path";
import { generator, range } from "../helper.ts";
import { writeProteins } from "./proteins.ts";

const COLUMNS = ["id", "user", "label", "time", "x", "y", "text"];
const LABELS = ["news", "news", "news", "news", "sport", "sport", "sport", "tech", "tech", "art"];
const USERS = 200_000;

/** Rows of about 95 bytes. Word frequencies follow Zipf's law, and a tenth of the texts need quotes. */
function eventMaker() {
  const random = generator(2026);
  const below = (bound) => Math.floor(random() * bound);
  const letters = "etaoinshrdlucmfwypvbgk";
  const words = range(5000).map((rank) =>
    range(2 + below(3 + Math.log2(rank + 1) / 2)).map(() => letters[below(below(22) + 1)]).join("")
  );
  const days = range(1461).map((day) => new Date(Date.UTC(2020, 0, 1 + day)).toISOString().slice(0, 11));
  const clock = range(86400).map((second) => new Date(second * 1000).toISOString().slice(11, 19) + "Z");
  return (id) => {
    let text = "";
    for (let n = 3 + below(9); n; n--) text += (text && " ") + words[Math.floor(5000 ** random()) - 1];
    if (random() < 0.1) text = text.replace(" ", ', "') + '"';
    return [
      id,
      `u${below(USERS)}`,
      LABELS[below(10)],
      days[below(1461)] + clock[below(86400)],
      (below(1e6) / 1e6).toFixed(6),
      (below(1e6) / 1e3).toFixed(3),
      text,
    ];
  };
}

const quote = (text) => `"${String(text).replaceAll('"', '""')}"`;
const asCsv = (row) => row.with(6, row[6].includes(",") ? quote(row[6]) : row[6]).join();

function writeLines(path, header, rows, line) {
  const file = fs.openSync(path, "w");
  let text = header ? `${header}\n` : "";
  for (let id = 0; id < rows; id++) {
    text += `${line(id)}\n`;
    if (text.length < 1 << 20 && id < rows - 1) continue;
    fs.writeFileSync(file, text);
    text = "";
  }
  fs.closeSync(file);
}

function events(header, spell) {
  return (path, rows) => {
    const make = eventMaker();
    writeLines(path, header, rows, (id) => spell(make(id)));
  };
}

/** Wildlife strikes on aircraft (US Federal Aviation Administration, by way of vega-datasets), repeated to size. */
function birdStrikes(path, rows) {
  const table = fs.readFileSync(
    `${dirname(path)}/peers/node_modules/vega-datasets/data/birdstrikes.csv`,
    "utf8",
  );
  const [header, ...records] = table.trimEnd().split("\n");
  const average = records.join("\n").length / records.length;
  writeLines(path, header, Math.round(rows * 95 / average), (id) => records[id % records.length]);
}

function shell(script, ...args) {
  const { success, stdout } = new Deno.Command("bash", { args: ["-o", "pipefail", "-c", script, ...args] })
    .outputSync();
  if (!success) throw new Error(`${script} failed`);
  return new TextDecoder().decode(stdout);
}

/** Documents of about 2 kB. A tenth are copies of a recent one, with one word in fifty replaced. */
function documents(path, rows) {
  const make = eventMaker();
  const random = generator(7);
  const recent = [];
  writeLines(path, "", rows / 20, (id) => {
    const isCopy = id % 10 === 9;
    const text = isCopy
      ? recent[Math.floor(random() * recent.length)].replace(
        /\w+/g,
        (word) => random() < 0.02 ? "edited" : word,
      )
      : range(58).map(() => make(id)[6]).join(". ");
    if (!isCopy) recent[id % 1000 - Math.floor(id % 1000 / 10)] = text;
    return JSON.stringify({ id, text });
  });
}

export const PLANTED_EVERY = 100;
export const PLANTINGS = ["whole", "with three words replaced", "with other numbers"];

/** Documents of about 2 kB, some with a copy of one of 20,000 items, which are written beside them. */
function corpus(path, rows) {
  const make = eventMaker();
  const random = generator(11);
  const below = (bound) => Math.floor(random() * bound);
  const prose = (sentences) => range(sentences).map(() => make(0)[6]).join(". ");
  const items = range(20_000).map(() =>
    prose(4 + below(6)).replace(/\w+/g, (word) => below(12) ? word : below(1000))
  );
  writeLines(
    `${dirname(path)}/${rows}-items.jsonl`,
    "",
    items.length,
    (id) => JSON.stringify({ text: items[id] }),
  );
  const edits = [
    (item) => item,
    (item) =>
      range(3).reduce((words) => words.with(below(words.length), "edited"), item.split(" ")).join(" "),
    (item) => item.replace(/\d+/g, (number) => Number(number) + 1),
  ];
  writeLines(path, "", rows / 20, (id) => {
    const copy = id / PLANTED_EVERY;
    const middle = id % PLANTED_EVERY ? prose(6) : edits[copy % edits.length](items[below(items.length)]);
    return JSON.stringify({ id, text: `${prose(26)}. ${middle}. ${prose(26)}` });
  });
}

/** 100,000 real texts: the verses of the King James Bible, then the definitions of WordNet. */
function shortTexts(path) {
  const verses = shell("bible -f -l100000 gen1:1-rev22:21 | cut -d ' ' -f 2-");
  const definitions = shell("grep -v '^ ' /usr/share/wordnet/data.noun | sed 's/.*| //'");
  const texts = (verses + definitions).split("\n");
  writeLines(path, "", 100_000, (id) => JSON.stringify({ id, text: texts[id].trim() }));
}

/** The usual table, with one to three of 28 labels in place of the one. */
function labelled(path, rows) {
  const make = eventMaker();
  const random = generator(28);
  const labels = () =>
    range(1 + Math.floor(random() ** 4 * 3)).map(() => Math.floor(29 ** random()) - 1).join();
  writeLines(path, COLUMNS.join(), rows, (id) => asCsv(make(id).with(2, quote(labels()))));
}

/** A folder of eight gzip files, each with the header. */
function shards(path, rows) {
  fs.mkdirSync(path, { recursive: true });
  const filter = `(echo ${COLUMNS}; cat) | pigz -n > $FILE.csv.gz`;
  shell(
    'tail -n +2 "$0" | split -l "$1" -d --filter "$2" - "$3/"',
    input(dirname(path), "events.csv", rows),
    String(Math.ceil(rows / 8)),
    filter,
    path,
  );
}

const PACKERS = { gz: "pigz -n", zst: "zstd -q" };

const MAKERS = {
  "documents.jsonl": documents,
  "corpus.jsonl": corpus,
  "corpus.jsonl.shards": (path, rows) =>
    shell(
      'mkdir -p "$1" && split -n l/8 -d --additional-suffix .jsonl "$0" "$1/"',
      input(dirname(path), "corpus.jsonl", rows),
      path,
    ),
  "proteins.fa": writeProteins,
  "texts.jsonl": shortTexts,
  "template.jsonl": (path, rows) =>
    writeLines(
      path,
      "",
      rows / 5,
      (id) => JSON.stringify({ id, text: `Your order ${id} has been packed and sent to you` }),
    ),
  "labelled.csv": labelled,
  "events.csv.shards": shards,
  "events.csv": events(COLUMNS.join(), asCsv),
  "events.tsv": events(COLUMNS.join("\t"), (row) => row.join("\t")),
  "events.jsonl": events(
    "",
    (row) =>
      JSON.stringify(
        Object.fromEntries(row.map((value, i) => [COLUMNS[i], i === 4 || i === 5 ? Number(value) : value])),
      ),
  ),
  "events.json": (path, rows) =>
    shell(`sed '1s/^/[/; $!s/$/,/; $s/$/]/' "$0" > "$1"`, input(dirname(path), "events.jsonl", rows), path),
  "quoted.csv": events(COLUMNS.map(quote).join(), (row) => row.map(quote).join()),
  "small.csv": (path) => MAKERS["events.csv"](path, 1000),
  "short.csv": (path, rows) =>
    writeLines(
      path,
      "id,user,label",
      Math.round(rows * 95 / 20),
      (id) => `${1e7 + id},u${100_000 + id * 7919 % USERS},ab`,
    ),
  "long.csv": (path, rows) => {
    const make = eventMaker();
    const text = quote(range(2500).map((id) => make(id)[6]).join(" ").slice(0, 100_000));
    writeLines(path, "id,text", Math.ceil(rows * 95 / text.length), (id) => `${id},${text}`);
  },
  "groups.csv": (path, rows) => writeLines(path, "id,user", rows * 5, (id) => `${id},user${id % (rows * 4)}`),
  "real.csv": birdStrikes,
};

/** The path of an input, which is made if it is not there. A name may end in .gz or .zst. */
export function input(dir, name, rows) {
  const path = `${dir}/${rows}-${name}`;
  const draft = `${path}.draft`;
  if (fs.existsSync(path)) return path;
  const [, inner, suffix] = /^(.*)\.(gz|zst)$/.exec(name) ?? [];
  if (suffix) shell(`${PACKERS[suffix]} < "$0" > "$1"`, input(dir, inner, rows), draft);
  else MAKERS[name](draft, rows);
  fs.renameSync(draft, path);
  return path;
}
