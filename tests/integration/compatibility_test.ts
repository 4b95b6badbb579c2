// The released ttv, taken from git history, beside the checkout. Whatever worked then must give the same files,
// the same exit status and at least the same JSON now, and its manifests must still verify and replay.
import { Buffer } from "node:buffer";
import fs from "node:fs";
import os from "node:os";
import zlib from "node:zlib";
import { assert, DATA, events, Folder, generator, lines, range, ROOT, test, TTV } from "../helper.ts";

const RELEASE = "3d934d2";

/** Unpacks the release once, and returns its folder. */
function unpackRelease() {
  const dir = fs.mkdtempSync(`${os.tmpdir()}/ttv-release-`);
  addEventListener("unload", () => fs.rmSync(dir, { recursive: true }));
  const script = 'git -C "$0" archive "$1" main.ts src | tar -x -C "$2"';
  const { success } = new Deno.Command("bash", { args: ["-o", "pipefail", "-c", script, ROOT, RELEASE, dir] })
    .outputSync();
  assert.ok(success, `commit ${RELEASE} is not in this clone's history; fetch it in full`);
  return dir;
}

const OLD = unpackRelease();
const OLD_TTV = [...TTV.slice(0, -1), `${OLD}/main.ts`];

const table = events(2000);
const [header, ...records] = table.trimEnd().split("\n");
const large = events(150_000, 3);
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
};
const SAMPLES = fs.readdirSync(`${DATA}/samples`).filter((name) =>
  name !== "expected.json" && fs.statSync(`${DATA}/samples/${name}`).isFile()
);

/** A folder with every input. */
function prepare(folder) {
  for (const [name, content] of Object.entries(INPUTS)) folder.write(name, content);
  for (const name of SAMPLES) folder.copy(`samples/${name}`);
  for (const name of ["csv.bz2", "csv.xz", "csv.zst", "zip"]) folder.copy(`compressed/table.${name}`);
  return folder;
}

/** `now` may add fields, at any depth, and must keep the others. Messages for people may be reworded. */
function assertKeeps(now, then, at) {
  if (typeof then !== "object" || then === null) return assert.equal(now, then, at);
  assert.equal(typeof now, "object", at);
  if (Array.isArray(then)) assert.equal(now.length, then.length, `${at}.length`);
  for (const [key, value] of Object.entries(then)) {
    if (key === "summary") assert.equal(typeof now[key], "string", `${at}.${key}`);
    else assertKeeps(now[key], value, `${at}.${key}`);
  }
}

/** A later release may compress the same content differently. */
function contentOf(folder, name) {
  if (!name.endsWith(".zst")) return folder.bytes(name);
  return new Deno.Command("zstd", { args: ["-dc", folder.path(name)] }).outputSync().stdout;
}

function assertSameOutput(now, then, dir, expected = dir) {
  assert.deepEqual(now.list(dir), then.list(expected));
  for (const name of then.list(expected).filter((name) => !name.endsWith("/"))) {
    const [a, b] = [`${dir}/${name}`, `${expected}/${name}`];
    if (name.endsWith(".ttv.json")) assertKeeps(now.json(a), then.json(b), name);
    else assert.ok(Buffer.from(contentOf(now, a)).equals(contentOf(then, b)), `${a} differs`);
  }
}

/** Runs `body` with a function that runs one command under both, each in its own folder, and compares them. */
function sideBySide(name, body) {
  test(name, async (now) => {
    const then = new Folder();
    const both = async (command, input = "") => {
      const args = [...command.split(" "), "--json"];
      const [was, is] = await Promise.all([
        then.exec([...OLD_TTV, ...args], { input }),
        now.exec([...TTV, ...args], { input }),
      ]);
      assert.equal(is.code, was.code, `${command}\n${was.stderr}\n${is.stderr}`);
      if (was.stdout) assertKeeps(JSON.parse(is.stdout), JSON.parse(was.stdout), command);
      return was.code;
    };
    try {
      await body(both, prepare(now), prepare(then));
    } finally {
      fs.rmSync(then.dir, { recursive: true });
    }
  });
}

