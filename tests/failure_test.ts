// `fails` also checks that no file was made, changed or left behind.
import zlib from "node:zlib";
import { assert, events, lines, range, test, TTV, until } from "./helper.ts";

const SPLIT = "split data.csv -p a=0.5,b=0.5";

/** Runs ttv after a script that rigs the runtime, and that may start programs to do so. */
function withFault(folder, script, command) {
  const preload = `--preload=data:text/javascript;base64,${btoa(script)}`;
  return folder.exec([...TTV.slice(0, -1), "--allow-run", preload, TTV.at(-1), ...command.split(" ")]);
}

test("wrong usage exits with 2 and says why", async (folder) => {
  folder.write("data.csv", events(20));
  const cases = [
    ["", /--prop, --rows or --folds/],
    ["-p train", /not NAME=SIZE/],
    ["-p a=x", /not a share/],
    ["-p a=0,b=1", /would get no rows/],
    ["-p a=80,b=20", /more than the whole/],
    ["-p a=0.8,b=0.3", /add up to 1.1/],
    ["-p a=rest,b=rest", /only one split/],
    ["-p a=0.5 -p A=0.5", /named twice/],
    ["-p ../up=1", /cannot name a split/],
    ["-p ..=1", /cannot name a split/],
    ["-r a=0.5", /not a number of rows/],
    ["-p a=1 -r b=1", /--prop cannot go with --rows/],
    ["-p a=1 -s 18446744073709551616", /--seed must be/],
    ["-p a=1 -s -1", /--seed cannot be '-1'/],
    ["-p a=1 -c 0", /--chunk-size must be/],
    ["-p a=1 -C --level 10", /from 1 to 9/],
    ["-p a=1 --level 1", /without --compress/],
    ["-p a=1 --stratfy label", /did you mean --stratify/],
    ["-p a=1 --stratify lable", /"id", "user", "label".*\nhint: did you mean "label"/],
    ["-r a=1 --hash user", /cannot make sizes exact/],
    ["-p a=1 --time time --group user", /would be divided/],
    ["-p a=1 --gap 7d", /without --time/],
    ["-p a=1 --time time --gap 7", /needs a unit/],
    ["-p a=1 --pairs", /without --folds/],
    ["-p a=1 --part 0/2", /needs --hash/],
    ["-p a=1 data.csv", /given twice/],
    [
      "-p a=1 -o --dry-run",
      /--output-prefix needs a value, but is followed by --dry-run\nhint: .*=--dry-run/,
    ],
    ["-p a=1 -fo --dry-rn", /--output-prefix needs a value/],
    ["-p a=1 --entry -fs1", /--entry needs a value/],
  ];
  for (const [flags, message] of cases) await folder.fails(2, message, `split data.csv ${flags}`.trim());
  await folder.fails(2, /-o is needed/, "split -p a=1", { input: "a\n1\n" });
  await folder.fails(2, /did you mean split/, "splti");
});

test("bad input exits with 1 and leaves the earlier result alone", async (folder) => {
  const table = events(120_000);
  const packed = zlib.gzipSync(table, { level: 1 });
  folder.write("data.csv", events(20));
  await folder.ok(SPLIT);
  await folder.fails(1, /cannot read gone.csv: no such file/, "split gone.csv -p a=1");
  await folder.fails(1, /asks for 21 rows, but the input has only 20/, "split data.csv -r a=21 -f");
  const cases = [
    ["", /is empty/],
    ["id,text\n", /no rows/],
    [packed.subarray(0, -3), /gzip data is truncated/],
    [packed.with(packed.length - 6, packed.at(-6) ^ 1), /checksum does not match/],
    [new Uint8Array([...packed, 0, 0, ...packed.subarray(0, 50)]), /other data follows/],
    [new Uint8Array([...packed, 7, 7, 7]), /gzip data is corrupt/],
    [
      `${table}1,"open\n2,b\n`,
      /line 120002: a quoted field starts here and is never closed\nhint: .*--quote none/,
    ],
    [`${table}${"x".repeat(3000)}\n`, /line 120002: this record is longer than 2.0 kB\nhint: .*--max-record/],
  ];
  for (const [input, message] of cases) {
    for (const threads of typeof input === "string" ? [2] : [1, 2]) {
      await folder.fails(
        1,
        message,
        `split -p a=0.5,new=0.5 -f -o data --max-record 2kB --threads ${threads}`,
        { input },
      );
    }
  }
  assert.equal(
    (await folder.split("-p a=1", { input: new Uint8Array([...packed, 0, 0, 0]) })).manifest.rows,
    120_000,
  );
  assert.match((await folder.ttv("split gone.csv -p a=1 -vv")).stderr, /^\s+at /m);
});

