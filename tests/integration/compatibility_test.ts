// Each released ttv beside the checkout. Whatever worked then must give the same files, the same exit status and
// at least the same JSON now, and its manifests must still verify and replay.
import fs from "node:fs";
import zlib from "node:zlib";
import { assert, DATA, events, Folder, generator, lines, range, ROOT, test } from "../helper.ts";
import { parseCsv } from "../libraries.ts";
import { nestedTable, rowsIn, table as parquetTable } from "../parquet_files.ts";
import { python } from "../python.ts";
import { writePets, writeYolo } from "../sample_folders.ts";
import { assertKeeps, assertSameOutput, CHECKOUT, RELEASES } from "./releases.ts";

const [FIRST, SECOND, THIRD] = RELEASES;

const table = events(2000);
const [header, ...records] = table.trimEnd().split("\n");
const large = events(150_000, 3);

function eventsInParquet(csv) {
  const rows = parseCsv(csv, { columns: true });
  const column = (name, type, convert = String) => ({ type, data: rows.map((row) => convert(row[name])) });
  return parquetTable({
    id: column("id", "INT32", Number),
    user: column("user", "STRING"),
    label: column("label", "STRING"),
    time: column("time", "TIMESTAMP", (text) => new Date(text)),
    score: column("score", "DOUBLE", Number),
    text: column("text", "STRING"),
  }, { rowGroupSize: 300 });
}

/** Every third text differs from the one before it in its last word. */
function prose(row) {
  const random = generator(7919 * (row % 3 === 2 ? row - 1 : row) + 1);
  return [...range(24).map(() => `w${Math.floor(random() * 5000)}`), `end${row}`].join(" ");
}

const labelsOf = (row) => ["a", "b", "c", "d"].filter((_, label) => row % (label + 2) === 0);

const INPUTS = {
  "data.csv": table,
  "large.csv": large,
  "large.csv.gz": zlib.gzipSync(large, { level: 1 }),
  "data.tsv": lines("id\tuser\tscore", range(500).map((i) => `${i}\tu${i % 37}\t${i * 7 % 101}`)),
  "data.jsonl": lines(
    range(500).map((i) =>
      JSON.stringify({ id: i, meta: { user: `u${i % 41}` }, y: i % 3, at: 1.6e9 + i * 999 })
    ),
  ),
  "text.txt": lines(range(300).map((i) => i % 50 ? `Line ${i} of some prose, and more.` : "")),
  "dates.csv": lines("id;day", range(200).map((i) => `${i};${1 + i % 28}.${1 + i % 12}.2020`)),
  "shards/a.csv": lines(header, records.slice(0, 700)),
  "shards/b.csv.gz": zlib.gzipSync(lines(header, records.slice(700))),
  "pairs.csv": lines(
    "id,left,right,key,text,tags,even,third",
    range(300).map((i) => {
      const key = ["", "0", ""][i % 3] + i % 40 + ["", "", ".0"][i % 3];
      return [i, `q${i}`, `q${i - i % 4}`, key, prose(i), labelsOf(i).join("|"), i % 2, +!(i % 3)].join();
    }),
  ),
  "tags.jsonl": lines(range(300).map((i) => JSON.stringify({ id: i, tags: labelsOf(i), text: prose(i) }))),
  "commas.csv": lines("id;price", range(200).map((i) => `${i};${i % 17},${100 + i}`)),
  "short.csv": lines("a,b", range(20).map((i) => `${i},${i % 3},`)),
  "array.json": JSON.stringify(range(200).map((i) => ({ id: i, user: `u${i % 23}` })), null, 1),
  "object.json": JSON.stringify({ version: 1, data: range(200).map((id) => ({ id })), more: [{ id: 0 }] }),
  "chats.jsonl": lines(
    range(200).map((i) =>
      JSON.stringify({ turns: [{ role: "user", says: `q${i % 31}` }, { role: "bot", says: `a${i}` }] })
    ),
  ),
  "corpus.en": lines(range(200).map(prose)),
  "corpus.de": lines(range(200).map((i) => `Satz ${i} von vielen.`)),
  "days.csv": lines(
    "year,month,day,id",
    range(200).map((i) => `${2020 + i % 3},${1 + i % 12},${1 + i % 28},${i}`),
  ),
  "items.jsonl": lines(range(20).map((i) => JSON.stringify({ question: prose(9 * i).slice(0, 90) }))),
  "data.parquet": eventsInParquet(table),
  "nested.parquet": nestedTable(300, generator(1), { rowGroupSize: 70 }),
  "hive/year=1/0.parquet": eventsInParquet(lines(header, records.slice(0, 700))),
  "hive/year=2/0.parquet": eventsInParquet(lines(header, records.slice(700))),
};