const SHARES = "-p train=0.7,val=10%,test=rest";
const SPLITS = [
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

sideBySide(
  "splits are the release's, and its manifests verify, audit and replay",
  async (both, now, then) => {
    for (const [i, flags] of SPLITS.entries()) {
      assert.equal(await both(`split ${flags} -s ${i} -o out${i}/`), 0, flags);
      assertSameOutput(now, then, `out${i}`);
      const manifest = then.list(`out${i}`).find((name) => name.endsWith(".ttv.json"));
      // From here on, the checkout works on what the release wrote.
      fs.cpSync(then.path(`out${i}`), now.path(`out${i}`), { recursive: true });
      assert.equal(await both(`verify out${i}/${manifest}`), 0, flags);
      await now.ok(`split --replay out${i}/${manifest} -o again${i}/`);
      assertSameOutput(now, then, `again${i}`, `out${i}`);
      if (i % 4 === 0) await both(`audit out${i}/${manifest}`);
    }
  },
);

sideBySide("the samples are read as the release read them", async (both, now, then) => {
  for (const [i, name] of SAMPLES.entries()) {
    await both(`inspect ${name}`);
    if (await both(`split ${name} -p a=0.5,b=0.5 -s 1 -o out${i}/`) === 0) {
      assertSameOutput(now, then, `out${i}`);
    }
  }
});

sideBySide("pipes, parts and audits are the release's", async (both, now, then) => {
  await both(`split ${SHARES} -s 1 --stratify label -o piped/x`, table);
  assertSameOutput(now, then, "piped");
  for (const part of range(3)) await both(`split large.csv ${SHARES} --hash user --part ${part}/3 -o parts/`);
  await both(`merge ${range(3).map((part) => `parts/large.part-000${part}-of-0003.ttv.json`).join(" ")}`);
  assertSameOutput(now, then, "parts");
  assert.equal(await both("verify parts/large.ttv.json"), 0);
  for (const part of range(3)) {
    await both(`split large.csv data.csv ${SHARES} --hash user --part ${part}/3 -o files/x`);
  }
  assert.equal(
    await both(`merge ${range(3).map((part) => `files/x.part-000${part}-of-0003.ttv.json`).join(" ")}`),
    0,
  );
  assertSameOutput(now, then, "files");
  await both(`split data.csv ${SHARES} -s 1 -o out/`);
  const named = "audit train=out/train val=out/val test=out/test";
  assert.equal(await both(named), 0);
  assert.equal(await both(`${named} --ignore id --group user --text text --time time --label label`), 1);
  assert.equal(await both(`${named} --group user --max-leak 100%`), 0);
});

sideBySide("what the release refused has the same status", async (both) => {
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

Deno.test("every flag of the release is still there", () => {
  const help = ([program, ...args], command) =>
    new TextDecoder().decode(
      new Deno.Command(program, { args: [...args, command, "--help"] }).outputSync().stdout,
    );
  const flagsIn = (text) => new Set(text.match(/(?<=^ +(-\w, )?)--[\w-]+|(?<=^ +)-\w(?=,)/gm));
  for (const command of ["split", "inspect", "verify", "audit", "merge", "completions"]) {
    const then = flagsIn(help(OLD_TTV, command));
    assert.ok(then.has("--json"));
    assert.deepEqual([...then.difference(flagsIn(help(TTV, command)))], []);
  }
});

test("the library keeps its exports and their results", async (folder) => {
  prepare(folder);
  const libraries = [await import(`${OLD}/src/mod.ts`), await import(`${ROOT}src/mod.ts`)];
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

test("a program that names the release's types still compiles", async (folder) => {
  const exported = fs.readFileSync(`${OLD}/src/mod.ts`, "utf8").matchAll(/export (?:type )?\{([^}]*)\}/g);
  const names = [...exported].map(([, list]) => list.replaceAll("type ", "")).join(",");
  folder.write("use.ts", `export type { ${names} } from "${ROOT}src/mod.ts";`);
  const { code, stderr } = await folder.exec([Deno.execPath(), "check", "use.ts"]);
  assert.equal(code, 0, stderr);
});

/** Seeded options that the release accepts, over some of the shards, and how this release is to run them. */
function randomRun(seed) {
  const random = generator(seed);
  const pick = (...choices) => choices[Math.floor(random() * choices.length)];
  const sometimes = (options) => random() < 0.3 ? options : {};
  random();
  const shards = range(pick(1, 2, 4)).map((shard) => {
    const content = events(pick(8, 60, 400, 2000), seed + shard).replaceAll("\n", seed % 3 ? "\n" : "\r\n");
    return random() < 0.3 ? [`${shard}.csv.gz`, zlib.gzipSync(content)] : [`${shard}.csv`, content];
  });
  const shares = pick({ prop: "a=0.7,b=0.3" }, { prop: "a=0.5,b=0.2,c=0.1" }, { folds: 3 }, {
    folds: 4,
    pairs: true,
  });
  const sizes = pick(shares, shares, { rows: "a=5,b=rest" });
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

test("random combinations of inputs and options give the release's split, on any machine", async (folder) => {
  const [then, now] = [await import(`${OLD}/src/mod.ts`), await import(`${ROOT}src/mod.ts`)];
  for (const seed of range(80)) {
    const { shards, options, machine } = randomRun(7919 * seed + 1);
    for (const [name, content] of shards) folder.write(`${seed}/in/${name}`, content);
    const into = (dir) => ({
      inputs: [folder.path(`${seed}/in`)],
      outputPrefix: folder.path(`${seed}/${dir}/x`),
    });
    const { manifestPath } = await then.split({ ...options, ...into("then") });
    await now.split({ ...options, ...machine, ...into("now"), sync: false });
    assertSameOutput(folder, folder, `${seed}/now`, `${seed}/then`);
    assert.ok((await now.verify({ manifest: manifestPath, ...machine })).ok, JSON.stringify(options));
  }
});
