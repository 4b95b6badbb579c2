// --kind COL=sequence. tests/integration/sequences_test.ts measures what it finds against edlib.
import { instantiate } from "../src/kernel/module.ts";
import { areSymbols } from "../src/keys/cells/symbols.ts";
import { sequenceKernel } from "../src/keys/sequences/kernel/exports.ts";
import { audit } from "../src/mod.ts";
import { assert, DATA, lines, range, test } from "./helper.ts";
import { splitInto } from "./in_process.ts";
import { BASES, editDistance, otherStrand, RESIDUES, sequenceMaker } from "./sequence_oracle.ts";

Deno.test("the banded kernel counts the edits that the plain table does, in bands of one word and of several", () => {
  const kernel = sequenceKernel(2 ** 16);
  const wasm = instantiate(kernel.module);
  const put = (sequence, at) => {
    new Uint8Array(wasm.memory.buffer).set(new TextEncoder().encode(sequence), at);
    return [at, wasm.readLetters(at, at + sequence.length, at, 0.9)];
  };
  const { below, make, edit } = sequenceMaker(1);
  for (const trial of range(300)) {
    const letters = [BASES, RESIDUES, "AT"][trial % 3];
    const isDna = letters !== RESIDUES;
    const held = make(letters, 4 + below(trial % 5 ? 150 : 700));
    const copy = edit(letters, held.slice(trial % 4 ? 0 : below(held.length / 3)), below(held.length / 2));
    const other = isDna && trial % 2 ? otherStrand(copy) : copy;
    const strands = isDna ? [other, otherStrand(other)] : [other];
    const edits = Math.min(...strands.map((strand) => editDistance(held, strand)));
    wasm.hold(...put(held, kernel.cells), kernel.places);
    const placed = put(other, kernel.cells + 4096);
    for (const most of [0, 55, 56, 112, edits - 1, edits, edits + 1, held.length >> 1]) {
      if (most < 0 || most > held.length / 2) continue;
      const counted = wasm.countEdits(...placed, most, isDna);
      assert.equal(Math.min(counted, most + 1), Math.min(edits, most + 1), `${held} ${other} ${most}`);
    }
  }
});

const { make, edit } = sequenceMaker(2);
const dna = make(BASES, 100);
const protein = make(RESIDUES, 100);
const replaced = (sequence, letter, count) => letter.repeat(count) + sequence.slice(count);
const repeat = "CAGCAA".repeat(150);

const CASES = [
  ["DNA matches its other strand", dna, otherStrand(edit(BASES, dna, 8)), true],
  ["a protein does not match its reverse", protein, [...protein].reverse().join(""), false],
  ["case does not count", protein, protein.toLowerCase(), true],
  ["RNA matches DNA", dna, otherStrand(dna).replaceAll("T", "u"), true],
  ["gaps, spaces, numbers and stops do not count", protein, `1 ${protein.replace(/.../g, "$&-. ")}*`, true],
  ["10 edits in 100 letters match", protein, protein.slice(10), true],
  ["11 edits in 100 letters do not", protein, protein.slice(11), false],
  ["N against a base is an edit", dna, replaced(dna, "N", 11), false],
  ["a few N still match", dna, replaced(dna, "N", 10), true],
  ["N against N is no edit", replaced(dna, "N", 40), replaced(dna, "N", 41), true],
  ["padding with N makes no match", dna + "N".repeat(900), replaced(dna, "W", 11) + "N".repeat(900), false],
  ["nor does padding with X", protein + "X".repeat(900), protein.slice(11) + "X".repeat(900), false],
  ["nothing but N matches nothing", "NNNNNNNNNNNN", "NNNNNNNNNNNN", false],
  ["a missing value matches nothing", "NA", "NA", false],
  ["nor do gaps alone", "---", "---", false],
  ["ambiguity codes have complements", "ACGGTCATTGACCAGTAGCRK", "MYGCTACTGGTCAATGACCGT", true],
  [
    "DNA matches a copy with so many codes that it reads as protein",
    replaced(dna, "R", 6),
    replaced(dna, "R", 14),
    true,
  ],
  ["nine letters match if they are equal", "SLYNTVATL", "slyntvatl", true],
  ["and not with one edit", "SLYNTVATL", "SLFNTVATL", false],
  ["ten letters allow one edit", "SLYNTVATLY", "SLYNVATLY", true],
  ["a tandem repeat matches its edited copy", repeat, edit(BASES, repeat, 85), true],
];

