// ttv mend on a real benchmark, before a real loader, and killed amid its renames.
import fs from "node:fs";
import { BUNDLE, bundle } from "../../scripts/bundle.ts";
import { mend, verify } from "../../src/mod.ts";
import { assert, events, generator, lines, range, ROOT, test } from "../helper.ts";
import { python } from "../python.ts";
import { which } from "./routes.ts";

await bundle();

/** GSM8K (Cobbe and others, 2021), where that public data is at hand. */
const GSM8K = `${ROOT}../shared/public/gsm8k-test.jsonl`;

test(
  "edited copies of GSM8K's questions go from a compressed pipe, and other questions stay",
  async (folder) => {
    const all = fs.readFileSync(GSM8K, "utf8").trimEnd().split("\n");
    const questions = all.map((line) => JSON.parse(line).question);
    const [held, others] = [questions.slice(0, 600), questions.slice(600)];
    const random = generator(1);
    const replaceOne = (words) => words.with(Math.floor(random() * words.length), "thing");
    const kinds = {
      whole: held,
      words: held.map((text) => range(3).reduce(replaceOne, text.split(" ")).join(" ")),
      numbers: held.map((text) => text.replace(/\d+/g, (number) => Number(number) + 1)),
      others,
    };
    const documents = Object.entries(kinds).flatMap(([kind, texts]) =>
      texts.map((text) => JSON.stringify({ kind, text: `Homework for today. ${text} Show your work.` }))
    );
    folder.write("corpus.jsonl", lines(documents));
    folder.write("gsm8k.jsonl", lines(all.slice(0, 600)));
    const sharesRemoved = async (flags) => {
      const { code, stderr } = await folder.shell(
        `gzip < corpus.jsonl | ttv mend train=- gsm8k.jsonl --rename question=text --contains text -f -o clean/ ${flags}`,
      );
      assert.equal(code, 0, stderr);
      const removed = folder.text("clean/.removed/train/data.jsonl.gz");
      const shareOf = ([kind, { length }]) => [kind, (removed.split(`"kind":"${kind}"`).length - 1) / length];
      return Object.fromEntries(Object.entries(kinds).map(shareOf));
    };
    const [ours, papers] = [await sharesRemoved(""), await sharesRemoved("--ngram 13")];
    assert.ok(ours.whole === 1 && ours.words >= 0.98 && ours.numbers >= 0.96 && ours.others < 0.005);
    assert.ok(papers.whole === 1 && papers.words < 0.95 && papers.numbers < 0.9);
  },
  { ignore: !fs.existsSync(GSM8K) },
);

test("Hugging Face loads the mended splits, and not the removed rows", async (folder) => {
  folder.write("data.csv", events(2000));
  await folder.split("data.csv -p train=0.98,test=0.02 -s 1");
  const { manifest } = JSON.parse((await folder.ok("mend out/ --group user -o clean/ --json")).stdout);
  assert.ok(manifest.splits[0].removed > 0);
  const script = "import datasets, json; print(json.dumps(datasets.load_dataset('clean').num_rows))";
  assert.deepEqual(
    JSON.parse(await python(folder, "-c", script)),
    Object.fromEntries(manifest.splits.map(({ name, rows }) => [name, rows])),
  );
});

const INPUTS = {
  rows: (folder, held) => {
    folder.write("in/train.csv", lines("name,n", "a,1", "b,1", "c,1"));
    folder.write("in/test.csv", lines("name,n", `${held},1`));
  },
  images: (folder, held) => {
    for (const name of "abc") folder.write(`in/train/cat/${name}.jpg`, name);
    folder.write("in/test/cat/0.jpg", held);
  },
};

for (const [kind, writeInput] of Object.entries(INPUTS)) {
  test(`a mend of ${kind} that is killed at any rename leaves the earlier result`, async (folder) => {
    const options = { manifest: folder.path("in"), output: folder.path("out"), sync: false };
    writeInput(folder, "a");
    await mend(options);
    const before = folder.snapshot("out");
    writeInput(folder, "b");
    let kills = 0;
    while (true) {
      const inject = `-einject=rename:signal=KILL:when=${kills + 1}`;
      const { code } = await folder.exec([
        which("strace"),
        "-qq",
        "-etrace=rename",
        inject,
        Deno.execPath(),
        "run",
        "-A",
        BUNDLE,
        ..."mend in -o out -f --no-sync --no-suspects".split(" "),
      ]);
      if (!code) break;
      kills++;
      await assert.rejects(mend(options), /mended\.ttv\.json.* already exist/);
      assert.deepEqual(folder.snapshot("out"), before, `at rename ${kills}`);
    }
    assert.ok(kills >= 8);
    assert.ok((await verify({ manifest: options.output })).ok);
  });
}

test("a mend that fails at any rename leaves the earlier result, list and page", async (folder) => {
  const command = "mend in -o out -f --no-sync --no-suspects --list list.jsonl --html page.html".split(" ");
  INPUTS.rows(folder, "a");
  await folder.ok(command);
  INPUTS.rows(folder, "b");
  const before = folder.snapshot();
  const errors = [];
  while (true) {
    const inject = `-einject=rename:error=EIO:when=${errors.length + 1}`;
    const strace = [which("strace"), "-qq", "-o/dev/null", "-etrace=rename", inject];
    const { code, stderr } = await folder.exec([...strace, Deno.execPath(), "run", "-A", BUNDLE, ...command]);
    if (!code) break;
    errors.push(stderr);
    assert.deepEqual(folder.snapshot(), before, stderr);
  }
  assert.match(errors.at(-1), /cannot write page.html/);
  assert.match(folder.text("list.jsonl"), /"line":3/);
});