test("a write that fails leaves nothing, plain, compressed or temporary", async (folder) => {
  folder.write("data.csv", events(60_000));
  await folder.ok(SPLIT);
  const before = folder.snapshot();
  // The limit is set once ttv runs, as Deno writes to its own cache before that.
  const limit = `const mkdir = Deno.mkdirSync; Deno.mkdirSync = (...args) => {
    new Deno.Command("prlimit", { args: ["--fsize=20000", "--pid", String(Deno.pid)] }).outputSync(); mkdir(...args); };`;
  for (const flags of ["", "-C", "--folds 100 -o deep/er/", "--shuffle --memory 100kB --temp-dir ."]) {
    const command = `${flags.includes("folds") ? "split data.csv" : SPLIT} -f ${flags}`.trim();
    const { code, stderr } = await withFault(folder, limit, command);
    assert.match(stderr, /^error: cannot write .*: file too large/);
    assert.equal(code, 1);
    assert.ok(JSON.stringify(folder.snapshot()) === JSON.stringify(before));
  }
}, { ignore: Deno.build.os !== "linux" });

const canMount = Deno.build.os === "linux" &&
  new Deno.Command("sh", { args: ["-c", "unshare -rm mount -t tmpfs none /mnt"] }).outputSync().success;

test("a full disk is named", async (folder) => {
  folder.write("data.csv", events(60_000));
  const script =
    `mkdir small; mount -t tmpfs -o size=1m none small; "$@" ${SPLIT} -o small/out/; echo $?; ls -A small`;
  const { stdout, stderr } = await folder.exec(["unshare", "-rm", "sh", "-c", script, "sh", ...TTV]);
  assert.match(stderr, /cannot write small\/out\/.*: no space left on device/);
  assert.equal(stdout, "1\n");
}, { ignore: !canMount });

/** Starts a split of stdin, and returns once it has staged files and is waiting for more. */
async function startStalled(folder) {
  const child = folder.spawn([...TTV, ..."split -p a=0.5,c=0.5 -f -o data".split(" ")]);
  const writer = child.stdin.getWriter();
  await writer.write(new TextEncoder().encode(events(60_000)));
  await until(() => folder.list().some((file) => file.endsWith("draft-0-1-0")));
  return { child, finish: () => child.output().finally(() => writer.close().catch(() => {})) };
}

test("SIGINT and SIGTERM clean up, even while a pipe is silent", async (folder) => {
  folder.write("data.csv", events(20));
  await folder.ok(SPLIT);
  const before = folder.snapshot();
  for (const [signal, status] of [["SIGINT", 130], ["SIGTERM", 143]]) {
    const { child, finish } = await startStalled(folder);
    child.kill(signal);
    const { code, stderr } = await finish();
    assert.equal(code, status);
    assert.match(new TextDecoder().decode(stderr), new RegExp(`^error: stopped by ${signal}`));
    assert.deepEqual(folder.snapshot(), before);
  }
});

