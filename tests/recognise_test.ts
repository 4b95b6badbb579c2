// The kind of a column, judged by its cells alone.
import { recogniseKind } from "../src/keys/cells/recognise.ts";
import { assert, generator, range } from "./helper.ts";

const random = generator(1);
const pick = (alphabet, length) => range(length).map(() => alphabet[Math.floor(random() * alphabet.length)]);
const some = (make) => range(20).map(make);
const strings = (alphabet, length) => some(() => pick(alphabet, length).join(""));
const reals = (length) => range(length).map(() => (random() - 0.5).toFixed(4));
const binary = (start, length) => some(() => Uint8Array.from([...start, ...pick(range(256), length)]));
const JPEG = [0xff, 0xd8, 0xff, 0xe0];

const CASES = [
  ["sequence", "DNA", strings("ACGT", 60)],
  ["sequence", "RNA in lower case, with gaps in the column", [...strings("acgu", 60), "", "NA"]],
  ["sequence", "proteins", strings("ACDEFGHIKLMNPQRSTVWY", 80)],
  ["sequence", "short peptides that are named so", strings("ACDEFGHIKLMNPQRSTVWY", 9), "peptide"],
  ["text", "short codes", strings("ACDEFGHIKLMNPQRSTVWY", 9)],
  ["text", "random capitals", strings("ABCDEFGHIJKLMNOPQRSTUVWXYZ", 32)],
  ["text", "hashes", strings("0123456789abcdef", 40)],
  ["text", "SMILES", some(() => "CC(=O)Oc1ccccc1C(=O)OCCCCCCN")],
  ["vector", "JSON lists of reals", some(() => `[${reals(16)}]`)],
  ["vector", "lists as NumPy prints them", some(() => `[ ${reals(8).join("  ")}\n ${reals(8).join(" ")} ]`)],
  ["vector", "reals with one NaN and one short list", [
    ...some(() => `[${reals(4)}]`),
    "[NaN,1,2,3]",
    "[0.5,1]",
  ]],
  ["vector", "fingerprints", some(() => `[${pick([0, 1], 64)}]`)],
  ["text", "token ids", some(() => `[${pick(range(30000), 64)}]`)],
  ["text", "lists of many lengths", some((i) => `[${reals(2 + i)}]`)],
  ["text", "numbers with a decimal comma", some((i) => `${i},5`)],
  ["picture", "the bytes of JPEGs", binary(JPEG, 100)],
  ["picture", "JPEGs in base64", binary(JPEG, 100).map((bytes) => bytes.toBase64())],
  ["picture", "paths of images", some((i) => `img/${i}.JPG`)],
  ["picture", "paths inside objects", some((i) => `{"bytes":null,"path":"${i}.png"}`)],
  ["text", "URLs of images", some((i) => `https://example.com/${i}.jpg`)],
  ["file", "other bytes", binary([0], 500)],
  ["file", "paths of audio", some((i) => `${i}.wav`)],
  ["text", "binary ids", binary([0], 15)],
  [
    "text",
    "strings that are stored as binary",
    some((i) => new TextEncoder().encode(`word ${i} `.repeat(20))),
  ],
  ["text", "names of files that are not there", some((i) => `module_${i}.py`)],
  ["text", "nothing", ["", "null"]],
];

for (const [kind, what, cells, name = "x"] of CASES) {
  Deno.test(`a column of ${what} has the kind ${kind}`, () =>
    assert.equal(recogniseKind(cells, name).kind, kind));
}