/** The samples that a release had, by their path below tests/data. */
function samplesOf({ dir }) {
  const names = fs.readdirSync(`${dir}/tests/data/samples`, { recursive: true }).map((name) =>
    `samples/${name}`
  );
  return names.filter((name) => !name.endsWith("expected.json") && fs.statSync(`${DATA}/${name}`).isFile());
}

/** A folder with every input. */
function prepare(folder) {
  for (const [name, content] of Object.entries(INPUTS)) folder.write(name, content);
  for (const name of samplesOf(THIRD)) folder.copy(name, name);
  for (const name of ["csv.bz2", "csv.xz", "csv.zst", "zip"]) folder.copy(`compressed/table.${name}`);
  writePets(folder);
  writeYolo(folder);
  for (const name of fs.readdirSync(`${THIRD.dir}/tests/data/pictures`)) {
    for (const split of ["train", "test"]) folder.copy(`pictures/${name}`, `photos/${split}/${name}`);
  }
  fs.rmSync(folder.path("photos/test/palette.png"));
  return folder;
}

/**
 * Runs `body` with a function that runs one command under a release and the checkout, each in its own folder,
 * and compares them. A command prints JSON, unless it streams rows.
 */
function sideBySide(release, name, body) {
  test(`${release.version}: ${name}`, async (now) => {
    const then = new Folder();
    const both = async (command, input = "") => {
      const isStream = /--stdout|--assignments|--list -/.test(command);
      const args = [...command.split(" "), ...isStream ? [] : ["--json"]];
      const [was, is] = await Promise.all([
        then.exec([...release.command, ...args], { input }),
        now.exec([...CHECKOUT, ...args], { input }),
      ]);
      assert.equal(is.code, was.code, `${command}\n${was.stderr}\n${is.stderr}`);
      if (isStream) assert.equal(is.stdout, was.stdout, command);
      else if (was.stdout) assertKeeps(JSON.parse(is.stdout), JSON.parse(was.stdout), command);
      return was.code;
    };
    try {
      await body(both, prepare(now), prepare(then));
    } finally {
      fs.rmSync(then.dir, { recursive: true });
    }
  });
}

async function succeeds(folder, program, command) {
  const { code, stdout, stderr } = await folder.exec([...program, ...command.split(" ")]);
  assert.equal(code, 0, `${command}\n${stdout}${stderr}`);
}

/** Puts what the release wrote in place of what the checkout wrote. */
function adopt(now, then, dir) {
  fs.rmSync(now.path(dir), { recursive: true, force: true });
  fs.cpSync(then.path(dir), now.path(dir), { recursive: true, verbatimSymlinks: true });
}

