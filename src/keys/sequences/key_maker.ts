// Makes the keys that the plan gives a sequence.
import type { Pointer } from "../../kernel/exports.ts";
import type { SequenceExports, SequenceKernel } from "./kernel/exports.ts";
import { KeyPlan } from "./key_plan.ts";
import { DNA, PROTEIN } from "./signature.ts";

export class KeyMaker {
  readonly #kernel: SequenceKernel;
  readonly #wasm: SequenceExports;
  readonly #halves: Int32Array;
  readonly #dnaPlan: KeyPlan;
  readonly #proteinPlan: KeyPlan;

  constructor(kernel: SequenceKernel, wasm: SequenceExports, threshold: number) {
    this.#kernel = kernel;
    this.#wasm = wasm;
    this.#halves = new Int32Array(wasm.memory.buffer);
    this.#dnaPlan = new KeyPlan(threshold, true);
    this.#proteinPlan = new KeyPlan(threshold, false);
  }

  #add(plan: KeyPlan, known: number, bothStrands: boolean): void {
    for (const set of plan.keySets(known)) {
      if ("words" in set) this.#wasm.addWordKeys(set.size, set.words, bothStrands);
      else this.#wasm.addDeletionKeys(set.size, set.deletions, bothStrands);
    }
  }

  /** The halves of the keys of some letters in the kernel's memory. They last until the next call. */
  keysOf(start: Pointer, end: Pointer, known: number, alphabet: number): Int32Array {
    const { knownLetters, table, keys } = this.#kernel;
    this.#wasm.startKeys(start, end, alphabet === DNA, knownLetters, table, keys, table);
    if (alphabet & DNA) this.#add(this.#dnaPlan, known, true);
    if (alphabet & PROTEIN) this.#add(this.#proteinPlan, known, false);
    return this.#halves.subarray(keys / 4, this.#wasm.keysEnd.value / 4);
  }
}
