// What is made of the top of a table, and of its delimiter, when no flag says.
import { audit, inspect, split, verify } from "../src/mod.ts";
import { assert, DATA, lines, range, test } from "./helper.ts";
import { streamOf } from "./in_process.ts";

const sample = (name) => Deno.readFileSync(`${DATA}/samples/reading/${name}`);

/** An inspection, with the text of its notices. */
async function look(content, name = "data.csv", options = {}) {
  const notices = [];
  const onNotice = ({ level, message, hint }) => notices.push(`${level}: ${message}\n${hint}`);
  const seen = await inspect({ inputs: [streamOf(content, name)], onNotice, ...options });
  return { ...seen, notices: notices.join("\n") };
}

/** The manifest of a split that writes nothing. */
async function plan(content, name, options) {
  const inputs = [streamOf(content, name)];
  return (await split({ inputs, prop: "a=0.5,b=0.5", seed: 1, dryRun: true, ...options })).manifest;
}

const failsWith = (message, hint) => (error) => {
  assert.match(error.message, message);
  assert.match(error.hint, hint);
  return true;
};

Deno.test("each sample is read with its delimiter, columns and rows, by name and without one", async () => {
  const cases = [
    ["numeric_nohead.csv", ",", "1|2|3", 4],
    ["mixed_nohead.csv", ",", "1|2|3", 6],
    ["kg_train.txt", "\t", "1|2|3", 30],
    ["kg_test.txt", "\t", "1|2|3", 11],
    ["kg_test2.txt", "\t", "1|2|3", 11],
    ["ratings.dat", "::", "1|2|3|4", 12],
    ["aligned.data", "whitespace", "1|2|3", 4],
    ["spaces.txt", "whitespace", "name|kcal|cost", 4],
    ["trailing_space.csv", ",", "id|score|label", 4],
    ["padded_title.csv", ",", "who|when|why|||", 3],
    ["hash_header.csv", ";", "# x| y| label", 4],
    ["two_header.csv", ",", "gene|symbol|level|||", 4],
    ["embedded.csv", ",", "id|note", 2],
    ["tab_lists.csv", "\t", "1|2|3", 3],
  ];
  for (const [name, ...expected] of cases) {
    for (const as of [name, "stdin"]) {
      const { dialect, columns, rows } = await look(sample(name), as);
      assert.deepEqual([dialect.delimiter, columns.join("|"), rows], expected, `${name} as ${as}`);
    }
  }
  for (const header of [false, undefined]) {
    assert.equal((await look(sample("tweets.csv"), "t.csv", { header })).rows, 6);
  }
  assert.equal((await look(sample("hash_header.csv"))).notices, "");
  assert.deepEqual((await plan(sample("hash_header.csv"), "h.csv", { group: ["x"] })).options.group, ["# x"]);
  assert.match((await look(sample("two_header.csv"))).notices, /line 2: .*second header/);
});

