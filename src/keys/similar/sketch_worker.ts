// Folds and sketches a batch of texts.
import { DataError } from "../../errors.ts";
import { instantiate } from "../../kernel/module.ts";
import type { SimilarExports, SimilarKernel } from "./kernel/exports.ts";
import type { Handler } from "../../threads/protocol.ts";
import { withoutCaseOrPunctuation } from "../text_folding.ts";
import { caseless, learnClasses, textOfJson } from "../words.ts";
import { type Bundled, bundled } from "../../threads/bundled.ts";

/** How the bins of a sketch are grouped. Texts that agree in all `width` bins of any band are compared. */
export interface Banding {
  bands: number;
  width: number;
}

const MOST_BINS = 192;
const WIDEST = 32;
const MISSED_AT_THRESHOLD = 0.002;

/** The widest bands, and so the fewest needless comparisons, that seldom miss a pair. It is part of the rule. */
export function bandingFor(threshold: number): Banding {
  let best: Banding = { bands: MOST_BINS, width: 1 };
  let agreeing = threshold;
  // Plain products, as Math.pow may differ from one platform to another.
  for (let width = 1; width <= WIDEST; width++, agreeing *= threshold) {
    let bands = 0;
    for (let missed = 1; missed > MISSED_AT_THRESHOLD && bands <= MOST_BINS; missed *= 1 - agreeing) bands++;
    if (bands * width <= MOST_BINS) best = { bands, width };
  }
  return best;
}

export interface TextBatch {
  /** Their buffer comes back with the folded texts in it, if those fit. */
  bytes: Uint8Array<ArrayBuffer>;
  /** Where each text stops. */
  ends: Int32Array;
  /** 1 where it is JSON, which stands for its strings. */
  nested: Uint8Array;
}

export interface SketchedBatch {
  /** The words of each text, divided by spaces, and where each text stops. One without words is empty. */
  signatures: Uint8Array<ArrayBuffer>;
  ends: Int32Array<ArrayBuffer>;
  /**
   * For each text, the halves of `2 + bands` hashes: one that is equal for texts that are the same, or 0 for an
   * empty one; one that is equal if they also have the same words; and the key of each band.
   */
  hashes: Int32Array<ArrayBuffer>;
}

export default function createSketcher(
  { kernel, banding: { bands, width } }: { kernel: SimilarKernel; banding: Banding },
): Handler<TextBatch, SketchedBatch> {
  const wasm = instantiate<SimilarExports>(kernel.module);
  const { buffer } = wasm.memory;
  const bytes = new Uint8Array(buffer);
  const encoder = new TextEncoder();
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

  /** Returns where it stops. */
  const put = (text: string): number => {
    const { normalised, longestText } = kernel;
    const { read, written } = encoder.encodeInto(text, bytes.subarray(normalised, normalised + longestText));
    if (read === text.length) return normalised + written;
    throw new DataError("a text grows too long to compare when it is normalised");
  };

  const foldInKernel = (text: string, to: number): number => {
    const end = put(text);
    const stop = wasm.foldUnicode(kernel.normalised, end, to, kernel.kept);
    if (stop) return stop;
    learnClasses(text, bytes.subarray(wasm.CLASSES.value));
    return wasm.foldUnicode(kernel.normalised, end, to, kernel.kept);
  };

  /** Writes the words of any text to `to`. Returns where they stop, and the hash of its sameness. */
  const foldAny = (text: string, to: number): [stop: number, sameness: bigint] => {
    const stop = foldInKernel(caseless(text), to);
    if (wasm.recomposes.value) foldInKernel(withoutCaseOrPunctuation(text), kernel.table);
    wasm.readWords(kernel.kept, wasm.keptEnd.value, kernel.shingles, kernel.joined);
    return [stop, wasm.sameness.value];
  };

  /** As `foldAny`, for a text in the kernel's memory. An ASCII text's sameness follows from its words. */
  const fold = (
    from: number,
    end: number,
    isJson: boolean,
    to: number,
  ): [stop: number, sameness?: bigint] => {
    if (isJson) {
      return fold(kernel.normalised, put(textOfJson(decoder.decode(bytes.subarray(from, end)))), false, to);
    }
    return wasm.foldAscii(from, end, to)
      ? [to + end - from]
      : foldAny(decoder.decode(bytes.subarray(from, end)), to);
  };

  return (batch, transfer) => {
    const ends = new Int32Array(batch.ends.length);
    const stride = 8 * (2 + bands);
    bytes.set(batch.bytes, kernel.texts);
    let from = kernel.texts;
    let to = kernel.folded;
    for (let i = 0; i < ends.length; i++) {
      const end = kernel.texts + batch.ends[i];
      const hashes = kernel.hashes + i * stride;
      const [stop, known] = fold(from, end, batch.nested[i] === 1, to);
      const count = wasm.readWords(to, stop, kernel.shingles, kernel.joined);
      wasm.writeIdentity(hashes, known ?? 0n);
      if (count) {
        wasm.sketch(kernel.shingles, count, bands, width, hashes + 16);
        to = stop;
      }
      ends[i] = to - kernel.folded;
      from = end;
    }
    const length = ends.at(-1)!;
    const room = batch.bytes.buffer;
    const folded = length <= room.byteLength ? new Uint8Array(room, 0, length) : new Uint8Array(length);
    folded.set(bytes.subarray(kernel.folded, kernel.folded + length));
    const hashes = new Int32Array(bytes.slice(kernel.hashes, kernel.hashes + ends.length * stride).buffer);
    transfer.push(folded.buffer, ends.buffer, hashes.buffer);
    return { signatures: folded, ends, hashes };
  };
}

export const WORKER: Bundled<typeof createSketcher> = /* @__PURE__ */ bundled(
  "keys/similar/sketch_worker.ts",
  createSketcher,
);
