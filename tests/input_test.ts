import zlib from "node:zlib";
import { Buffer } from "node:buffer";
import { inspect, split, verify } from "../src/mod.ts";
import expected from "./data/samples/expected.json" with { type: "json" };
import { assert, events, lines, range, test } from "./helper.ts";
import { recordsOf, streamOf } from "./in_process.ts";

test("each saved form of one table splits as the clean one does, and keeps its bytes", async (folder) => {
  const ids = async (name) => {
    folder.copy(`samples/${name}`);
    const { manifest, stderr } = await folder.split(`${name} -p a=0.5,b=0.5 --hash name,ID -s 3`);
    const texts = manifest.splits.map(({ files }) => folder.bytes(`out/${files[0].path}`).toString("latin1"));
    return { ids: texts.map((text) => text.match(/\d/g).join("")), first: texts[0], stderr, manifest };
  };
  const clean = await ids("clean.csv");
  const seen = {};
  for (const name of Object.keys(expected).filter((name) => expected[name].rows === 8)) {
    assert.deepEqual((seen[name] = await ids(name)).ids, clean.ids, name);
  }
  assert.equal(seen["excel-bom-crlf.csv"].first, `\xef\xbb\xbf${clean.first.replaceAll("\n", "\r\n")}`);
  assert.equal(seen["old-mac.csv"].first, clean.first.replaceAll("\n", "\r"));
  assert.equal(seen["excel-unicode.txt"].first, clean.first.replaceAll("\n", "\r\n").replaceAll(",", "\t"));
  assert.match(seen["excel-unicode.txt"].stderr, /UTF-16, converted to UTF-8/);
  assert.match(seen["excel-sep-line.csv"].first, /^id;name;label\r\n[^\xc3]*$/);
  assert.match(seen["title.csv"].stderr, /skipped 2 lines above the header[^]*skipped 2 empty rows/);
  assert.deepEqual(seen["title.csv"].manifest.skipped, { lines: 2, emptyRows: 2 });
  assert.equal(seen["download.zip"].manifest.splits[0].files[0].path, "a/download.a.csv");
});

test("every codec is recognised by content", async (folder) => {
  folder.copy("compressed/table.csv");
  const { rows } = await folder.split("table.csv -r a=30,b=rest -s 1");
  for (const name of ["table.csv.bz2", "table.csv.xz", "table.csv.zst", "table.zip"]) {
    folder.copy(`compressed/${name}`, "table.csv");
    assert.deepEqual((await folder.split("table.csv -r a=30,b=rest -s 1")).rows, rows, name);
    folder.write("table.csv", folder.bytes("table.csv").subarray(0, -2));
    await folder.fails(1, /^error: table.csv: the \w+ data is truncated/, "split table.csv -p a=1");
  }
});

Deno.test("gzip cut or damaged at any byte is never taken for whole", async () => {
  const members = Buffer.concat([zlib.gzipSync("id,text\n1,a\n"), zlib.gzipSync("2,b\n")]);
  const boundary = zlib.gzipSync("id,text\n1,a\n").length;
  for (let at = 2; at < members.length; at++) {
    if (at !== boundary) {
      await assert.rejects(recordsOf(members.subarray(0, at), {}), /gzip data/, `cut at ${at}`);
    }
    for (const byte of [0, members[at] ^ 16]) {
      const outcome = await recordsOf(members.with(at, byte), {}).then(
        (records) => records.join(""),
        (error) => error.message,
      );
      assert.match(outcome, /^1,a\n2,b\n$|gzip data/, `byte ${at}`);
    }
  }
});

const look = (content, name, options) => inspect({ inputs: [streamOf(content, name)], ...options });

