// Reads a batch of cells as sequences, and makes their signatures and keys.
import { absenceOf } from "../../formats/cell_kinds.ts";
import { instantiate } from "../../kernel/module.ts";
import { type Bundled, bundled } from "../../threads/bundled.ts";
import type { Handler } from "../../threads/protocol.ts";
import type { SequenceExports, SequenceKernel } from "./kernel/exports.ts";
import { KeyMaker } from "./key_maker.ts";
import { LEAST_BASE_SHARE, LONGEST_ALIGNED } from "./rule.ts";
import { alphabetOf, DNA, TRAILER_BYTES, writeTrailer } from "./signature.ts";

export interface CellBatch {
  bytes: Uint8Array<ArrayBuffer>;
  /** Where each cell stops. */
  ends: Int32Array;
  /** 1 where the cell is null or missing. */
  empty: Uint8Array;
}

export interface SignedSequences {
  /** A sequence with no known letter has an empty signature, and so has one that is too long to align. */
  signatures: Uint8Array<ArrayBuffer>;
  ends: Int32Array<ArrayBuffer>;
  /** The halves of each row's keys. The first key is its identity. A row with no known letter has none. */
  keys: Int32Array<ArrayBuffer>;
  keyEnds: Int32Array<ArrayBuffer>;
  /** How many sequences are too long to align. */
  tooLong: number;
  /** How many cells have characters that sequences do not. */
  foreign: number;
}

/** A list of 32-bit numbers whose memory is used again. */
class Halves {
  length = 0;
  #values = new Int32Array(2 ** 16);

  push(values: Int32Array): void {
    if (this.length + values.length > this.#values.length) {
      const larger = new Int32Array(2 * (this.length + values.length));
      larger.set(this.#values);
      this.#values = larger;
    }
    this.#values.set(values, this.length);
    this.length += values.length;
  }

  /** Returns a copy, and empties the list. */
  take(): Int32Array<ArrayBuffer> {
    const values = this.#values.slice(0, this.length);
    this.length = 0;
    return values;
  }
}

export default function createSigner(
  { kernel, threshold }: { kernel: SequenceKernel; threshold: number },
): Handler<CellBatch, SignedSequences> {
  const wasm = instantiate<SequenceExports>(kernel.module);
  const bytes = new Uint8Array(wasm.memory.buffer);
  const identity = new Int32Array(wasm.memory.buffer, kernel.keys, 2);
  const maker = new KeyMaker(kernel, wasm, threshold);
  const halves = new Halves();
  /** NA, which R writes for a missing value, would otherwise be two bases. */
  const isAbsent = (start: number, end: number): boolean =>
    end - start <= 4 && absenceOf(String.fromCharCode(...bytes.subarray(start, end))) !== undefined;

  return (batch, transfer) => {
    const rows = batch.ends.length;
    const signatures = new Uint8Array(batch.bytes.length + rows * TRAILER_BYTES);
    const view = new DataView(signatures.buffer);
    const ends = new Int32Array(rows);
    const keyEnds = new Int32Array(rows);
    let tooLong = 0;
    let foreign = 0;
    let filled = 0;

    const sign = (start: number, cellEnd: number): void => {
      if (isAbsent(start, cellEnd)) return;
      const end = wasm.readLetters(start, cellEnd, start, LEAST_BASE_SHARE);
      const known = wasm.known.value;
      if (wasm.isForeign.value) foreign++;
      if (!known) return;
      const alphabet = alphabetOf(wasm.baseShare.value, threshold);
      wasm.writeIdentity(start, end, alphabet === DNA, kernel.keys);
      halves.push(identity);
      if (end - start > LONGEST_ALIGNED) return void tooLong++;
      halves.push(maker.keysOf(start, end, known, alphabet));
      signatures.set(bytes.subarray(start, end), filled);
      filled = writeTrailer(view, filled + end - start, known, alphabet);
    };

    bytes.set(batch.bytes, kernel.cells);
    for (let row = 0; row < rows; row++) {
      if (!batch.empty[row]) {
        sign(kernel.cells + (row && batch.ends[row - 1]), kernel.cells + batch.ends[row]);
      }
      ends[row] = filled;
      keyEnds[row] = halves.length;
    }
    const keys = halves.take();
    transfer.push(signatures.buffer, ends.buffer, keys.buffer, keyEnds.buffer);
    return { signatures: signatures.subarray(0, filled), ends, keys, keyEnds, tooLong, foreign };
  };
}

export const WORKER: Bundled<typeof createSigner> = /* @__PURE__ */ bundled(
  "keys/sequences/sequence_worker.ts",
  createSigner,
);