const SHARES = "-p train=0.7,val=10%,test=rest";
const FIRST_SPLITS = [
  `data.csv ${SHARES}`,
  "data.csv -p a=0.3,b=0.2 --exact",
  "data.csv -r train=rest,test=100 -c 700",
  "data.csv -r a=100,b=50 --compat",
  "data.csv -p a=0.5,b=0.5 --compat --csv -c 300",
  `data.csv ${SHARES} --sequential --chunk-bytes 20kB`,
  `data.csv ${SHARES} --stratify label`,
  `data.csv ${SHARES} --stratify score --bins 7 --shuffle`,
  `data.csv ${SHARES} --group user`,
  `data.csv ${SHARES} --group user,label`,
  "data.csv --folds 4 --group user --stratify label",
  "data.csv --folds 3 --pairs --stratify label",
  `data.csv ${SHARES} --hash user --hash label`,
  "data.csv --folds 3 --pairs --hash-row",
  `data.csv ${SHARES} --time time --gap 7d`,
  "data.csv --folds 3 --pairs --time time --gap 2d",
  "data.csv --folds 60 --compress zstd --level 5",
  `data.csv ${SHARES} -n --hash 2`,
  `data.csv ${SHARES} --format lines --header`,
  `dates.csv ${SHARES} --time day`,
  `data.tsv ${SHARES} --group 2`,
  `data.jsonl ${SHARES} --group meta.user --stratify y`,
  `data.jsonl ${SHARES} --time at --gap 1d`,
  `text.txt ${SHARES} --shuffle`,
  `shards ${SHARES} --stratify label`,
  `large.csv ${SHARES} --threads 3`,
  `large.csv ${SHARES} --hash user -c 40000 --threads 3`,
  `large.csv.gz ${SHARES} --group user --stratify label -C`,
  `large.csv.gz ${SHARES} --time time --shuffle --memory 5MB`,
  ...["csv.bz2", "csv.xz", "csv.zst", "zip"].map((name) => `table.${name} ${SHARES}`),
];

const CUTS = "--time time --before train=2024-08-01,val=2024-10-15T12:00Z,test=rest";
const SECOND_SPLITS = [
  `pairs.csv ${SHARES} --link left,right`,
  "data.csv -p 80/10/10",
  "data.csv -p 0.8,0.2 --stratify user --min-per-class 1",
  "pairs.csv --folds 3 --pairs --link left,right --link key --stratify even",
  `pairs.csv ${SHARES} --similar text`,
  `tags.jsonl ${SHARES} --similar text --similarity 0.9`,
  `pairs.csv ${SHARES} --group key --loose-keys`,
  `pairs.csv ${SHARES} --hash key --loose-keys`,
  `data.csv ${CUTS} --gap 3d`,
  `data.csv ${SHARES} --per label`,
  "data.csv -r train=rest,val=1,test=1 --per user --time time",
  `data.csv ${SHARES} --per user --sequential`,
  `pairs.csv ${SHARES} --multilabel tags --label-separator |`,
  "pairs.csv --folds 3 --multilabel even,third",
  `tags.jsonl ${SHARES} --multilabel tags --shuffle`,
  `commas.csv ${SHARES} --decimal-comma --stratify price --bins 4`,
  `short.csv ${SHARES} --no-row-names --group b`,
  `samples/reading/ratings.dat ${SHARES} --delimiter :: --group 1`,
  `samples/reading/aligned.data ${SHARES} --delimiter whitespace -n`,
  `samples/reading/toy.arff ${SHARES} --format arff --stratify 1`,
  `samples/reading/seqs.fasta ${SHARES} --format fasta --hash-row`,
  `samples/reading/reads.fastq ${SHARES} --format fastq --shuffle`,
  `samples/reading/ner.conll ${SHARES} --format paragraphs --exact`,
  `large.csv ${SHARES} --per user --time time --threads 3`,
  `large.csv ${CUTS} --threads 3 -C`,
  `data.parquet ${SHARES} --format parquet`,
  `data.parquet ${SHARES} --group user --stratify label --compress zstd --level 5`,
  `data.parquet ${SHARES} --hash user,time,score --compress brotli -c 500`,
  `data.parquet ${SHARES} --time time --gap 7d --compress gzip --chunk-bytes 20kB`,
  "data.parquet --folds 3 --pairs --hash-row --shuffle --compress none",
  `data.parquet ${CUTS} --compress snappy`,
  `nested.parquet ${SHARES} --hash grid,counts,meta`,
  `nested.parquet ${SHARES} --hash-row`,
  `nested.parquet ${SHARES} --multilabel meta.tags`,
  `hive ${SHARES} --stratify year --shuffle`,
];