Deno.test("headers are found below comments and titles, and only there", async () => {
  const cases = [
    ["#id,name\n1,a\n2,b\n", "#id,name", 2],
    ["# x,y\n1,2\n3,4\n", "# x,y", 2],
    ['# says "a, b\n# one, two\nid,name\n1,a\n', "id,name", 1],
    ["id,score,,\n1,absent,see,note\n2,1,,\n3,1,,\n", "id,score,,", 3],
    ["Sales report,,\nregion,2019,2020\nN,1,2\nS,3,4\n", "region,2019,2020", 2],
    ["genres\nDrama\nComedy|Drama\nWar\nAction|War\nCrime|Noir\n", "genres", 5],
    ["# by Ana, in May\nname,city\nAna,Oslo\n", "name,city", 1],
    ["a,b\r\r\n1,2\r\r\n", "a,b", 1],
    ["#tag,count\n#ml,5\n#ai,7\n", "#tag,count", 2],
    ["Report for May\nname,city\nAna,Oslo\nLi,Rome\n", "name,city", 2],
    ["Report, May 2024\nid;price;name\n1;1,5;a\n2;2,5;b\n3;7,5;c\n", "id,price,name", 3],
    [
      '"Source","WDI",\n\n"Updated","2020",\n\nCountry,Code,1990,1991,1992\nAruba,ABW,1,2,3\nChad,TCD,4,5,6\nCuba,CUB,7,8,9\n',
      "Country,Code,1990,1991,1992",
      3,
    ],
    [",value\n0,1.5\n1,2.5\n", ",value", 2],
    ["id,tags\n1,a|b\n2,c|d\n3,e|f,extra\n", "id,tags", 3],
    ["a,b\n1,2,\n3,4,\n", "a,b", 2],
    ["x\ty\nr1\t1\t2\nr2\t3\t4\n", ",x,y", 2],
    ["a,b,c\n1,2\n3,4,5,6\n7,8,9\n", "a,b,c", 3],
    ["text\nplain\nwith; a semicolon\nmore\n", "text", 3],
    ["\n\nid,name\n1,a\n \n,\n\x1a", "id,name", 1],
  ];
  for (const [content, columns, rows] of cases) {
    const seen = await look(content, "data.csv");
    assert.deepEqual([seen.columns.join(), seen.rows], [columns, rows], content);
  }
  assert.equal((await look("review\nGreat\ngood, but slow\nnice, cheap\nbad, late\n", "data.tsv")).rows, 4);
  assert.equal((await look("#ff0000,red\n#00ff00,green\n", "data.csv", { header: false })).rows, 2);
  assert.deepEqual((await look("one\ntwo\na,b\n1,2\n", "data.csv", { skip: 2 })).columns, ["a", "b"]);
});

Deno.test("formats are told apart by content, and foreign ones are refused by name", async () => {
  const formats = [
    ['{"a":1}\n{"a":2}\n', "jsonl", 2],
    ["[1,2]\n[3,4]\n", "jsonl", 2],
    ["a|b\n1|2\n", "csv", 1],
    ["id\n1\n2\n", "csv", 2],
    ["Hello, world.\nGoodbye, all.\n\nWell, then.\n", "lines", 4],
    ["Hello,\u00a0world\nGoodbye,\u00a0all\n", "lines", 2],
    ["It cost us 1,000 in all.\nThey paid 2,500 for it.\n", "lines", 2],
    ['[{"a":1},{"a":2}]', "json", 2],
    ['[\n  {"a": 1},\n  {"a": 2}\n]\n', "json", 2],
    ['[{"a":1},\n{"a":2}]\n', "json", 2],
    ["[[Link]] text\nmore\n", "lines", 2],
    ["[12:00] started\n[12:01] done\n", "lines", 2],
    [Buffer.from("a\tb\n1\té\n", "utf16le").swap16(), "tsv", 1],
  ];
  for (const [content, format, rows] of formats) {
    const seen = await look(content, "stdin");
    assert.deepEqual([seen.dialect.format, seen.rows], [format, rows], String(content));
  }
  const refusals = [
    ['{\n  "a": 1\n}\n', /JSON spread over many lines/],
    [zlib.gzipSync("PAR1\x15\x04\0\0PAR1"), /is Parquet, which cannot be read as text/],
    [Buffer.from("d0cf11e0a1b11ae10000", "hex"), /workbook/],
    [Uint8Array.from(range(4000), (i) => i * i >> 3), /binary data/],
    [Buffer.from("\ufeffa,b\n1,2\n", "utf16le").subarray(0, -1), /UTF-16 text is truncated/],
  ];
  for (const [content, message] of refusals) await assert.rejects(look(content, "data.csv"), message);
});