test("sequences match as the manual says", async (folder) => {
  for (const [claim, first, second, matches] of CASES) {
    const table = lines("id,seq", `1,${first}`, `2,${second}`, "3,WHY");
    const options = { prop: "a=0.5,b=0.5", similar: "seq", kind: ["seq=sequence"], sync: false, threads: 1 };
    const { manifest } = await splitInto(folder, table, options);
    assert.equal(manifest.clusters.largest, matches ? 2 : 1, claim);
  }
});

test("wrapped FASTA and FASTQ are compared by their sequences alone", async (folder) => {
  const copy = otherStrand(edit(BASES, dna, 5));
  const wrapped = (text) => text.replace(/.{60}/g, "$&\r\n");
  const reads = [dna, make(BASES, 100), copy];
  folder.write("reads.fa", reads.map((read) => `>same title\r\n${wrapped(read)}\r\n`).join(""));
  folder.write("reads.fq", reads.map((read) => lines("@r", read, "+", "I".repeat(read.length))).join(""));
  for (const name of ["reads.fa", "reads.fq"]) {
    const { rows, manifest } = await folder.split(
      name,
      "-p a=0.67,b=0.33 --similar sequence --kind sequence=sequence",
    );
    assert.deepEqual(manifest.clusters, { count: 2, largest: 2 });
    assert.ok(rows.b.join("").includes(reads[1].slice(0, 60)));
  }
});

test("a threshold below 0.7 is refused, and a column of something else gets a warning", async (folder) => {
  folder.copy("molecules/train.csv");
  const flags = "train.csv -p 0.67,0.33 --similar smiles --kind smiles=sequence";
  await folder.fails(2, /from 0.7 to 1 for sequences, not 0.6/, "split", flags, "--similarity 0.6");
  const { stderr } = await folder.split(flags);
  assert.match(stderr, /"smiles" has characters that are not those of DNA, RNA or protein in 1 row/);
});

test("a bare audit counts near copies of sequences as a suspect, and its flags make them a leak", async (folder) => {
  for (const name of ["train.fa", "test.fa"]) folder.copy(`sequences/${name}`);
  const { stdout } = await folder.ok("audit train.fa test.fa");
  assert.match(
    stdout,
    /SUSPECT +similar sequences \(sequence\)\s+20 rows of test \(100.0%\) are like 20 of train/,
  );
  const [, flags] = /Name it with (.*)/.exec(stdout);
  await folder.fails(1, /1 leak found: 20 rows of test/, "audit train.fa test.fa", flags);
});

test("--text and --similar warn of a column of SMILES, and name --group", async (folder) => {
  const splits = ["train", "test"].map((name) => ({ name, inputs: [`${DATA}/molecules/${name}.csv`] }));
  const hintsOf = async (options) =>
    (await audit({ splits, ...options })).warnings.map(({ hint }) => hint).join();
  assert.match(await hintsOf({ text: "SMILES" }), /pass --group smiles/);
  assert.match(await hintsOf({ similar: "smiles" }), /pass --group smiles/);
  assert.equal(await hintsOf({ text: "smiles", kind: ["smiles=text"] }), "");
  assert.equal(await hintsOf({ group: "smiles" }), "");
  const { stderr } = await folder.split(splits[0].inputs, "-p 0.67,0.33 --similar smiles");
  assert.match(stderr, /warning: "smiles" seems to hold symbols.*\nhint: .*--group smiles/);
});

Deno.test("molecules and formulas are symbols, and ids, dates, lists and sentences are not", () => {
  const symbols = [
    ["CC(=O)Oc1ccccc1C(=O)O", "CCO", "C[C@H](N)C(=O)O", "[Na+].[Cl-]"],
    ["[C][=C][O]", "[C][C][Branch1][C][O]"],
    ["InChI=1S/CH4/h1H4", "InChI=1S/H2O/h1H2"],
    ["(2 + 3) * 4", "2 + 3 * 4 = 14"],
  ];
  const others = [
    ["C1", "C2", "P12", "S001"],
    ["2024-01-01", "12:30", "(555) 123-4567"],
    ["[1,2]", '["a"]', '{"a":1}', "[[1],[2]]"],
    ["What is 2 + 3 (in words)?", "Thanks :) <3", "#win #day for us all"],
    ["NO", "SO", "ON"],
  ];
  for (const cells of symbols) assert.ok(areSymbols(cells, "x"), cells[0]);
  for (const cells of others) assert.ok(!areSymbols(cells, "x"), cells[0]);
});
