// The shape that docs/architecture.md describes.
import fs from "node:fs";
import path from "node:path";
import { assert, ROOT } from "./helper.ts";

/** From the top down. The files that stand directly in src/, but for mod.ts, are open to all. */
const LAYERS = [
  "cli",
  "mod.ts",
  "report",
  "verify",
  "mend",
  "audit",
  "checks",
  "run",
  "extend",
  "placing",
  "finding",
  "suspects",
  "cluster",
  "manifest",
  "output",
  "strategies",
  "keys",
  "formats",
  "sources",
  "codecs",
  "disk",
  "threads",
  "kernel",
  "generated",
];

const FILES = fs.readdirSync(`${ROOT}src`, { recursive: true }).map((file) => file.replaceAll("\\", "/"))
  .filter((file) => file.endsWith(".ts") && !file.includes("assembly/"));
const read = (file) => fs.readFileSync(`${ROOT}src/${file}`, "utf8");
const importsOf = (file) =>
  Array.from(
    read(file).matchAll(/(?:^[^*\n]*from |import\()"(\.[^"]*)"/gm),
    ([, target]) => path.posix.join(path.posix.dirname(file), target),
  );
const layerOf = (file) => LAYERS.indexOf(file.split("/")[0]);

Deno.test("a folder imports only from those below it", () => {
  assert.deepEqual(FILES.filter((file) => file.includes("/") && layerOf(file) < 0), []);
  const upward = FILES.flatMap((file) =>
    importsOf(file).filter((target) => layerOf(target) >= 0 && layerOf(target) < layerOf(file)).map((
      target,
    ) => `${file} imports ${target}`)
  );
  assert.deepEqual(upward, []);
});

Deno.test("no imports go in a circle", () => {
  const done = new Set();
  const visit = (file, trail) => {
    assert.ok(!trail.includes(file), [...trail.slice(trail.indexOf(file)), file].join(" -> "));
    if (done.has(file)) return;
    for (const target of importsOf(file)) visit(target, [...trail, file]);
    done.add(file);
  };
  for (const file of FILES) visit(file, []);
  assert.ok(done.size > 100);
});

Deno.test("only the list knows each check's file", () => {
  const definitions = FILES.filter((file) => /^export const \w+: CheckDefinition</m.test(read(file)));
  assert.ok(definitions.length >= 7);
  assert.deepEqual(definitions.filter((file) => !importsOf("checks/list.ts").includes(file)), []);
  const others = FILES.filter((file) => !file.startsWith("checks/") && file !== "mod.ts");
  assert.deepEqual(
    others.filter((file) => importsOf(file).some((target) => definitions.includes(target))),
    [],
  );
});

Deno.test("a strategy sees no format, and no block's kernel", () => {
  for (const file of FILES.filter((file) => file.startsWith("strategies/"))) {
    assert.deepEqual(importsOf(file).filter((target) => /^formats\/\w+\//.test(target)), [], file);
    assert.doesNotMatch(read(file), /block\.kernel/, file);
  }
});