Deno.test("where a file is ambiguous, or stops fitting far down, the message names the line and a flag that works", async () => {
  const top = (delimiter, text = "plain") =>
    lines(["id", "text", "label"].join(delimiter), range(90_000).map((id) => [id, text, 0].join(delimiter)));
  const cases = [
    [`${top("\t")}1\t"open\t0\n2\tclose"\t1\n`, "line 90002", "--quote none", { quote: null }, 90_002],
    [`${top("\t")}1\t"open\t0\n2\t"b" c\t1\n`, "line 90002", "--quote none", { quote: null }, 90_002],
    [`${top("\t", '"a" b')}1\t"two\nlines"\t0\n`, "line 90002", `--quote '"'`, { quote: '"' }, 90_001],
    [
      `${top(",")}1,"say \\"hi\\"\nnow",0\n`,
      "line 90002",
      "--escape backslash",
      { escape: "backslash" },
      90_001,
    ],
    [`${top(",")}1,a,0\r2,b,1\r`, "line 90002", "--line-end cr", { lineEnd: "cr" }, 90_002],
    [`${'{"id":1,"text":"plain"}\n'.repeat(90_000)}{\n"id":2}\n`, "line 90001", "--format lines", {
      format: "lines",
    }, 90_002],
    ["tags\nred|blue\ngreen|pink\ngrey|teal\n", "line 1", "--skip 0", { skip: 0 }, 3],
    ["basket\nmilk\nbread,jam\neggs,ham\n", "line 1", "--skip 0", { skip: 0 }, 3],
    ["review text\nhello, world\ngood, day\n", "line 1", "--skip 0", { skip: 0 }, 2],
    ["name,,,\nbob,x,y,z\nal,p,q,r\n", "line 1", "--skip 0", { skip: 0 }, 2],
    ["# of rooms,city\ntwo,Oslo\nthree,Rome\n", "line 1", "--skip 0", { skip: 0 }, 2],
    ['id,text,label\n1, "x, y",a\n2, "p\nq",b\n', "line 3", "--quote none", { quote: null }, 3],
    ["a,b;c\n1,2;3\n4,5;6\n", "delimiter is not clear", "--delimiter ';'", { delimiter: ";" }, 2],
  ];
  for (const [content, where, flag, options, rows] of cases) {
    await assert.rejects(
      look(content, "data.csv"),
      ({ message, hint }) => message.includes(where) && hint.includes(flag),
    );
    assert.equal((await look(content, "data.csv", options)).rows, rows);
  }
});

test("odd rows are kept and reported", async (folder) => {
  const { stderr, rows } = await folder.split("-p a=1", { input: "id,x\n1,a\n2\nid,x\n3,c,d\n4,e\n5,f\n" });
  assert.equal(rows.a.length, 6);
  assert.match(stderr, /kept 2 rows with more or fewer than 2 fields \(first: stdin, line 3\)/);
  assert.match(stderr, /kept 1 row equal to the header/);
  for (
    const [input, warning] of [
      [
        "Good morning.\tGuten Morgen.\nThank you.\tDanke sehr.\n",
        /header looks like data/,
      ],
      ['id,text\n1,"open\n2,b\n3,disk 5"\n', /lines that each look like a row/],
      ["t,v\ns,km/h\n1,2\n3,4\n", /line 2: .*second header/],
    ]
  ) {
    assert.match((await folder.split("-p a=1", { input })).stderr, warning);
  }
  const input = "1,2.5,a\n2,3.5,b\n3,1.5,a\n";
  assert.match(
    (await folder.split("-p a=1", { input })).stderr,
    /line 1 is like the rows below.*\nhint: .* --header/,
  );
  assert.deepEqual(
    (await folder.split("-p a=1 -n --group 3", { input })).rows.a,
    input.split("\n").slice(0, -1),
  );
});

test("the reading flags", async (folder) => {
  const first = async (flags, input) =>
    JSON.parse((await folder.ok(`inspect --json ${flags}`, { input })).stdout).firstRows[0];
  assert.deepEqual(await first("--delimiter \\x01 --quote '", "a\x01b\n'1\x012'\x013\n"), ["1\x012", "3"]);
  assert.deepEqual(await first("--format tsv --quote none", 'a\tb\n"1"\t2\n'), ['"1"', "2"]);
  assert.deepEqual(await first("--encoding windows-1251", Buffer.from("a,b\n1,\xc4\xe0\n", "latin1")), [
    "1",
    "Да",
  ]);
  assert.deepEqual(await first("--encoding utf-16le --format lines", Buffer.from("日本語", "utf16le")), [
    "日本語",
  ]);
  assert.deepEqual(await first("--format lines --header --skip 1", "a\nb\nc,d\n"), ["c,d"]);
});