const THIRD_SPLITS = [
  `photos ${SHARES} --similar content`,
  `pairs.csv ${SHARES} --group left,right --unordered`,
  `pairs.csv ${SHARES} --hash left,right --unordered`,
  `data.csv ${SHARES} --extract month=time:^(.{7}) --group month`,
  `corpus.en corpus.de ${SHARES} --aligned --similar en`,
  `days.csv ${SHARES} --time year,month,day --gap 7d`,
  `array.json ${SHARES} --format json --group user`,
  `object.json ${SHARES} --entry data --shuffle`,
  `chats.jsonl ${SHARES} --hash turns[role=user].says`,
  `pets ${SHARES} --format files --stratify folder --place hardlink`,
  "pets --folds 3 --pairs --place symlink",
  // A list holds full paths, so both sides must read the same folder.
  `${THIRD.dir}/tests/data/pictures ${SHARES} --hash name --place list`,
  `yolo ${SHARES} --multilabel labels --extract video=name:^(.*)_ --group video`,
];

for (const [release, splits] of [[FIRST, FIRST_SPLITS], [SECOND, SECOND_SPLITS], [THIRD, THIRD_SPLITS]]) {
  sideBySide(
    release,
    "splits are the same, and manifests verify, audit and replay",
    async (both, now, then) => {
      for (const [i, flags] of splits.entries()) {
        assert.equal(await both(`split ${flags} -s ${i} -o out${i}/`), 0, flags);
        await assertSameOutput(now, then, `out${i}`);
        const manifest = then.list(`out${i}`).find((name) => name.endsWith(".ttv.json"));
        if (flags.includes("parquet")) await succeeds(now, release.command, `verify out${i}/${manifest}`);
        // From here on, the checkout works on what the release wrote.
        adopt(now, then, `out${i}`);
        assert.equal(await both(`verify out${i}/${manifest}`), 0, flags);
        await succeeds(now, CHECKOUT, `split --replay out${i}/${manifest} -o again${i}/`);
        await assertSameOutput(now, then, `again${i}`, `out${i}`);
        if (i % 4 === 0) await both(`audit out${i}/${manifest}`);
      }
    },
  );

  sideBySide(release, "the samples are read as they were", async (both, now, then) => {
    const earlier = RELEASES.slice(0, RELEASES.indexOf(release)).flatMap(samplesOf);
    for (const [i, name] of samplesOf(release).entries()) {
      // The third release added suspects to the result of inspect, which a few samples are enough to show.
      if (release === THIRD && earlier.includes(name) && i % 8) continue;
      await both(`inspect ${name}`);
      if (earlier.includes(name)) continue;
      const code = await both(`split ${name} -p a=0.5,b=0.5 -s 1 -o out${i}/`);
      if (code === 0) await assertSameOutput(now, then, `out${i}`);
    }
  });
}

sideBySide(SECOND, "streams, parts, folders and audits are the same", async (both, now, then) => {
  for (
    const command of [
      `split data.csv ${SHARES} -s 1 --group user --stdout val`,
      `split data.parquet ${SHARES} -s 1 --stratify label --assignments`,
      `split data.csv ${SHARES} -s 1 --dry-run`,
      "inspect nested.parquet",
      "inspect hive",
    ]
  ) assert.equal(await both(command), 0, command);
  assert.equal(await both(`split ${SHARES} -s 1 --compress lz4 --dry-run`, INPUTS["data.parquet"]), 0);
  for (
    const [dir, flags] of [["hashed", `data.parquet ${SHARES} --hash user`], ["cut", `large.csv ${CUTS}`]]
  ) {
    for (const part of range(2)) await both(`split ${flags} -s 1 --part ${part}/2 -o ${dir}/x`);
    const parts = range(2).map((part) => `${dir}/x.part-000${part}-of-0002.ttv.json`);
    assert.equal(await both(`merge ${parts.join(" ")}`), 0);
    await assertSameOutput(now, then, dir);
    assert.equal(await both(`verify ${dir}`), 0);
  }
  await both(`split pairs.csv ${SHARES} -s 1 -o out/`);
  assert.equal(await both("split --replay out --stdout test"), 0);
  assert.equal(await both("audit out --multilabel tags --label-separator |"), 0);
  for (const checks of ["--link left,right", "--group key --loose-keys", "--similar text --similarity 0.8"]) {
    assert.equal(await both(`audit out/train out/test ${checks}`), 1, checks);
  }
  assert.equal(await both("audit a=data.parquet b=hive/year=1 --group user --time time --label label"), 1);
  for (
    const command of [
      "split data.parquet -p a=1 --delimiter ; -o x/",
      "split data.csv -p a=1 --compress snappy -o x/",
      "split data.csv data.parquet -p a=1 -o x/",
      "split data.parquet nested.parquet -p a=1 -o x/",
      "split data.csv --before a=2024-01-01,b=rest -o x/",
      "split data.csv -p a=1 --stdout b",
      "split pairs.csv -p a=1 --similar text --similarity 0.1 -o x/",
    ]
  ) assert.notEqual(await both(command), 0, command);
});

