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

/** A row whose signature is in the kernel's memory. Its letters are from `start` to `end`. */
export interface Loaded {
  row: number;
  start: Pointer;
  end: Pointer;
  known: number;
  alphabet: number;
}

export class Aligner {
  /** Where signatures that are to stay may be loaded. */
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
  #passing?: Loaded;
  /** The row for whose letters the kernel has its table. */
  #held = -1;

  /** A signature may be loaded at any place from `room` up to `roomBytes` later. */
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

  /** What follows the letters is not needed again, so the next row may be loaded at their end. */
  load(row: number, start: Pointer): Loaded {
    const end = this.#store.copy(row, this.#bytes, start) - TRAILER_BYTES;
    return { row, start, end, known: knownAt(this.#view, end), alphabet: alphabetAt(this.#view, end) };
  }

  /** The result lasts until the next call. */
  loadInPassing(row: number): Loaded {
    if (this.#passing?.row !== row) this.#passing = this.load(row, this.#kernel.cells);
    return this.#passing;
  }

  /** The halves of its keys. They last until the next call. */
  keysOf({ start, end, known, alphabet }: Loaded): Int32Array {
    return this.#keyMaker.keysOf(start, end, known, alphabet);
  }

  /**
   * The edits between two sequences if there are at most `most`, which may be up to half of the first one's length.
   * Otherwise it is `most` + 1. Comparing one sequence with many is fastest if it is `own` each time.
   */
  edits(own: Loaded, other: Loaded, most: number): number {
    if (Math.abs((own.end - own.start) - (other.end - other.start)) > most) return most + 1;
    if (this.#held !== own.row) this.#wasm.hold(own.start, own.end, this.#kernel.places);
    this.#held = own.row;
    const bothStrands = own.alphabet === DNA || other.alphabet === DNA ? 1 : 0;
    return Math.min(this.#wasm.countEdits(other.start, other.end, most, bothStrands), most + 1);
  }

  /** Their similarity, or 0 if it is below the threshold. */
  compare(own: Loaded, other: Loaded): number {
    const longer = Math.max(own.known, other.known);
    const allowed = allowedEdits(longer, this.#threshold);
    const edits = this.edits(own, other, allowed);
    return edits > allowed ? 0 : (longer - edits) / longer;
  }

  /** As `compare`, for rows that are not loaded. */
  similarity(row: number, other: number): number {
    const remembered = this.#remembered;
    const first = Math.min(row, other);
    const second = Math.max(row, other);
    const slot = 3 * ((Math.imul(first, 0x9e3779b1) + second) & (REMEMBERED - 1));
    if (remembered[slot] !== first || remembered[slot + 1] !== second) {
      const own = this.loadInPassing(row);
      remembered[slot] = first;
      remembered[slot + 1] = second;
      remembered[slot + 2] = this.compare(own, this.load(other, own.end));
    }
    return remembered[slot + 2];
  }
}