test("many inputs are one data set, in the order of their names' code points", async (folder) => {
  const [header, ...rows] = events(40).split("\n").slice(0, -1);
  folder.write("all.csv", lines(header, rows));
  folder.write("shards/B.csv", lines(header, rows.slice(0, 10)).trimEnd());
  folder.write(
    "shards/a10.csv.gz",
    zlib.gzipSync(lines(`\ufeff"${header.replaceAll(",", '","')}"`, rows.slice(10, 25))),
  );
  folder.write("shards/a2.csv", "");
  folder.write("shards/é.csv", lines("# the last", header, rows.slice(25)));
  for (const name of ["_SUCCESS", ".hidden", "README.md", "nested/x.csv"]) {
    folder.write(`shards/${name}`, "not data");
  }
  const whole = await folder.split("all.csv -p a=0.5,b=0.5 -s 1");
  const parts = await folder.split("shards -p a=0.5,b=0.5 -s 1");
  assert.deepEqual(parts.rows, whole.rows);
  assert.equal(parts.manifest.splits[0].files[0].path, "a/shards.a.csv");
  assert.match(parts.stderr, /did not read README.md, nested\//);
  folder.write("other.csv", lines(header.replace("label", "class"), rows));
  await folder.fails(
    1,
    /other.csv, line 1: the header differs from that of all.csv: it adds "class", and it lacks "label"/,
    "split all.csv other.csv -p a=1",
  );
});

test("long records and wide tables", async (folder) => {
  const long = `2,"${"many words,\n".repeat(1_000_000)}"`;
  folder.write("long.csv", lines("id,text", "1,a", long, "3,c"));
  for (const flags of ["-p a=1", "-p a=1 --group text -C"]) {
    const { manifest } = await folder.split(`long.csv ${flags}`);
    assert.equal(manifest.rows, 3);
    assert.ok(folder.bytes(`out/${manifest.splits[0].files[0].path}`).equals(folder.bytes("long.csv")));
  }
  assert.equal(
    (await folder.split("long.csv -p a=1 --shuffle --memory 1MB")).manifest.splits[0].files[0].bytes,
    folder.bytes("long.csv").length,
  );
  const columns = range(50_000);
  folder.write(
    "wide.csv",
    lines(
      columns.map((i) => `feature_number_${i}`).join(),
      range(20).map((row) => columns.map((i) => i * row % 2).join()),
    ),
  );
  const { manifest } = await folder.split("wide.csv -p a=0.5,b=0.5 --stratify feature_number_49999");
  assert.deepEqual(manifest.splits.map(({ classRows }) => classRows), [[5, 5], [5, 5]]);
});

test("inspect shows what it recognised, and no control character from the data", async (folder) => {
  folder.write("data.csv.gz", zlib.gzipSync('sep=;\r\nid;na\x1b[2Jme\r\n1;"\x07a\u009b\nb"\r\n2;c\r\n'));
  const { stdout } = await folder.ok("inspect data.csv.gz");
  for (
    const fact of [
      /compression +gzip/,
      /delimiter +semicolon/,
      /line ends +CRLF/,
      /columns +2: id, na\\u001b\[2Jme/,
      /rows +2/,
      /\\u0007a\\u009b\\nb/,
    ]
  ) assert.match(stdout, fact);
  const outputs = [
    stdout,
    (await folder.ok("inspect data.csv.gz --json")).stdout,
    (await folder.ok("split data.csv.gz -p a=1 --stratify 2")).stderr,
    (await folder.ttv("split data.csv.gz -p a=1 -f --group x")).stderr,
  ];
  for (const output of outputs) assert.doesNotMatch(output, /[^\P{Cc}\n]/u);
  assert.equal(JSON.parse(outputs[1]).firstRows[0][1], "\x07a\u009b\nb");
});

test("a first input that is only a header without a line end takes that of the next", async (folder) => {
  folder.write("a.csv", "k,x");
  for (const [end, format] of [["\r\n", 3], ["\r", 3], ["\n", 1]]) {
    const content = ["k,x", "a,1", "b,2", ""].join(end);
    folder.write("b.csv", content);
    const options = {
      inputs: [folder.path("a.csv"), folder.path("b.csv")],
      outputPrefix: `${folder.path("out")}/`,
    };
    const { manifest, manifestPath } = await split({ ...options, prop: "all=1", force: true });
    assert.equal(folder.text("out/all/a.all.csv"), content);
    assert.equal(manifest.format, format);
    assert.ok((await verify({ manifest: manifestPath })).ok);
  }
});