sideBySide(THIRD, "mends are the same, and their manifests verify and audit", async (both, now, then) => {
  await both(`split pairs.csv ${SHARES} -s 1 -o rows/`);
  await both(`split data.parquet ${SHARES} -s 1 -o table/`);
  // A Parquet file names the release that wrote it, and both must mend the same bytes.
  adopt(now, then, "table");
  const mends = [
    "rows --group left,right --unordered --link key --loose-keys --label even",
    "rows --similar text --similarity 0.8 --from val,train --no-suspects",
    "table --extract month=time:^(.{13}) --group month --ignore id",
    "train=pairs.csv quiz=items.jsonl --rename question=text --contains text --coverage 0.6",
    "photos --similar content --place symlink",
  ];
  for (const [i, flags] of mends.entries()) {
    assert.equal(await both(`mend ${flags} -o out${i}/`), 0, flags);
    await assertSameOutput(now, then, `out${i}`);
    adopt(now, then, `out${i}`);
    assert.equal(await both(`verify out${i}`), 0, flags);
    if (i % 3 === 0) assert.equal(await both(`audit out${i}`), 0, flags);
  }
  assert.equal(await both("mend rows --group key --dry-run --list -"), 0);
  assert.equal(await both(`mend ${mends[0]} -o out0/`), 1);
  assert.equal(await both(`mend ${mends[0]} -o out0/ --force`), 0);
  await assertSameOutput(now, then, "out0");
});

sideBySide(THIRD, "cluster runs, audits and inspections are the same", async (both, now, then) => {
  const inParts = async (command) => {
    for (const part of range(2)) assert.equal(await both(`${command} --part ${part}/2`), 0, command);
  };
  const ofParts = (stem, suffix) =>
    range(2).map((part) => `${stem}.part-000${part}-of-0002.${suffix}`).join(" ");
  const split = `split data.csv ${SHARES} --group user --stratify label -o parts/`;
  await inParts(`${split} --survey`);
  assert.equal(await both(`plan ${ofParts("parts/data", "survey")}`), 0);
  await inParts(`${split} --plan parts/data.plan`);
  assert.equal(await both(`merge ${ofParts("parts/data", "ttv.json")}`), 0);
  await assertSameOutput(now, then, "parts");
  const corpus = "train=pairs.csv quiz=items.jsonl --rename question=text --contains text";
  await inParts(`mend ${corpus} --ngram 8 -o corpus/`);
  assert.equal(await both(`merge ${ofParts("corpus/mended", "ttv.json")}`), 0);
  await assertSameOutput(now, then, "corpus");
  for (const dir of ["parts", "corpus"]) {
    adopt(now, then, dir);
    assert.equal(await both(`verify ${dir}`), 0, dir);
  }
  await both(`split data.csv ${SHARES} -s 1 -o random/`);
  for (
    const [command, code] of [
      ["inspect data.csv --label label --extract month=time:^(.{7})", 0],
      ["inspect photos", 0],
      ["audit random --strict", 1],
      ["audit random --no-suspects --no-aligned", 0],
      ["audit random --group user --list -", 1],
      ["audit a=pairs.csv b=items.jsonl --rename question=text --contains text --from a", 1],
      ["audit photos --similar content", 1],
      ["split pets -p a=1 --part 0/2 --hash name -o x/", 2],
      ["split data.csv -p a=1 --place symlink -o x/", 2],
      ["mend random --group user", 2],
    ]
  ) assert.equal(await both(command), code, command);
});

