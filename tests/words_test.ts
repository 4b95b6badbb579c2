// Everything that compares texts finds the same words.
import { WASM } from "../src/generated/contains_kernel.ts";
import { compileKernel } from "../src/kernel/module.ts";
import { Region } from "../src/keys/contains/kernel/exports.ts";
import { WordReader } from "../src/keys/contains/word_reader.ts";
import { wordsOf } from "../src/keys/words.ts";
import { inspect } from "../src/mod.ts";
import { markDifferences } from "../src/report/differences.ts";
import { assert, generator, lines, range } from "./helper.ts";
import { streamOf } from "./in_process.ts";

const random = generator(3);
const below = (bound) => Math.floor(random() * bound);
/** The first of twenty letters in a row. */
const ALPHABETS = { Khmer: 0x1780, Burmese: 0x1000, Tibetan: 0x0f4e, Thai: 0x0e01, Han: 0x20000 };
const letters = (first, length) => String.fromCodePoint(...range(length).map(() => first + below(20)));

Deno.test("the kernel finds the words that JavaScript finds", () => {
  const reader = new WordReader(compileKernel(WASM, Region.end));
  const hashesOf = (text) => {
    const count = reader.read(new TextEncoder().encode(text));
    return [...reader.hashes.subarray(0, 2 * count)];
  };
  const characters = [..."aZ7 _-ßé\u0301\u200b€²ﬁ한कि中かーกั๑កា។မြ၊ཀ་ລ😀"];
  for (let i = 0; i < 500; i++) {
    const text = range(1 + below(12)).map(() => characters[below(characters.length)]).join("");
    const ofEach = wordsOf(text).map(hashesOf);
    assert.ok(ofEach.every(({ length }) => length === 2), text);
    assert.deepEqual(ofEach.flat(), hashesOf(text), text);
  }
});

for (const [script, first] of Object.entries(ALPHABETS)) {
  Deno.test(`near copies in ${script} script are suspected, and their difference is marked`, async () => {
    const texts = range(100).map(() => letters(first, 60));
    const added = String.fromCodePoint(first + 20);
    const copies = texts.slice(0, 20).map((text) => text + added);
    const rows = [...texts, ...copies].map((text) => JSON.stringify({ text }));
    const { suspects } = await inspect({ inputs: [streamOf(lines(rows), "in.jsonl")] });
    assert.deepEqual(suspects.map(({ kind }) => kind), ["similar"]);

    const [, pieces] = markDifferences(texts[0], copies[0]);
    assert.deepEqual(pieces.filter(({ changed }) => changed), [{ text: added, changed: true }]);
  });
}
