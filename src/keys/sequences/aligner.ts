// Compares stored sequences exactly.
import type { Pointer } from "../../kernel/exports.ts";
import { instantiate } from "../../kernel/module.ts";
import type { SignatureStore } from "../similar/signature_store.ts";
import { type SequenceExports, type SequenceKernel, sequenceKernel } from "./kernel/exports.ts";
import { KeyMaker } from "./key_maker.ts";
import { allowedEdits, LONGEST_ALIGNED } from "./rule.ts";
import { alphabetAt, DNA, knownAt, TRAILER_BYTES } from "./signature.ts";

/** A pair turns up in both orders, and in several buckets, so this many results are remembered. */
const REMEMBERED: number = 2 ** 16;
const LONGEST_SIGNATURE: number = LONGEST_ALIGNED + TRAILER_BYTES;

export class Aligner {
  /** Where `load` may put signatures that are to stay. */
  readonly room: Pointer;
  readonly #kernel: SequenceKernel;
  readonly #wasm: SequenceExports;
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #store: SignatureStore;
  readonly #threshold: number;
  readonly #keyMaker: KeyMaker;
  /** In each slot: a row, a later row, and their similarity. */
  readonly #remembered = new Float64Array(3 * REMEMBERED).fill(-1);
  /** The row whose signature is at the start of the kernel's `cells`, and where its letters stop. */
  #held = -1;
  #heldEnd = 0;
  /** Whether the kernel has its table of that row's letters yet. */
  #isPrepared = false;

  /** Signatures may be loaded at any place from `room` up to `roomBytes` later. */
  constructor(store: SignatureStore, threshold: number, roomBytes: number) {
    this.#kernel = sequenceKernel(3 * LONGEST_SIGNATURE + roomBytes);
    this.#wasm = instantiate<SequenceExports>(this.#kernel.module);
    this.#bytes = new Uint8Array(this.#wasm.memory.buffer);
    this.#view = new DataView(this.#wasm.memory.buffer);
    this.#store = store;
    this.#threshold = threshold;
    this.#keyMaker = new KeyMaker(this.#kernel, this.#wasm, threshold);
    this.room = this.#kernel.cells + 2 * LONGEST_SIGNATURE;
  }

  /** Copies a row's signature into the kernel, and returns where it stops. */
  load(row: number, to: Pointer): Pointer {
    return this.#store.copy(row, this.#bytes, to);
  }

  /** The halves of the keys of a loaded signature. They last until the next call. */
  keysAt(start: Pointer, stop: Pointer): Int32Array {
    const end = stop - TRAILER_BYTES;
    return this.#keyMaker.keysOf(start, end, knownAt(this.#view, end), alphabetAt(this.#view, end));
  }

  /** Makes a row the one that others are compared with. */
  hold(row: number): void {
    if (row === this.#held) return;
    this.#heldEnd = this.load(row, this.#kernel.cells) - TRAILER_BYTES;
    this.#held = row;
    this.#isPrepared = false;
  }

  heldKeys(): Int32Array {
    return this.keysAt(this.#kernel.cells, this.#heldEnd + TRAILER_BYTES);
  }

  /** The similarity of the held row to a loaded signature, or 0 if it is below the threshold. */
  similarityAt(start: Pointer, stop: Pointer): number {
    const view = this.#view;
    const { cells, places } = this.#kernel;
    const heldEnd = this.#heldEnd;
    const end = stop - TRAILER_BYTES;
    const longer = Math.max(knownAt(view, heldEnd), knownAt(view, end));
    const allowed = allowedEdits(longer, this.#threshold);
    if (Math.abs((end - start) - (heldEnd - cells)) > allowed) return 0;
    if (!this.#isPrepared) this.#wasm.hold(cells, heldEnd, places);
    this.#isPrepared = true;
    const bothStrands = alphabetAt(view, heldEnd) === DNA || alphabetAt(view, end) === DNA;
    const edits = this.#wasm.countEdits(start, end, allowed, bothStrands);
    return edits > allowed ? 0 : (longer - edits) / longer;
  }

  similarity(row: number, other: number): number {
    const remembered = this.#remembered;
    const first = Math.min(row, other);
    const second = Math.max(row, other);
    const slot = 3 * ((Math.imul(first, 0x9e3779b1) + second) & (REMEMBERED - 1));
    if (remembered[slot] !== first || remembered[slot + 1] !== second) {
      const start = this.#kernel.cells + LONGEST_SIGNATURE;
      this.hold(row);
      remembered[slot] = first;
      remembered[slot + 1] = second;
      remembered[slot + 2] = this.similarityAt(start, this.load(other, start));
    }
    return remembered[slot + 2];
  }
}