test("a live run is not disturbed, and after SIGKILL the next run cleans up", async (folder) => {
  folder.write("data.csv", events(20));
  await folder.ok(SPLIT);
  const before = folder.snapshot();
  const { child, finish } = await startStalled(folder);
  assert.match((await folder.ttv(SPLIT, "-f")).stderr, /another ttv run is writing/);
  child.kill("SIGKILL");
  await finish();
  assert.deepEqual(folder.snapshot().filter(([name]) => !name.startsWith(".")), before);
  assert.match((await folder.ttv(SPLIT)).stderr, /already exist/);
  assert.deepEqual(folder.snapshot(), before);
});

test("a commit that is killed or fails at any rename is undone", async (folder) => {
  folder.write("data.csv", events(20));
  await folder.ok(SPLIT);
  const before = folder.snapshot();
  // The first eight renames probe the folders, and the next six are the commit.
  for (const step of [1, ...range(14).slice(8)]) {
    const faulty = (fault) => {
      const preload =
        `const rename = Deno.renameSync; let n = 0; Deno.renameSync = (a, b) => { if (n++ === ${step}) ${fault}; rename(a, b); };`;
      return withFault(folder, preload, `${SPLIT} -f -s 1`);
    };
    assert.equal((await faulty('throw new Error("I/O error (os error 5)")')).code, 1);
    assert.deepEqual(folder.snapshot(), before);
    assert.equal((await faulty('Deno.kill(Deno.pid, "SIGKILL")')).code, 137);
    assert.match((await folder.ttv(SPLIT)).stderr, /already exist/);
    assert.deepEqual(folder.snapshot(), before);
  }
});

test("endless data without a line end is refused", async (folder) => {
  for (const start of ["", "id,text\\n1,a\\n2,b\\n"]) {
    const { code, stderr } = await folder.shell(
      `(printf '${start}'; tr '\\0' x < /dev/zero) | ttv split -p a=1 -o out/`,
    );
    assert.match(stderr, new RegExp(`line ${start ? 4 : 1}: this record is longer than 64 MiB`));
    assert.equal(code, 1);
  }
  assert.deepEqual(folder.list(), []);
});

test("rows that a strategy cannot read are named by line", async (folder) => {
  const cases = [
    [lines("id,k", '1,"a\nb"', "2"), "--group k", /line 4: this row has no column "k"/],
    [lines('{"k":1}', '{"k":1,}'), "--hash k", /line 2: this line is not valid JSON/],
    [lines('{"k":1}', "", '{"j":1}'), "--stratify k", /line 3: this row has no column "k"/],
    [
      lines("id,k", "1,2020-01-01", "2,soon"),
      "--time k",
      /line 3: cannot read "soon" .*\nhint: .*--time-format/,
    ],
    [lines("id,k", "1,2020-01-01", "2,"), "--time k", /line 3: the time in column "k" is empty/],
    [
      lines("id,k", "1,01/01/2020", "2,02/03/2020"),
      "--time k",
      /line 3: .*day first or month first.*\nhint: .*--time-format/,
    ],
    [lines("id,k", "1,13/01/2020", "2,01/13/2020"), "--time k", /line 3: .*other way round/],
    ["", "--group k", /stdin is empty/],
    [lines("id,k", "1,-inf", "2,many"), "--stratify k --bins 2", /line 3: "many" .* not a number/],
  ];
  for (const [input, flags, message] of cases) {
    await folder.fails(1, message, `split -p a=0.5,b=0.5 -o out/ ${flags}`, { input });
  }
});

test("a bad line in compressed data is said to be a possible sign of damage", async (folder) => {
  const content = lines("id,text", range(30_000).map((id) => `${id},"row ${id}"`), '7,"cut off', '8,"row" 8');
  folder.write("data.csv", content);
  folder.write("data.csv.gz", zlib.gzipSync(content));
  await folder.fails(1, /line 30002.*\n.*the gzip data may be damaged/, "split data.csv.gz -p a=1");
  assert.doesNotMatch((await folder.fails(1, /line 30002/, "split data.csv -p a=1")).stderr, /damaged/);
});