sideBySide(FIRST, "pipes, parts and audits are the same", async (both, now, then) => {
  await both(`split ${SHARES} -s 1 --stratify label -o piped/x`, table);
  await assertSameOutput(now, then, "piped");
  for (const part of range(3)) await both(`split large.csv ${SHARES} --hash user --part ${part}/3 -o parts/`);
  await both(`merge ${range(3).map((part) => `parts/large.part-000${part}-of-0003.ttv.json`).join(" ")}`);
  await assertSameOutput(now, then, "parts");
  assert.equal(await both("verify parts/large.ttv.json"), 0);
  for (const part of range(3)) {
    await both(`split large.csv data.csv ${SHARES} --hash user --part ${part}/3 -o files/x`);
  }
  assert.equal(
    await both(`merge ${range(3).map((part) => `files/x.part-000${part}-of-0003.ttv.json`).join(" ")}`),
    0,
  );
  await assertSameOutput(now, then, "files");
  await both(`split data.csv ${SHARES} -s 1 -o out/`);
  const named = "audit train=out/train val=out/val test=out/test";
  assert.equal(await both(named), 0);
  assert.equal(await both(`${named} --ignore id --group user --text text --time time --label label`), 1);
  assert.equal(await both(`${named} --group user --max-leak 100%`), 0);
});

sideBySide(FIRST, "what it refused has the same status", async (both) => {
  await both("split data.csv -p a=1 -s 1");
  for (
    const command of [
      "split data.csv -p a=1",
      "split gone.csv -p a=1",
      "split data.csv",
      "split data.csv -p a=0.9,b=0.2 -o x/",
      "split data.csv -r a=9999 -o x/",
      "split data.csv -p a=1 --group nobody -o x/",
      "split data.csv -p a=1 --time label -o x/",
      "split data.csv -p a=1 --hash user --exact -o x/",
      "split data.csv -p a=1 --part 0/2 -o x/",
      "verify data.csv",
      "merge data.ttv.json",
      "audit a=data.csv b=data.csv",
    ]
  ) assert.notEqual(await both(command), 0, command);
});

for (const release of RELEASES) {
  Deno.test(`${release.version}: every flag is still there`, () => {
    const help = ([program, ...args], command) =>
      new TextDecoder().decode(
        new Deno.Command(program, { args: [...args, command, "--help"] }).outputSync().stdout,
      );
    const flagsIn = (text) => new Set(text.match(/(?<=^ +(-\w, )?)--[\w-]+|(?<=^ +)-\w(?=,)/gm));
    const later = release === FIRST || release === SECOND ? [] : ["mend", "plan"];
    for (const command of ["split", "inspect", "verify", "audit", "merge", "completions", ...later]) {
      const then = flagsIn(help(release.command, command));
      assert.ok(then.has("--json"));
      assert.deepEqual([...then.difference(flagsIn(help(CHECKOUT, command)))], []);
    }
  });

  test(`${release.version}: the library keeps its exports and their results`, async (folder) => {
    prepare(folder);
    const libraries = [await import(`${release.dir}/src/mod.ts`), await import(`${ROOT}src/mod.ts`)];
    for (const [name, value] of Object.entries(libraries[0])) {
      assert.equal(typeof libraries[1][name], typeof value);
    }
    const [then, now] = await Promise.all(libraries.map(async (ttv, i) => {
      const inputs = [folder.path("data.csv")];
      const outputPrefix = folder.path(`out${i}`) + "/";
      const stream = { name: "s.csv", stream: new Response(table).body };
      const options = { prop: "a=0.6,b=0.4", seed: 5, group: ["user"], stratify: ["label"] };
      const { manifest, manifestPath } = await ttv.split({ inputs, outputPrefix, ...options });
      const audit = await ttv.audit({ manifest: manifestPath, text: ["label"] });
      const verification = await ttv.verify({ manifest: manifestPath });
      const refusal = await ttv.split({ inputs }).catch((error) => error);
      const results = {
        manifest,
        stored: ttv.readManifest(manifestPath),
        streamed: await ttv.split({ inputs: [stream], rows: "a=5,b=rest", seed: 2n ** 63n, dryRun: true }),
        replayed: (await ttv.replay({ manifest: manifestPath, dryRun: true })).manifest,
        inspection: await ttv.inspect({ inputs }),
        audit,
        verification,
        pages: [ttv.auditPage(audit), ttv.verificationPage(verification)].map((page) => page.slice(0, 15)),
        refusal: [refusal instanceof ttv.UsageError, refusal instanceof ttv.TtvError, typeof refusal.hint],
      };
      return JSON.parse(JSON.stringify(results).replaceAll(`out${i}`, "out"));
    }));
    assertKeeps(now, then, "results");
  });

  test(`${release.version}: a program that names its types still compiles`, async (folder) => {
    const exported = fs.readFileSync(`${release.dir}/src/mod.ts`, "utf8").matchAll(
      /export (?:type )?\{([^}]*)\}/g,
    );
    const names = [...exported].map(([, list]) => list.replace(/type |,\s*$/g, "")).join(",");
    folder.write(
      "use.ts",
      `export type { ${names} } from "${ROOT}src/mod.ts";
      import { verify } from "${ROOT}src/mod.ts";
      export const seed: string = (await verify({ manifest: "" })).manifest.seed;`,
    );
    const { code, stderr } = await folder.exec([Deno.execPath(), "check", "use.ts"]);
    assert.equal(code, 0, stderr);
  });
}

