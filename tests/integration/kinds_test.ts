// --kind, whatever the kind is.
import { assert, test } from "../helper.ts";

const SPLIT = "data.csv -p train=0.8,test=0.2 --seed 1 --similar text";

test("a kind is recorded under its column's name, and is verified and replayed", async (folder) => {
  folder.copy("data.csv");
  const plain = await folder.split(SPLIT);
  const named = await folder.split(SPLIT, "--kind TEXT=text");
  assert.deepEqual(named.rows, plain.rows);
  assert.deepEqual([plain.manifest.format, named.manifest.format], [2, 4]);
  assert.deepEqual(named.manifest.options.kind, ["text=text"]);
  await folder.ok("verify out/data.ttv.json");
  await folder.ok("split --replay out/data.ttv.json -o again/");
  assert.deepEqual(folder.snapshot("again/test"), folder.snapshot("out/test"));
});

test("a kind that makes no sense is a usage error", async (folder) => {
  folder.copy("data.csv");
  await folder.fails(2, /there is no kind "txt"\n.*KIND is text/, "split", SPLIT, "--kind text=txt");
  await folder.fails(2, /takes a column and its kind/, "split", SPLIT, "--kind picture");
  await folder.fails(2, /names "user", but --similar compares "text"/, "split", SPLIT, "--kind user=text");
  await folder.fails(2, /two kinds/, "split", SPLIT, "--kind text=text --kind text=picture");
  await folder.fails(2, /--kind has no meaning without/, "split data.csv -p 0.8,0.2 --kind text=text");
});
