// The manual's recipes for molecules and for distant homologues, run as they stand.
import fs from "node:fs";
import path from "node:path";
import { assert, lines, range, ROOT, test } from "../helper.ts";
import { PYTHON } from "../python.ts";
import { RESIDUES, sequenceMaker } from "../sequence_oracle.ts";

/** Runs the block of commands under a heading of the manual. */
async function follow(folder, heading) {
  const page = fs.readFileSync(`${ROOT}docs/similar.md`, "utf8");
  const [, commands] = /^```bash\n([^]*?)^```/m.exec(page.slice(page.indexOf(`# ${heading}\n`)));
  const env = { PATH: `${path.dirname(PYTHON)}:${Deno.env.get("PATH")}` };
  const { code, stderr } = await folder.shell(`set -eo pipefail\n${commands}`, { env });
  assert.equal(code, 0, stderr);
}

/** For each set of names, the splits below `dir` that have any of them in a cell. */
function splitsWith(folder, dir, sets) {
  const cellsOf = (split) =>
    folder.text(`${dir}/${split}/${folder.list(`${dir}/${split}`)[0]}`).split(/[,\t\n]/);
  return sets.map((names) =>
    ["train", "test"].filter((split) => cellsOf(split).some((cell) => names.includes(cell)))
  );
}

function assertTogether(folder, dir, sets) {
  const splits = splitsWith(folder, dir, sets);
  assert.deepEqual(splits.map(({ length }) => length), sets.map(() => 1));
  assert.equal(new Set(splits.flat()).size, 2);
}

test("the recipe with RDKit keeps the spellings of a molecule together, and then its scaffold", async (folder) => {
  const rings = ["c1ccccc1", "C1CCCCC1", "c1ccncc1", "C1CCOCC1", "c1ccsc1", "C1CC1", "C1CCC1", "C1CCCC1"];
  const spellings = (ring) => [[`OC${ring}`, `C(O)${ring}`], [`NCC${ring}`, `C(CN)${ring}`]];
  const chains = [["CCO", "OCC"], ["CCOCC", "O(CC)CC"], ["C=COC=C"]];
  const molecules = [...rings.flatMap(spellings), ...chains];
  folder.write("molecules.csv", lines("smiles,y", molecules.flat().map((smiles) => `${smiles},NA`)));
  await follow(folder, "Molecules");
  assertTogether(folder, "by_molecule", molecules);
  assertTogether(folder, "by_scaffold", [...rings.map((ring) => spellings(ring).flat()), ...chains]);
  const groupsIn = (dir) =>
    folder.json(`${dir}/keyed.ttv.json`).splits.reduce((sum, { groups }) => sum + groups, 0);
  assert.equal(groupsIn("by_molecule"), molecules.length);
  assert.equal(groupsIn("by_scaffold"), rings.length + chains.length);
  assert.match(folder.text("keyed.csv"), /^OCC,NA,CCO,CCO$/m);
});

test("the recipe with MMseqs2 keeps homologues together that --similar does not find", async (folder) => {
  const { below, make } = sequenceMaker(4);
  const families = range(10).map((family) => range(4).map((member) => `sp|P${family}000${member}|A_HUMAN`));
  const records = families.flatMap((names) => {
    const ancestor = make(RESIDUES, 250);
    const descendant = () => ancestor.replace(/./g, (letter) => below(100) < 30 ? make(RESIDUES, 1) : letter);
    return names.flatMap((name) => [`>${name} a protein`, descendant().replace(/.{60}/g, "$&\n")]);
  });
  folder.write("proteins.fa", lines(records));
  const { manifest } = await folder.split(
    "proteins.fa -p 0.8,0.2 --similar sequence --kind sequence=sequence --similarity 0.7",
  );
  assert.equal(manifest.clusters.count, 40);
  await follow(folder, "Distant homologues");
  assertTogether(folder, "by_family", families);
  assert.equal(folder.text("families.tsv").match(/^\S+\tsp\S+\t[A-Z]{250}$/gm).length, 40);
});