Deno.test("a first row is data only where that is plain, and a doubt is a warning", async () => {
  const counts = "3,0,7\n1,9,2\n4,4,0\n0,2,5\n";
  const plain = [
    "1,2.5,a\n2,3.5,b\n3,1.5,a\n",
    "img/0.jpg,cat\nimg/1.jpg,dog\nimg/22.jpg,eel\n",
    "gj04\t1\t\tOur friends won't buy this.\ngj04\t1\t\tOne more and I give up.\ngj04\t0\t*\tThe more you want.\n",
    "a stirring and funny film\t1\napparently made of scraps\t0\nthey presume a lot\t0\na visual treat\t1\n",
    "Alabama,459.9\nAlaska,632.6\nArizona,423.2\n",
    "2020-01-01,5\n2020-01-02,7\n2020-01-03,6\n",
    `2,8,1\n${counts}`,
  ];
  for (const content of plain) {
    const { dialect, notices } = await look(content);
    assert.equal(dialect.header, false, content);
    assert.match(notices, /^note: data.csv, line 1 is like the rows below.*\n.*--header$/, content);
    assert.equal((await look(content, "data.csv", { header: true })).dialect.header, true);
  }
  assert.deepEqual((await look("5,0;3,1;4,25\n4,2;3,9;1,5\n6,3;3,3;4,75\n")).firstRows[0], [
    "5,0",
    "3,1",
    "4,25",
  ]);
  const doubtful = [
    sample("text_nohead.csv"),
    `0,1,2\n${counts}`,
    `1,2,3\n${counts}`,
    `2,5,9\n${counts}`,
    `3,1,2\n${counts}`,
    "A,B,C\nA,C,C\nD,B,A\nA,B,B\nB,B,C\nA,D,D\n",
    "2019,2020\n1950,2031\n2100,1999\n2010,2011\n",
    "Ort,0\nWien,3\nGraz,0\nLinz,1\n",
    "Ort,5,10\nWien,3,1\nGraz,9,4\nLinz,1,12\n",
    "0.25,0.5,0.75\n0.61,0.2,0.33\n0.12,0.9,0.47\n0.35,0.1,0.82\n",
    "A1,A2\nA7,A3\nA9,A4\nA5,A8\n",
    "Describe your stay.,What would you change?\nIt was very good.,Nothing at all.\nToo loud for me.,The thin walls.\n",
  ];
  for (const content of doubtful) {
    const { dialect, notices } = await look(content);
    assert.equal(dialect.header, true, String(content));
    assert.match(notices, /^warning: .*line 1: the header looks like data.*\n.* -n/, String(content));
    assert.equal((await look(content, "data.csv", { header: true })).notices, "");
  }
  const headers = [
    `,0,1\n${counts}`,
    `"1","7","2"\n${counts}`,
    "0,1,2\n0.5,1.5,a\n0.25,2.5,b\n0.75,1.25,a\n",
    "country,2019,2020\nPeru,2019,2020\nTogo,2020,2019\nFiji,2019,2019\n",
    "text,spam\nwin a prize now,spam\nsee you at six,ham\nfree money here,spam\n",
    "Name,City\nAna,Oslo\nLi,Rome\nBo,Bern\n",
    "frucht,farbe\nApfel,Rot\nBirne,Gelb\nKiwi,Braun\n",
  ];
  for (const content of headers) assert.equal((await look(content)).dialect.header, true, content);
  for (const content of headers.slice(-2)) assert.equal((await look(content)).notices, "", content);
});

test("shards without a header are one data set, which a shard with a header cannot join", async (folder) => {
  const rows = range(12).map((i) => `${i * 7 % 5}.5,${i * 3 % 7},${"ab"[i % 2]}`);
  folder.write("in/1.csv", lines(rows.slice(0, 6)));
  folder.write("in/2.csv", lines(rows.slice(6)));
  const { rows: { a }, manifest } = await folder.split("in -p a=1 --stratify 3");
  assert.deepEqual([a, manifest.format], [rows, 1]);
  assert.ok((await verify({ manifest: folder.path("out/in.ttv.json") })).ok);
  folder.write("in/3.csv", lines("x,y,label", rows));
  await folder.fails(
    1,
    /3.csv, line 1 looks like a header, but the first input has none/,
    "split in -p a=1 -o bad/",
  );
});

Deno.test("an audit of triples without a header finds the one row that leaked", async () => {
  for (const name of ["kg_test.txt", "kg_test2.txt"]) {
    const splits = [["train", "kg_train.txt"], ["test", name]]
      .map(([name, file]) => ({ name, inputs: [`${DATA}/samples/reading/${file}`] }));
    assert.deepEqual((await audit({ splits })).leaks.map(({ distinct }) => distinct), [1], name);
  }
});

