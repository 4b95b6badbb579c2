// The manual's commands are run as they stand, page by page, in a folder that holds the sample as data.csv,
// a small data.parquet, and the other files that the pages name.
import fs from "node:fs";
import path from "node:path";
import { reference } from "../../scripts/reference.ts";
import { writeBenchmarks } from "../benchmark_files.ts";
import { cocoOf, writeCoco } from "../coco_files.ts";
import { assert, range, ROOT, test } from "../helper.ts";
import { table } from "../parquet_files.ts";
import { ROWS, tableOf, writePictures } from "../picture_tables.ts";
import { writePets, writeYolo } from "../sample_folders.ts";

const PAGES = [
  "README.md",
  ...fs.readdirSync(`${ROOT}docs`).filter((name) => name.endsWith(".md")).map((name) => `docs/${name}`),
];
const read = (page) => fs.readFileSync(ROOT + page, "utf8");

Deno.test("the flag reference is up to date", async () => {
  assert.ok(read("docs/flags.md") === await reference(), "run `deno task reference`");
});

/** As GitHub makes them of a page's headings. */
const anchorsOf = (page) =>
  [...read(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-")
  );

Deno.test("links lead somewhere", () => {
  for (const page of PAGES) {
    for (const [link, file, anchor] of read(page).matchAll(/\]\(([^)#]*)#?([^)]*)\)/g)) {
      if (file.startsWith("https://")) {
        assert.ok(URL.canParse(file), `${page} has ${link}`);
        continue;
      }
      const target = file ? path.join(path.dirname(page), file) : page;
      assert.ok(fs.existsSync(ROOT + target), `${page} has ${link}`);
      if (anchor) assert.ok(anchorsOf(target).includes(anchor), `${page} has ${link}`);
    }
  }
});

for (const page of PAGES) {
  // Blocks that install, build or schedule are the integration tests' business.
  const blocks = [...read(page).matchAll(/^```sh\n([^]*?)^```/gm)].map(([, block]) => block).filter((block) =>
    /^ttv /m.test(block)
  );
  if (!blocks.length) continue;
  test(`the commands of ${page} work`, async (folder) => {
    folder.copy("data.csv");
    folder.write("data.parquet", table({ user: range(100) }));
    for (const name of ["recordings.csv", "triples.tsv"]) folder.copy(`published/${name}`, name);
    folder.copy("sequences/train.fa", "proteins.fa");
    for (const language of ["en", "de"]) {
      folder.write(`corpus.${language}`, range(50).map((n) => `${language} ${n}\n`).join(""));
    }
    if (page === "docs/mending.md") writeBenchmarks(folder);
    if (page === "docs/recipes.md") {
      writeBenchmarks(folder);
      writePets(folder);
      writeYolo(folder);
    }
    if (page === "docs/coco.md") writeCoco(folder, "coco/annotations.json", "coco/images", cocoOf(40));
    if (page === "docs/similar.md" || page === "docs/folders.md") {
      writePictures(folder, "photos/images");
      folder.write("photos/data.csv", tableOf(ROWS));
    }
    if (page === "docs/folders.md") {
      writePets(folder);
      writeYolo(folder);
    }
    if (page === "docs/folders.md" || page === "docs/mending.md") {
      folder.copy("pictures/large.jpg", "published/train/cat/1.jpg");
      folder.copy("pictures/mirrored.jpg", "published/test/cat/1.jpg");
    }
    for (
      const line of blocks.join("").replaceAll("\\\n", "").split("\n").filter((line) => /^\w/.test(line))
    ) {
      const { code, stderr } = await folder.shell(`set -o pipefail; ${line}`);
      assert.equal(code, line.includes("# exits with 1") ? 1 : 0, `${line}\n${stderr}`);
    }
  });
}

test("the README's first command can be run twice", async (folder) => {
  const { tasks } = JSON.parse(read("deno.json"));
  assert.match(read("README.md"), /npx -y deno@2\.9\.6 task demo/);
  folder.copy("data.csv", "tests/data/data.csv");
  for (const _ of [1, 2]) {
    assert.match((await folder.ok(tasks.demo.replace(/.* ttv /, ""))).stderr, /train +800/);
  }
});