test("1.1: the library's streams are the same", async (folder) => {
  prepare(folder);
  const libraries = [await import(`${SECOND.dir}/src/mod.ts`), await import(`${ROOT}src/mod.ts`)];
  const read = (stream) => new Response(stream);
  const options = (name) => ({ inputs: [folder.path(name)], prop: "0.7,0.3", seed: 3, per: ["label"] });
  const { manifestPath } = await libraries[0].split({ ...options("data.csv"), chunkSize: 300 });
  const [then, now] = await Promise.all(libraries.map(async (ttv) => {
    const text = ttv.splitStreams(options("data.csv"));
    const texts = await Promise.all(Object.values(text.streams).map((stream) => read(stream).text()));
    const parquet = ttv.splitStreams(options("data.parquet"));
    const files = await Promise.all(Object.values(parquet.streams).map((stream) => read(stream).bytes()));
    const assigned = ttv.assignments({ manifest: manifestPath });
    const results = {
      texts,
      tables: await Promise.all(files.map(rowsIn)),
      names: await read(assigned.stream).text(),
      manifests: await Promise.all([text, parquet, assigned].map(({ manifest }) => manifest)),
    };
    return JSON.parse(JSON.stringify(results));
  }));
  assertKeeps(now, then, "results");
});

test("1.2: the library's mends and cluster steps are the same", async (folder) => {
  prepare(folder);
  const libraries = [await import(`${THIRD.dir}/src/mod.ts`), await import(`${ROOT}src/mod.ts`)];
  const [then, now] = await Promise.all(libraries.map(async (ttv, i) => {
    const out = folder.path(`out${i}`);
    const options = {
      inputs: [folder.path("data.csv")],
      prop: "0.7,0.3",
      exact: true,
      outputPrefix: `${out}/parts/`,
    };
    const survey = await ttv.survey({ ...options, part: { index: 0, count: 1 } });
    const plan = await ttv.plan({ surveys: [survey.path] });
    const part = await ttv.split({ ...options, part: { index: 0, count: 1 }, plan: plan.path });
    const merged = await ttv.merge({ manifests: [part.manifestPath] });
    const matches = [];
    const onMatch = (match) => matches.push(match);
    const mended = await ttv.mend({
      manifest: merged.manifestPath,
      group: ["user"],
      output: `${out}/clean`,
      onMatch,
    });
    const results = { survey, plan, part, merged, mended, matches, page: ttv.mendPage(mended).slice(0, 15) };
    return JSON.parse(JSON.stringify(results).replaceAll(`out${i}`, "out"));
  }));
  assertKeeps(now, then, "results");
});

