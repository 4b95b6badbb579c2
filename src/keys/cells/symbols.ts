// Columns of symbols, such as SMILES or formulas. Their meaning is in the case and punctuation that a comparison of
// texts throws away.
import type { Notice } from "../../context.ts";
import { shellFlag } from "../../shell.ts";
import { quoted } from "../../text.ts";

const NAMED_FOR_MOLECULES = /smiles|smarts|selfies|inchi(?!.?key)/i;
/** Atoms, in brackets or not, and then bonds, branches, ring numbers and the arrows of reactions. */
const SMILES = /^(\[[^\]\s,"']+\]|Cl|Br|[BCNOPSFIbcnops*]|[-=#$:/\\().%>\d])+$/;
/** What ids such as C1 and numbers lack: a bond or a branch at an atom, an atom in brackets, or a ring. */
const STRUCTURE = /[CNOcn]\d?[=#(]|\[\d*[A-Z=]|[Cc]1[A-Za-z]{2,}1/;
const OPERATORS = /[()[\]{}=+*^<>#@\\|&~]/g;
/** A list or an object stands for its strings or numbers. */
const JSON_LIKE = /^(\[\s*([-\d"'{\]]|\[\s*[-\d"'])|\{\s*["'}])/;

function isFormula(cell: string): boolean {
  const operators = cell.match(OPERATORS)?.length ?? 0;
  return operators >= 2 && operators >= 0.2 * cell.replace(/\s/g, "").length && !JSON_LIKE.test(cell);
}

/** Takes some cells of the column `name`, of which none is empty. */
export function areSymbols(cells: readonly string[], name: string): boolean {
  const starts = cells.map((cell) => cell.slice(0, 500));
  const shareOf = (test: (cell: string) => boolean): number => starts.filter(test).length / starts.length;
  if (shareOf((cell) => SMILES.test(cell)) >= 0.9) {
    const evidence = NAMED_FOR_MOLECULES.test(name) ? /[A-Za-z]/ : STRUCTURE;
    if (shareOf((cell) => evidence.test(cell)) >= 0.25) return true;
  }
  return shareOf((cell) => cell.startsWith("InChI=") || isFormula(cell)) >= 0.5;
}

/** `flag` is --text or --similar. */
export function symbolsWarning(flag: string, name: string): Omit<Notice, "level"> {
  return {
    message:
      `${
        quoted(name)
      } seems to hold symbols, such as SMILES, and ${flag} ignores their case and punctuation, ` +
      "so it can call different ones the same",
    hint:
      `to compare them exactly, pass ${
        shellFlag("--group", name)
      }, with one spelling for each, such as canonical ` +
      `SMILES; if they are words, pass ${shellFlag("--kind", `${name}=text`)}`,
  };
}