test("row names are taken only where the data shows them", async (folder) => {
  for (const [name, options] of [["trail.csv", { time: "ts" }], ["trail3.csv", { group: ["user"] }]]) {
    await assert.rejects(
      plan(sample(name), name, options),
      failsWith(/one field short/, /--no-row-names.*--row-names/),
    );
    assert.match((await look(sample(name))).notices, /^warning: .*one field short/);
    for (const rowNames of [true, false]) {
      const { dialect, columns, notices } = await look(sample(name), name, { rowNames });
      assert.deepEqual([dialect.rowNames, columns[0] === "", notices], [rowNames, rowNames, ""]);
    }
  }
  const shown = [
    '"id","x"\n"1",7,0.5\n"2",7,0.1\n"3",8,0.2\n',
    "dose\tage\n1\t7\t30\n2\t7\t31\n3\t8\t50\n",
    "name,age\n1,Ana,30\n2,Bo,31\n3,Li,50\n",
    "mpg,cyl\nMazda,21,6\nDatsun,22.8,4\n",
  ];
  for (const content of shown) assert.equal((await look(content)).dialect.rowNames, true, content);
  const unclear = [
    "user,item\nu1,i4,a\nu2,i5,b\nu3,i6,c\n",
    "id,price\n1,0.5,buy\n2,0.7,sell\n3,0.1,buy\n",
    "id,user,label\n1,4,0,2\n2,4,1,0\n3,5,1,1\n",
    "id,patient,label\n1,101,cat,0.14\n2,102,dog,0.3\n3,103,cat,0.9\n",
  ];
  for (const content of unclear) {
    assert.match((await look(content)).notices, /not clear which field/, content);
  }
  await assert.rejects(
    look("a,b\n1,2\n", "data.csv", { rowNames: true }),
    /not a header that is one field short/,
  );

  folder.copy("samples/reading/trail.csv");
  const { manifest } = await folder.split("trail.csv -p a=0.5,b=0.5 --time ts --no-row-names");
  assert.match(manifest.splits[0].time.from, /^1700000000000$|^2023-11-14/);
  assert.ok((await verify({ manifest: folder.path("out/trail.ttv.json") })).ok);
});

Deno.test("tables divided by spaces or by several characters are told from prose", async () => {
  const tables = [
    ["# x y\n0.5 1.5\n2.5 0.25\n1.5 3.5\n", "whitespace", "x|y", ["0.5", "1.5"]],
    ['"a b" "n"\n"1" "x y" 5\n"2" "z" 6\n"3" "w" 7\n', "whitespace", "|a b|n", ["1", "x y", "5"]],
    [
      '18.0   8   307.0\t"buick 320"\n15.0   8   350.0\t"ford"\n16.0   6   304.0\t"amc"\n',
      "whitespace",
      "1|2|3|4",
      ["18.0", "8", "307.0", "buick 320"],
    ],
    ["a/1.jpg 0\nb/2.jpg 1\nb/3.jpg 1\n", "whitespace", "1|2", ["a/1.jpg", "0"]],
    ["1::Heat, The (1995)::A|B\n2::Up: 2 (2009)::C\n3::Z (1969)::A|C|D\n", "::", "1|2|3", [
      "1",
      "Heat, The (1995)",
      "A|B",
    ]],
    ["39, State-gov, 77516\n50, Private, 83311\n38, Private, 215646\n", ",", "1|2|3", [
      "39",
      " State-gov",
      " 77516",
    ]],
  ];
  for (const [content, ...expected] of tables) {
    const { dialect, columns, firstRows } = await look(content, "some.data");
    assert.deepEqual([dialect.delimiter, columns.join("|"), firstRows[0]], expected);
  }
  const prose = [
    "the cat sat\na dog ran\nmy hen laid\nour cow slept\n",
    lines(range(30).map((i) => `line ${i}`)),
    lines(range(30).map((i) => `this is sentence number ${i} here`)),
    "Apollo 11\nGemini 4\nSoyuz 19\nVostok 1\n",
    "We sold 3 cars.\nThey had 12 cats.\nShe ran 5 miles.\n",
    "std::vector\nstd::map\nboost::any\n",
    "fe80::1\nfe80::2\nfd00::15\n",
  ];
  for (const content of prose) {
    assert.equal((await look(content, "some.txt")).dialect.format, "lines", content);
  }
  assert.deepEqual((await look("date time\n2020-01-01 10:00\n2020-01-02 11:00\n")).columns, ["date time"]);

  const grouped = await plan(sample("ratings.dat"), "ratings.dat", { group: ["1"] });
  assert.deepEqual([grouped.format, grouped.splits[0].groups + grouped.splits[1].groups], [2, 3]);
  const dialogue = await look("L1 +++$+++ u0 +++$+++ Hi +++ there\n", "x", {
    delimiter: " +++$+++ ",
    header: false,
  });
  assert.deepEqual(dialogue.firstRows, [["L1", "u0", "Hi +++ there"]]);
  await assert.rejects(look("a\tb\n1\t2\n", "x", { delimiter: "tabs" }), /"tabs" is not in the first rows/);
  await assert.rejects(look("a\n", "x", { delimiter: "x".repeat(17) }), /1 to 16 bytes/);
});

