// Sketches a batch of vectors.
import { instantiate, type KernelModule } from "../../kernel/module.ts";
import { type Bundled, bundled } from "../../threads/bundled.ts";
import type { Handler } from "../../threads/protocol.ts";
import { LONGEST_VECTOR, SKETCH_BYTES, STATIC_SIZE, type VectorExports } from "./kernel/exports.ts";

export interface VectorBatch {
  /** The 32-bit floats of each vector, and where each stops. All that are not empty have one length. */
  signatures: Uint8Array<ArrayBuffer>;
  ends: Int32Array;
}

export interface SketchedVectors extends VectorBatch {
  sketches: Uint8Array<ArrayBuffer>;
  /** 1 where a vector has a sketch, as it is neither empty nor all zero. */
  isSketched: Uint8Array;
  /** The halves of a hash of each vector that has a sketch. */
  hashes: Int32Array;
}

const VALUES: number = STATIC_SIZE;
const SIGNS: number = VALUES + 4 * LONGEST_VECTOR;
const SKETCH: number = SIGNS + 12 * LONGEST_VECTOR;

export default function createSketcher(
  { kernel, length }: { kernel: KernelModule; length: number },
): Handler<VectorBatch, SketchedVectors> {
  const wasm = instantiate<VectorExports>(kernel);
  const bytes = new Uint8Array(wasm.memory.buffer);
  const sketch = bytes.subarray(SKETCH, SKETCH + SKETCH_BYTES);
  let size = 8 * SKETCH_BYTES;
  while (size < length) size *= 4;
  wasm.drawSigns(SIGNS, size);

  return ({ signatures, ends }, transfer) => {
    const sketches = new Uint8Array(ends.length * SKETCH_BYTES);
    const isSketched = new Uint8Array(ends.length);
    const hashes = new BigInt64Array(ends.length);
    for (let i = 0; i < ends.length; i++) {
      const vector = signatures.subarray(i && ends[i - 1], ends[i]);
      if (!vector.length) continue;
      bytes.set(vector, VALUES);
      hashes[i] = wasm.xxh64(VALUES, VALUES + vector.length, 0n);
      if (!wasm.sketch(VALUES, length, size, SIGNS, SKETCH)) continue;
      sketches.set(sketch, i * SKETCH_BYTES);
      isSketched[i] = 1;
    }
    transfer.push(signatures.buffer, sketches.buffer);
    return { signatures, ends, sketches, isSketched, hashes: new Int32Array(hashes.buffer) };
  };
}

export const WORKER: Bundled<typeof createSketcher> = /* @__PURE__ */ bundled(
  "keys/vectors/sketch_worker.ts",
  createSketcher,
);
