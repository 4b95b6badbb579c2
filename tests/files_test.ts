// Folders of images and other files, as a format.
import fs from "node:fs";
import { assignments, audit, inspect, replay, split, splitStreams, verify } from "../src/mod.ts";
import { assert, filesIn, lines, range, test } from "./helper.ts";
import { streamOf } from "./in_process.ts";
import { splitFolder, writePets, writeYolo } from "./sample_folders.ts";

async function problemsOf(folder) {
  const { checks } = await verify({ manifest: folder.path("out") });
  return checks.flatMap(({ problems }) => problems).join("\n").replaceAll(`${folder.dir}/`, "");
}

test("each split gets the tree of the input, and each file lands once, unchanged", async (folder) => {
  const paths = writePets(folder);
  const before = folder.snapshot("pets");
  const { stderr } = await folder.ok("split pets/ -p 80/10/10 --stratify folder -o out/");
  assert.match(stderr, /train +24 .* out\/train\/\n/);
  const splits = ["train", "validation", "test"].map((name) => folder.snapshot(`out/${name}`));
  assert.deepEqual(
    splits.flat().filter(([path]) => path.endsWith(".jpg")).sort(),
    paths.map((path) => [path, btoa(path)]).sort(),
  );
  assert.deepEqual(splits.map((files) => files.filter(([path]) => /^dog\/./.test(path)).length), [8, 1, 1]);
  assert.deepEqual(folder.snapshot("pets"), before);
  assert.equal(folder.json("out/pets.ttv.json").format, 3);
  assert.equal(await problemsOf(folder), "");
});

test("every strategy splits samples as it does the rows of a table of them", async (folder) => {
  const rows = range(40).map((
    i,
  ) => [`c${i % 2}/${i}.png`, `u${i % 7}`, `2024-01-${10 + i % 13}`, `"[${i % 3},9]"`]).sort();
  const table = lines("file_name,user,day,tags", rows);
  for (const [path] of rows) folder.write(`in/${path}`, path);
  folder.write("in/metadata.csv", table);
  const prop = "train=0.7,test=0.3";
  for (
    const options of [
      { prop },
      { prop, exact: true },
      { prop, sequential: true },
      { rows: "train=20,test=5" },
      { folds: 3, pairs: true, group: ["user"] },
      { prop, stratify: ["tags"] },
      { prop, multilabel: ["tags"] },
      { prop, hash: ["user"] },
      { prop, time: "day", gap: "1d" },
      { prop, per: ["user"], time: "day" },
      { prop, similar: "user", link: ["tags"] },
    ]
  ) {
    const { manifest } = await splitFolder(folder, "in", { ...options, force: true });
    assert.equal(await problemsOf(folder), "");
    const inputs = [streamOf(table)];
    await split({
      ...options,
      inputs,
      seed: 1,
      sync: false,
      force: true,
      outputPrefix: folder.path("rows/data"),
    });
    for (const { name } of manifest.splits) {
      const own = folder.text(`rows/${name}/data.${name}.csv`).split("\n").slice(1, -1);
      const paths = own.map((row) => row.split(",")[0]);
      assert.deepEqual(
        filesIn(folder, `out/${name}`),
        own.length ? [...paths, "metadata.csv"] : [],
        JSON.stringify(options),
      );
      if (own.length) {
        assert.equal(folder.text(`out/${name}/metadata.csv`), lines("file_name,user,day,tags", own));
      }
    }
  }
});

test("content is equal for equal bytes: it keeps copies together, and an audit finds them", async (folder) => {
  for (const i of range(40)) folder.write(`in/${i}.jpg`, `picture ${i % 10}`);
  const contentsOf = (name) => new Set(folder.snapshot(`out/${name}`).map(([, bytes]) => bytes));
  for (const options of [{ group: ["content"] }, { hashRow: true }]) {
    await splitFolder(folder, "in", { ...options, force: true });
    assert.equal(contentsOf("train").size + contentsOf("test").size, 10);
    assert.ok(contentsOf("test").size > 0 && (await audit({ manifest: folder.path("out") })).ok);
  }
  await splitFolder(folder, "in", { force: true });
  const shared = contentsOf("train").intersection(contentsOf("test")).size;
  const splits = ["train", "test"].map((name) => ({ name, inputs: [folder.path(`out/${name}`)] }));
  for (const what of [{ manifest: folder.path("out") }, { splits }]) {
    const { leaks: [leak] } = await audit(what);
    assert.equal(leak.distinct, shared);
  }
});