test("1.2: the Python functions keep their names and their results", async (folder) => {
  prepare(folder);
  const [then, now] = await Promise.all([THIRD.dir, ROOT].map(async (dir, i) => {
    fs.cpSync(`${dir}/python/ttv`, folder.path(`package${i}/ttv`), { recursive: true });
    fs.copyFileSync(`${dir}/dist/ttv.js`, folder.path(`package${i}/ttv/ttv.js`));
    const printed = await python(
      folder,
      `${ROOT}tests/integration/python_calls.py`,
      `package${i}`,
      `out${i}`,
    );
    return JSON.parse(printed.replaceAll(`out${i}`, "out"));
  }));
  assertKeeps(now, then, "results");
});

/** Seeded shards and options that a release accepts, and how the checkout is to run them. */
function randomRun(seed, release) {
  const random = generator(seed);
  const pick = (...choices) => choices[Math.floor(random() * choices.length)];
  const sometimes = (options) => random() < 0.3 ? options : {};
  random();
  const isParquet = release !== FIRST && random() < 0.4;
  const shards = range(pick(1, 2, 4)).map((shard) => {
    const content = events(pick(8, 60, 400, 2000), seed + shard).replaceAll("\n", seed % 3 ? "\n" : "\r\n");
    if (isParquet) return [`${shard}.parquet`, eventsInParquet(content)];
    return random() < 0.3 ? [`${shard}.csv.gz`, zlib.gzipSync(content)] : [`${shard}.csv`, content];
  });
  const shares = pick({ prop: "a=0.7,b=0.3" }, { prop: "a=0.5,b=0.2,c=0.1" }, { folds: 3 }, {
    folds: 4,
    pairs: true,
  });
  const sizes = pick(shares, shares, { rows: "a=5,b=rest" });
  const later = [
    { ...sizes, link: ["user,text"] },
    { ...sizes, similar: "text" },
    { ...sizes, group: ["user"], looseKeys: true },
    { ...sizes, multilabel: ["label"] },
    { prop: "a=0.7,b=0.3", stratify: ["label"], minPerClass: 2 },
    { prop: "0.7,0.3", per: ["user"], ...sometimes({ time: "time" }) },
    { time: "time", before: "a=2024-06-01,b=rest", ...sometimes({ gap: "3d" }) },
  ];
  const choice = pick(
    shares,
    { ...sizes, sequential: true, pairs: undefined },
    { ...sizes, stratify: ["label"] },
    { ...sizes, stratify: ["score"], bins: 4 },
    { ...sizes, group: ["user"] },
    { ...sizes, group: ["user"], stratify: ["label"] },
    { ...shares, hash: ["user"] },
    { ...shares, hashRow: true },
    { ...sizes, time: "time", ...sometimes({ gap: "3d" }) },
    ...release === FIRST ? [] : later,
    ...release === FIRST || release === SECOND ? [] : [
      { ...sizes, group: ["user,label"], unordered: true },
      { ...shares, extract: ["digit=user:(.)$"], hash: ["digit"] },
    ],
  );
  const writing = {
    ...sometimes({ shuffle: true }),
    ...sometimes({ chunkSize: 100 }),
    ...sometimes({ compress: "gzip" }),
  };
  const machine = {
    threads: pick(1, 2, 4),
    blockSize: pick(undefined, 300, 4000),
    memory: pick(undefined, 1e5),
  };
  return { shards, options: { seed, ...choice, ...writing }, machine };
}

for (const release of RELEASES) {
  test(`${release.version}: random inputs and options give the same split, on any machine`, async (folder) => {
    const [then, now] = [await import(`${release.dir}/src/mod.ts`), await import(`${ROOT}src/mod.ts`)];
    for (const seed of range(release === THIRD ? 30 : 80)) {
      const { shards, options, machine } = randomRun(7919 * seed + 1, release);
      for (const [name, content] of shards) folder.write(`${seed}/in/${name}`, content);
      const into = (dir) => ({
        inputs: [folder.path(`${seed}/in`)],
        outputPrefix: folder.path(`${seed}/${dir}/x`),
      });
      const { manifestPath } = await then.split({ ...options, ...into("then") });
      await now.split({ ...options, ...machine, ...into("now"), sync: false });
      await assertSameOutput(folder, folder, `${seed}/now`, `${seed}/then`);
      assert.ok((await now.verify({ manifest: manifestPath, ...machine })).ok, JSON.stringify(options));
    }
  });
}
