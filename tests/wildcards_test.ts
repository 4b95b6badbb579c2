// No shell stands between these tests and ttv, so each pattern arrives as it does on Windows.
import { pathsMatching } from "../src/disk/wildcards.ts";
import { assert, events, test } from "./helper.ts";

const table = (id) => `id,x\n${id},a\n`;

function writeTables(folder, ...names) {
  for (const name of names) folder.write(name, table(name));
}

test("a pattern stands for its matches in the order of their code points", async (folder) => {
  writeTables(folder, "in/a2.csv", "in/a10.csv", "in/B.csv", "in/.hidden.csv", "in/a.txt");
  const { rows } = await folder.split("in/*.csv -p all=1");
  assert.deepEqual(rows.all, ["in/B.csv,a", "in/a10.csv,a", "in/a2.csv,a"]);
});

test("a name that exists is no pattern, be it a file's or a folder's", async (folder) => {
  writeTables(folder, "a[1].csv", "a1.csv", "runs[1]/x.csv", "runs1/x.csv");
  const { rows } = await folder.split("a[1].csv runs[1]/*.csv -p all=1");
  assert.deepEqual(rows.all, ["a[1].csv,a", "runs[1]/x.csv,a"]);
});

test("a pattern that matches nothing is an error, even beside one that matches", async (folder) => {
  writeTables(folder, "a.csv");
  await folder.fails(1, /^error: cannot \w+ part-\*: /, "split *.csv part-* -p all=1 -o out/");
});

test("audit and mend give each match the name before the pattern", async (folder) => {
  writeTables(folder, "a1.csv", "a2.csv", "b1.csv", "year=1/x.csv", "year=2/x.csv");
  const sizes = async (command) => {
    const { stdout } = await folder.ok(command, "--json");
    return JSON.parse(stdout).splits.map(({ name, rows }) => `${name}: ${rows}`);
  };
  assert.deepEqual(await sizes("audit train=a?.csv test=b*"), ["train: 2", "test: 1"]);
  assert.deepEqual(await sizes("audit year=*"), ["year=1: 1", "year=2: 1"]);
  await folder.ok("mend train=a?.csv test=b* -o clean");
  assert.equal(folder.list("clean/train").length, 2);
});

test("inspect, plan, merge and verify expand their operands", async (folder) => {
  folder.write("data.csv", events(200));
  assert.equal(JSON.parse((await folder.ok("inspect d*.csv --json")).stdout).rows, 200);
  const inParts = async (flags) => {
    for (const part of ["0/2", "1/2"]) {
      await folder.ok(`split data.csv -p 80/20 --group user -o out/ --part ${part} ${flags}`);
    }
  };
  await inParts("--survey");
  await folder.ok("plan out/*.survey");
  await inParts("--plan out/data.plan");
  await folder.ok("merge out/data.part-*.ttv.json");
  assert.equal(folder.json("out/data.ttv.json").rows, 200);
  await folder.ok("verify out/????.ttv.json --input d*.csv");
  await folder.fails(2, /^error: out\/\*.ttv.json matches 3 paths: /, "verify out/*.ttv.json");
});

test("patterns match what they match in bash", async (folder) => {
  const files = "a.csv b.csv ab.csv a-b a]b a+(b) é.csv .h.csv d/a.csv d/e/a.csv d/.g/a.csv d-2/a.csv";
  writeTables(folder, ...files.split(" "));
  const patterns = "* *.csv .*.csv a?b [ab].csv [!a]*v [^a-c]*v [b-a]* a[]-]b a[* a*b* */ */a.csv d/*/a.csv" +
    " **/a.csv d/**/*.csv */../b.csv a.csv/* none/*";
  for (const pattern of patterns.split(" ")) {
    const script = `shopt -s nullglob globstar; for path in "$PWD"/${pattern}; do echo "$path"; done`;
    const { stdout } = await folder.shell(script, { env: { LC_ALL: "C" } });
    assert.deepEqual(
      await pathsMatching(`${folder.dir}/${pattern}`),
      stdout.split("\n").slice(0, -1),
      pattern,
    );
  }
}, { ignore: Deno.build.os !== "linux" });
