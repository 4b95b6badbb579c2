// Clones of Hugging Face repositories, as the splits and as benchmarks.
import path from "node:path";
import { assert, range, test } from "../helper.ts";
import { table } from "../parquet_files.ts";

const ONE = "-00000-of-00001.parquet";
const question = (id) => `what is a${id} if b${id} and c${id} give d${id} but never e${id} or f${id}`;
const rows = (...ids) => table([{ name: "text", type: "STRING", data: ids.map(question) }]);

function clone(folder, name, files, card = "license: mit") {
  folder.write(`${name}/README.md`, `---\n${card}\n---\n# A data set\n`);
  folder.write(`${name}/.gitattributes`, "*.parquet filter=lfs diff=lfs merge=lfs -text\n");
  folder.write(`${name}/.git/HEAD`, "ref: refs/heads/main\n");
  for (const [file, content] of Object.entries(files)) folder.write(`${name}/${file}`, content);
}

async function audited(folder, ...args) {
  const { stdout, stderr } = await folder.ttv("audit --json --no-suspects", ...args);
  assert.ok(stdout, stderr);
  const { splits, leaks, warnings } = JSON.parse(stdout);
  return {
    sizes: splits.map(({ name, rows }) => `${name} ${rows}`).join(),
    files: splits.at(-1).files.map((file) => file.replace(ONE, "").replaceAll(path.sep, "/")),
    leaks: leaks.map(({ leaked }) => leaked.rows),
    warnings,
    stderr,
  };
}

test("the shards in data/ are the splits", async (folder) => {
  clone(folder, "set", {
    "data/train-00000-of-00002-a09b74b3.parquet": rows(1, 2),
    "data/train-00001-of-00002-5f1ce0d7.parquet": rows(3, 4),
    [`data/test${ONE}`]: rows(4, 5),
  });
  const { sizes, leaks, warnings } = await audited(folder, "set");
  assert.deepEqual([sizes, leaks, warnings], ["train 4,test 2", [1], []]);
});

test("a repository of one table is told which column names its splits", async (folder) => {
  const shard = (split) =>
    table([{ name: "x", type: "STRING", data: ["a"] }, { name: "usage", type: "STRING", data: [split] }]);
  clone(folder, "set", {
    "data/train-00000-of-00002-a09b74b3ef9c3b56.parquet": shard("train"),
    "data/train-00001-of-00002-5f1ce0d7bb0c11de.parquet": shard("test"),
  });
  await folder.fails(1, /set is one table.*\nhint: .* pass --split-column usage\n/, "audit set");
  const { sizes, leaks } = await audited(folder, "set --split-column usage");
  assert.deepEqual([sizes, leaks], ["train 1,test 1", [1]]);
});

test("of several configs the default is audited, and without one the user must choose", async (folder) => {
  const files = {
    [`easy/train${ONE}`]: rows(1, 2),
    [`easy/test${ONE}`]: rows(3),
    [`hard/train${ONE}`]: rows(3, 4, 5),
    [`hard/test${ONE}`]: rows(1),
  };
  clone(folder, "set", files);
  await folder.fails(1, /their own splits: easy, hard\nhint: name one, as in set.easy/, "audit set");
  clone(folder, "set", files, "configs:\n- config_name: easy\n- config_name: hard\n  default: true");
  const { sizes, leaks, warnings } = await audited(folder, "set");
  assert.deepEqual([sizes, leaks], ["train 3,test 1", []]);
  assert.match(warnings[0].message, /did not read easy, which has splits of its own/);
});

test("a pointer of Git LFS is never read as rows", async (folder) => {
  const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${"a".repeat(64)}\nsize 419088\n`;
  clone(folder, "set", { [`data/train${ONE}`]: pointer, [`data/test${ONE}`]: rows(1) });
  const message = /train.* is only a Git LFS pointer.*\nhint: run git lfs pull/;
  await folder.fails(1, message, "audit set");
  await folder.fails(1, message, "split set/data -p a=1 -o out/");
  folder.write("train.jsonl.gz", pointer);
  await folder.fails(1, message, "split train.jsonl.gz -p a=1 -o out/");
});

test("a benchmark gives the test and validation files of each subject", async (folder) => {
  clone(folder, "chat", { [`data/train${ONE}`]: rows(...range(12)), [`data/test${ONE}`]: rows(50) });
  const files = { [`auxiliary_train/train${ONE}`]: rows(8, 9), "dataset_infos.json": "{}", "data.tar": "" };
  for (const [i, split] of ["test", "validation", "dev"].entries()) {
    files[`algebra/${split}${ONE}`] = rows(2 * i);
    files[`law/${split}${ONE}`] = rows(2 * i + 1);
    files[`all/${split}${ONE}`] = rows(2 * i, 2 * i + 1);
  }
  clone(folder, "quiz", { ...files, [`all/auxiliary_train${ONE}`]: rows(8, 9) });
  const found = await audited(folder, "train=chat quiz=quiz --contains text");
  assert.deepEqual([found.sizes, found.warnings], ["train 12,quiz 4", []]);
  assert.deepEqual(found.files, [
    "quiz/algebra/test",
    "quiz/algebra/validation",
    "quiz/law/test",
    "quiz/law/validation",
  ]);
  assert.match(found.stderr, /quiz: read 4 test and validation files of algebra, law; left out/);
  await folder.ok("mend train=chat quiz=quiz --contains text -o clean/");
  assert.deepEqual(folder.json("clean/mended.ttv.json").splits.map(({ removed }) => removed), [4, 0]);
  await folder.ok("verify clean/");

  // An all/ that has more than the subjects is read too.
  folder.write(`quiz/all/test${ONE}`, rows(0, 1, 7));
  assert.equal((await audited(folder, "train=chat quiz=quiz --contains text")).sizes, "train 12,quiz 9");
});

test("a training file among a benchmark's is named, with a wildcard that leaves it out", async (folder) => {
  folder.write("sft.parquet", rows(1, 2, 3));
  folder.write(`bench/train${ONE}`, rows(1, 2));
  folder.write(`bench/test${ONE}`, rows(3));
  const { warnings: [{ message, hint }] } = await audited(
    folder,
    "train=sft.parquet b=bench --contains text",
  );
  assert.match(message, /train-00000-of-00001.parquet counts as part of b/);
  const { sizes, warnings } = await audited(
    folder,
    "train=sft.parquet",
    /'(.*)'/.exec(hint)[1],
    "--contains text",
  );
  assert.deepEqual([sizes, warnings], ["train 3,b 1", []]);
});