test("--bins reads a decimal comma in TSV, and never a thousands separator as one", async (folder) => {
  const options = { stratify: ["price"], bins: 2 };
  const table = (...prices) => lines("id\tprice", prices.map((price, i) => `${i}\t${price}`));
  const classes = async (content, more) => (await plan(content, "p.tsv", { ...options, ...more })).classes;
  assert.deepEqual(await classes(sample("comma.tsv")), await classes(table("4.5", "7.25", "1.5", "9.75")));
  assert.deepEqual(
    await classes(table("1,250", "0,5", "3", "2,125")),
    await classes(table(1.25, 0.5, 3, 2.125)),
  );
  const thousands = table("1,250", "980", "12,000", "7");
  await assert.rejects(classes(thousands), failsWith(/line 2: the comma in "1,250"/, /--decimal-comma/));
  await assert.rejects(classes(table("4,5", "1.250", "3", "2")), /"4,5" has a comma, and "1.250" .*line 3/);
  await assert.rejects(classes(table("1,250.5", "3", "2")), /is not a number/);
  assert.deepEqual(await classes(thousands, { decimalComma: true }), await classes(table(1.25, 980, 12, 7)));
  folder.write("p.tsv", thousands);
  await folder.split("p.tsv -p a=0.5,b=0.5 --stratify price --bins 2 --decimal-comma");
  assert.ok((await verify({ manifest: folder.path("out/p.ttv.json") })).ok);
});

Deno.test("a column that is not found gets the flag that would find it", async () => {
  const cases = [
    [sample("text_nohead.csv"), "a.csv", "code", /pass -n/],
    [sample("numeric_nohead.csv"), "a.csv", "label", /by number, from 1/],
    ["7,3,9\n1,5,2\n8,2,4\n6,9,1\n", "a.csv", "9", /line 1 .* pass --header/],
    ["made,by,us\nid,city,kind\nx,Oslo,a\n", "a.csv", "city", /line 2 .* pass --skip 1$/],
    ["id:city\nx:Oslo\ny:Rome\n", "a.csv", "city", /pass --delimiter :$/],
    ["word kind\ncat noun\nrun verb\n", "a.txt", "kind", /pass --delimiter whitespace --header$/],
    ["id:token\tcity:token\n1\t2\n3\t4\n", "a.inter", "id", /^did you mean "id:token"\?$/],
    ["id,label\n1,a\n", "a.csv", "lable", /^did you mean "label"\?$/],
  ];
  for (const [content, name, column, hint] of cases) {
    await assert.rejects(plan(content, name, { group: [column] }), failsWith(/no column/, hint));
  }
});

Deno.test("aligned files are not joined in silence, and shards are", async () => {
  const warnings = async (...names) => {
    const notices = [];
    const inputs = names.map((name) => streamOf("Good day\nThank you so much\nYes\n", name));
    await split({ inputs, prop: "a=1", dryRun: true, onNotice: (notice) => notices.push(notice) });
    return notices.filter(({ level }) => level === "warning").map(({ message, hint }) => `${message} ${hint}`)
      .join();
  };
  assert.match(await warnings("corpus.en", "corpus.de"), /corpus.en, corpus.de .* aligned.*pass --aligned/);
  assert.match(await warnings("src-train.txt", "tgt-train.txt"), /aligned/);
  assert.equal(await warnings("part-1.txt", "part-2.txt"), "");
  assert.equal(await warnings("corpus.aa", "corpus.ab"), "");
});

