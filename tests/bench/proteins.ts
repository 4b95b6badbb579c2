// Jobs of --similar on proteins, and their input. The peer needs Debian's cd-hit.
import fs from "node:fs";
import { generator } from "../helper.ts";
import { split } from "./commands.ts";
import { census, dataFiles } from "./measure.ts";

/** Each amino acid about as often as it occurs in nature, in percent. */
const RESIDUES = new TextEncoder().encode(
  "AAAAAAAACDDDDDEEEEEEEFFFFGGGGGGGHHIIIIIIKKKKKKLLLLLLLLLLMMNNNNPPPPPQQQQRRRRRRSSSSSSSTTTTTVVVVVVVWYYY",
);
const LARGEST_FAMILY = 2000;
/** The default of 5,000,000 rows makes 200,000 proteins. */
const ROWS_A_PROTEIN = 25;

/**
 * Families whose sizes follow a power law: half are single proteins, and a few have a thousand members. Each
 * member descends from an earlier one, from which it differs in up to 40% of its residues, so many pairs fall just
 * short of any threshold. One change in ten is an insertion or a deletion. Lengths average about 350.
 */
function families(count, random) {
  const below = (bound) => Math.floor(random() * bound);
  const residue = () => RESIDUES[below(RESIDUES.length)];
  const descendant = (parent) => {
    const rate = 0.4 * random() ** 2;
    const child = new Uint8Array(2 * parent.length);
    let length = 0;
    for (const letter of parent) {
      const draw = random() / rate;
      if (draw < 0.05) continue;
      if (draw < 0.1) child[length++] = residue();
      child[length++] = draw >= 0.1 && draw < 1 ? residue() : letter;
    }
    return child.slice(0, length);
  };
  const proteins = [];
  while (proteins.length < count) {
    const first = proteins.length;
    const size = Math.min(Math.floor(1 / (1 / LARGEST_FAMILY + random())), count - first);
    const length = Math.round(290 * Math.exp(1.2 * (random() + random() + random() - 1.5)));
    proteins.push(new Uint8Array(length).map(residue));
    for (let member = 1; member < size; member++) proteins.push(descendant(proteins[first + below(member)]));
  }
  return proteins;
}

export function writeProteins(path, rows) {
  const random = generator(90);
  const proteins = families(Math.ceil(rows / ROWS_A_PROTEIN), random);
  const decoder = new TextDecoder();
  const file = fs.openSync(path, "w");
  let text = "";
  // They are written in a random order, as relatives are seldom neighbours in a real file.
  for (let left = proteins.length; left > 0; left--) {
    const pick = Math.floor(random() * left);
    text += `>p${left}\n${decoder.decode(proteins[pick])}\n`;
    proteins[pick] = proteins[left - 1];
    if (text.length < 1 << 20 && left > 1) continue;
    fs.writeFileSync(file, text);
    text = "";
  }
  fs.closeSync(file);
}

async function check(out, { IN }) {
  const [expected, found] = [await census([IN], false), await census(dataFiles(out), false)];
  if (found.lines !== expected.lines || found.total !== expected.total) {
    throw new Error(`the split wrote ${JSON.stringify(found)}, not ${JSON.stringify(expected)}`);
  }
  return `all ${found.lines / 2} proteins were written`;
}

const SPLIT = { input: "proteins.fa", command: split("--similar sequence --kind sequence=sequence"), check };

export const PROTEIN_JOBS = [
  {
    ...SPLIT,
    name: "--similar, 200,000 proteins",
    memory: 768,
    peers: [{
      name: "CD-HIT",
      command: "cd-hit -i $IN -o clusters -c 0.9 -n 5 -T 0 -M 0",
      most: 1,
      once: true,
      writes: false,
    }],
  },
  { ...SPLIT, name: "--similar, 20,000 proteins", scale: 0.1, memory: 768, grows: 15, peers: [] },
];