test("YOLO's labels are a column, follow their images, and get a data.yaml", async (folder) => {
  writeYolo(folder);
  folder.write(
    "yolo/set.yaml",
    "path: /old\ntrain: images\nval:\n  - a\nnames:\n  0: ant\n  1: bee\n  2: cow\n",
  );
  const { firstRows, columns } = await inspect({ inputs: [folder.path("yolo")] });
  assert.deepEqual(firstRows.map((row) => row[columns.indexOf("labels")]), [
    "[]",
    "[0]",
    "[0,1]",
    "[0,1,2]",
    "[]",
  ]);
  const options = {
    prop: "train=0.67,val=0.33",
    multilabel: ["labels"],
    extract: ["video=name:^(.*)_"],
    group: ["video"],
  };
  await splitFolder(folder, "yolo", options);
  const images = filesIn(folder, "out/val/images");
  assert.deepEqual([images.length, new Set(images.map((name) => name[1])).size], [8, 2]);
  assert.deepEqual(filesIn(folder, "out/val/labels"), images.map((name) => name.replace("jpg", "txt")));
  const yaml = 'train: "train/images"\nval: "val/images"\nnames:\n  0: ant\n  1: bee\n  2: cow\n';
  assert.equal(folder.text("out/data.yaml").replace(/^#.*\n/, ""), yaml);
  assert.equal(await problemsOf(folder), "");
  folder.write("yolo/labels/v5_3.txt", "0 1 1 1 1\ncow 1 1 1 1\n");
  await assert.rejects(
    splitFolder(folder, "yolo", { ...options, force: true }),
    /v5_3.txt, line 2: .* not a YOLO label/,
  );
});

test("a split such as images/train brings its labels to a split, an audit and a mend", async (folder) => {
  for (const [split, stem, bytes] of [["train", "a", "1"], ["train", "b", "2"], ["val", "c", "2"]]) {
    folder.write(`yolo/images/${split}/${stem}.jpg`, bytes);
    folder.write(`yolo/labels/${split}/${stem}.txt`, "0 0.5 0.5 0.1 0.1\n");
  }
  folder.write("yolo/classes.txt", "ant\n");
  await folder.ok("mend yolo -o mended/");
  assert.deepEqual(filesIn(folder, "mended/train"), ["images/train/a.jpg", "labels/train/a.txt"]);
  await folder.ok("verify mended");
  const { notices } = await splitFolder(folder, "yolo/images/train/", {
    prop: "train=0.5,val=0.5",
    exact: true,
  });
  assert.deepEqual([notices, filesIn(folder, "out/val/labels").length, await problemsOf(folder)], [
    "",
    1,
    "",
  ]);
  assert.match(folder.text("out/data.yaml"), /names: \["ant"\]/);
  folder.write("yolo/labels/train/a.txt", "");
  assert.match(await problemsOf(folder), /is not what was split/);
});

test("a folder that holds splits of classes already gets a warning", async (folder) => {
  for (const split of ["train", "test"]) writePets(folder, `in/${split}`);
  assert.match((await splitFolder(folder, "in")).notices, /in\/test\/, in\/train\/ look like splits/);
});

test("what is in no sample, or lacks the usual companion, is reported", async (folder) => {
  writeYolo(folder);
  fs.renameSync(folder.path("yolo/labels/v0_1.txt"), folder.path("yolo/labels/lost.txt"));
  folder.write(
    "yolo/metadata.jsonl",
    lines('{"file_name":"images/v0_0.jpg","n":1}', '{"file_name":"no.jpg","n":2}'),
  );
  const { notices } = await splitFolder(folder, "yolo");
  assert.match(notices, /1 companion without a sample: yolo\/labels\/lost.txt/);
  assert.match(notices, /1 sample has no labels\/\*.txt, such as yolo\/images\/v0_1.jpg/);
  assert.match(notices, /1 row of metadata names no sample.* line 2/);
  assert.match(notices, /23 samples have no row of metadata/);
  folder.write("yolo/images/metadata.csv", "file_name;n\nnone.jpg;1\n");
  const again = await splitFolder(folder, "yolo", { force: true });
  assert.match(again.notices, /first line has no file_name: yolo\/images\/metadata.csv.*use commas/);
});

test("links and lists lead to the files that a copy holds, whatever their names", async (folder) => {
  writePets(folder);
  for (const name of ['a "b".png', "-c\\d.png", "é 猫.png", "*.png"]) folder.write(`pets/cat/${name}`, name);
  await splitFolder(folder, "pets");
  const paths = filesIn(folder, "out/test");
  const copies = folder.snapshot("out/test");
  for (const place of ["hardlink", "symlink"]) {
    await splitFolder(folder, "pets", { place, force: true });
    assert.deepEqual(folder.snapshot("out/test"), copies);
    const [link, file] = ["out/test", "pets"].map((root) => folder.path(`${root}/${paths[0]}`));
    assert.equal(fs.statSync(link).ino, fs.statSync(file).ino);
    assert.equal(fs.lstatSync(link).isSymbolicLink(), place === "symlink");
    assert.equal(await problemsOf(folder), "");
  }
  await splitFolder(folder, "pets", { place: "list", force: true });
  const list = lines(paths.map((path) => folder.path(`pets/${path}`)));
  assert.deepEqual(folder.snapshot("out/test"), [["pets.test.txt", Buffer.from(list).toString("base64")]]);
  assert.equal(await problemsOf(folder), "");
  const options = { inputs: [folder.path("pets")], prop: "train=0.7,test=0.3", seed: 1 };
  assert.equal(await new Response(splitStreams(options).streams.test).text(), list);
  assert.equal((await new Response(assignments(options).stream).text()).match(/test/g).length, paths.length);
  folder.write("pets/cat/a\nb.png", "");
  await assert.rejects(
    splitFolder(folder, "pets", { place: "list", force: true }),
    /has a line end in its name/,
  );
  await splitFolder(folder, "pets", { force: true });
  assert.equal(await problemsOf(folder), "");
}, { ignore: Deno.build.os === "windows" });

test("links that go in a circle are passed over", async (folder) => {
  writePets(folder);
  fs.symlinkSync("self", folder.path("pets/self"));
  fs.symlinkSync("..", folder.path("pets/cat/up"));
  const { manifest, notices } = await splitFolder(folder, "pets");
  assert.equal(manifest.rows, 30);
  assert.match(notices, /2 links .*: pets\/cat\/up, pets\/self/);
}, { ignore: Deno.build.os === "windows" });

test("verify finds a file that was changed, removed, added or swapped, and a replay mends the split", async (folder) => {
  writePets(folder);
  await splitFolder(folder, "pets");
  const result = folder.snapshot("out");
  const [name] = filesIn(folder, "out/test");
  const path = folder.path(`out/test/${name}`);
  const inventory = "out/pets.test.ttv.jsonl";
  for (
    const [damage, problem] of [
      [() => folder.write(path, name.toUpperCase()), /out\/test\/cat\/\d+.jpg has CRC-32/],
      [() => fs.rmSync(path), /out\/test\/cat\/\d+.jpg is missing/],
      [
        () => folder.write(inventory, folder.text(inventory).replace(/.*\n$/, "")),
        /pets.test.ttv.jsonl has changed/,
      ],
    ]
  ) {
    damage();
    assert.match(await problemsOf(folder), problem);
    fs.rmSync(folder.path("out/test"), { recursive: true });
    await replay({ manifest: folder.path("out"), force: true, sync: false });
    assert.deepEqual(folder.snapshot("out"), result);
  }
  folder.write(`out/train/${name}`, name);
  assert.match(await problemsOf(folder), /^out\/train\/cat\/\d+.jpg is not in the manifest$/);
  fs.rmSync(folder.path(`out/train/${name}`));
  folder.write(`pets/${name}`, name.toUpperCase());
  assert.match(await problemsOf(folder), /does not hold the rows that the input gives it/);
  await assert.rejects(
    replay({ manifest: folder.path("out"), force: true }),
    /are not what its seed and options give/,
  );
  folder.write("pets/cat/new.jpg", "");
  assert.match(await problemsOf(folder), /pets is not what was split: files were added/);
});

test("--force replaces the whole result, but no folder that holds an input or a stranger's file", async (folder) => {
  writePets(folder);
  await splitFolder(folder, "pets", { folds: 2 });
  await assert.rejects(splitFolder(folder, "pets"), /already exist/);
  await splitFolder(folder, "pets", { force: true });
  assert.deepEqual(fs.readdirSync(folder.path("out")).sort(), [
    "pets.test.ttv.jsonl",
    "pets.train.ttv.jsonl",
    "pets.ttv.json",
    "test",
    "train",
  ]);
  folder.write("linked/1.jpg", "");
  fs.symlinkSync("../out/train/cat", folder.path("linked/cat"));
  folder.write("pets.csv", "a\n1\n");
  folder.write("out/test/cat/mine.jpg", "");
  const before = folder.snapshot("out");
  const again = (input) => splitFolder(folder, input, { force: true, outputPrefix: folder.path("out/pets") });
  await assert.rejects(again("pets"), /holds cat\/mine.jpg, which ttv did not put there/);
  for (const input of ["out/train", "linked"]) {
    await assert.rejects(again(input), /out\/train holds an input/);
  }
  await assert.rejects(again("pets.csv"), /rows and folders of files cannot replace each other/);
  assert.deepEqual(folder.snapshot("out"), before);
});

test("an output inside the input is no part of the next run's input", async (folder) => {
  writePets(folder);
  for (const outputPrefix of ["pets/", "pets/", "pets/cat/out/"].map((path) => `${folder.path(path)}/`)) {
    assert.equal((await splitFolder(folder, "pets", { outputPrefix, force: true })).manifest.rows, 30);
    assert.ok((await verify({ manifest: outputPrefix })).checks.every(({ status }) => status === "passed"));
  }
});

test("a run that is stopped while it copies leaves the earlier result", async (folder) => {
  writePets(folder);
  await splitFolder(folder, "pets");
  const before = folder.snapshot();
  const stop = new AbortController();
  const options = {
    seed: 2,
    force: true,
    signal: stop.signal,
    onProgress: () => stop.abort(new Error("stopped")),
  };
  await assert.rejects(splitFolder(folder, "pets", options), /stopped/);
  await splitFolder(folder, "pets", { seed: 2, dryRun: true });
  assert.deepEqual(folder.snapshot(), before);
});

test("documents are samples only with --format files, and a warning says so", async (folder) => {
  for (const i of range(25)) folder.write(`docs/${i}.txt`, `The first line of ${i}\nand its second\n`);
  const joined = await splitFolder(folder, "docs", { dryRun: true });
  assert.match(joined.notices, /25 small files of docs\/ are joined.*--format files/);
  const { manifest, notices } = await splitFolder(folder, "docs", { format: "files" });
  assert.deepEqual([joined.manifest.rows, manifest.rows, notices], [50, 25, ""]);
  assert.equal(await problemsOf(folder), "");
});

test("a folder of tables with pictures below it is still read as rows, and its subfolders can be named", async (folder) => {
  writePets(folder);
  folder.write("pets/labels.csv", "a,b\n1,2\n");
  assert.equal((await inspect({ inputs: [folder.path("pets")] })).dialect.format, "csv");
  await splitFolder(folder, ["pets/cat", "pets/dog"]);
  assert.equal(filesIn(folder, "out").filter((path) => /^(train|test)\/(cat|dog)\//.test(path)).length, 30);
  assert.equal(await problemsOf(folder), "");
});

test("options that mean nothing for a folder of files, or only for one, are usage errors", async (folder) => {
  writePets(folder);
  folder.write("a.csv", "a\n1\n");
  for (
    const [input, options, message] of [
      ["pets", { shuffle: true }, /--shuffle cannot go with a folder of files/],
      ["pets", { chunkSize: 5 }, /--chunk-size cannot go/],
      ["pets", { compress: "gzip" }, /--compress cannot go/],
      ["pets", { delimiter: ";" }, /--delimiter says how to read text/],
      ["pets", { hashRow: true, part: { index: 0, count: 2 } }, /--part cannot divide/],
      ["pets", { place: "move" }, /--place must be one of/],
      [["pets/cat", "pets/dog"], { aligned: true }, /--aligned/],
      [["pets", "pets/cat"], {}, /inside another input/],
      [["pets", "a.csv"], {}, /a.csv is no folder/],
      ["a.csv", { place: "list" }, /--place is for a folder of files/],
    ]
  ) await assert.rejects(splitFolder(folder, input, options), { name: "UsageError", message });
});

test("WebDataset shards are refused by name", async (folder) => {
  folder.write("shard.tar", "000001.cls".padEnd(257, "\0") + "ustar".padEnd(800, "\0"));
  await assert.rejects(splitFolder(folder, "shard.tar"), { message: /WebDataset/, hint: /unpack/ });
});