Deno.test("JSON that is too deep, or not UTF-8, is refused by that cause", async () => {
  const nested = (depth) => `{"id":1,"x":${"[".repeat(depth - 1)}${"]".repeat(depth - 1)}}\n`;
  assert.equal((await plan(nested(1000), "d.jsonl", { hash: ["id"] })).rows, 1);
  const tooDeep = failsWith(/line 1: .*nested more than 1,000 levels/, /--format lines/);
  const notUtf8 = failsWith(/line 1: .*not UTF-8.*Shift-JIS/, /iconv -f Shift-JIS/);
  for (const [content, cause] of [[nested(1001), tooDeep], [sample("sjis.jsonl"), notUtf8]]) {
    await assert.rejects(plan(content, "d.jsonl", { hash: ["id"] }), cause);
    await assert.rejects(
      audit({ splits: ["a", "b"].map((name) => ({ name, inputs: [streamOf(content, "d.jsonl")] })) }),
      cause,
    );
  }
  await assert.rejects(
    plan('{"id":1}\n{"id":2,,}\n', "d.jsonl", { hash: ["id"] }),
    /line 2: this line is not valid JSON/,
  );
});

Deno.test("a top that hides a table is named, with the number of lines to skip", async () => {
  const people = range(12).map((i) =>
    `${20 + i}, Private, ${1000 + 7 * i}, Sales, ${["Male", "Female"][i % 2]}`
  );
  const hidden = [[lines("|1x3 Cross validator", people), 1], [
    lines("% sym unweighted", "% 12 9 9", range(12).map((i) => `${i % 5} ${i * 3}`)),
    2,
  ]];
  for (const [content, skip] of hidden) {
    assert.match(
      (await look(content, "data.test")).notices,
      new RegExp(`looks like a table\\n.*--skip ${skip};`),
    );
    const { dialect, rows } = await look(content, "data.test", { skip });
    assert.deepEqual([dialect.format, rows], ["csv", 12]);
    assert.equal((await look(content, "data.test", { format: "lines" })).notices, "");
  }
  await assert.rejects(
    plan(hidden[0][0], "data.test", { group: ["25"] }),
    failsWith(/plain lines/, /^column 1 is/),
  );

  const years = range(12).map((i) => `${1880 + i},0.${i}`);
  const reads = range(12).map((i) => `r${i}\t0\tchr1\t${i}\t8M`);
  const titled = [
    [lines("Land and Ocean, January-December", "Units: Celsius", "Missing: -999", "Year,Value", years), 3],
    [lines("@HD\tVN:1.6\tSO:coordinate", "@SQ\tSN:chr1\tLN:2489", reads), 2],
  ];
  for (const [content, skip] of titled) {
    await assert.rejects(look(content), failsWith(/could be a title/, new RegExp(`^pass --skip ${skip} `)));
    assert.equal((await look(content, "data.csv", { skip })).rows, 12);
  }
});

Deno.test("commas that are padded to align divide columns, and a short first row of text is doubted", async () => {
  const genes = lines(
    range(12).map((i) => `${["EI", "IE"][i % 2]},    HUM${i % 10}-DONOR,      ATCC${"AG"[i % 2]}`),
  );
  const { dialect, rows } = await look(genes, "splice.data");
  assert.deepEqual([dialect.delimiter, rows], [",", 12]);
  const reviews = lines("Great phone, works well", range(12).map((i) => `review ${i} is good\t${i % 2}`));
  assert.match((await look(reviews, "a.tsv")).notices, /the header looks like data.*\n.* -n/);
});

Deno.test("annotated text is recognised with its tags first, or without B- and I-", async () => {
  const words = ["Ana", "saw", "the", "Alps"];
  for (
    const tokens of [
      ["B-PER", "O", "O", "B-LOC"].map((tag, i) => `${tag}\t${words[i]}`),
      ["PER", "O", "O", "LOC"].map((tag, i) => `${words[i]}\t${tag}`),
    ]
  ) {
    const { dialect, rows } = await look(lines(range(6).map(() => lines(tokens))), "data.txt");
    assert.deepEqual([dialect.format, rows], ["paragraphs", 6]);
  }
});
