// Finds the pictures that are copies of each other. Two match if their signatures share a band and their similarity
// reaches the threshold; files without a signature, if their bytes are equal. That depends on the two files alone, so
// an audit finds no match that a split did not. Signatures and keys take 1 kB a picture, and spill within --memory.
import type { Context, Notice } from "../../context.ts";
import { type Block, OddRowCounter } from "../../formats/block.ts";
import { formatCount, plural } from "../../text.ts";
import type { Service } from "../../threads/pool.ts";
import { FileCells, type RowFile } from "../cells/file_cells.ts";
import type { KeyReader } from "../key_reader.ts";
import type { Comparison, KeyTables, PairComparer, Signed } from "../similar/comparison.ts";
import type { SignatureStore } from "../similar/signature_store.ts";
import { BANDS } from "./bands.ts";
import { MOST_PIXELS } from "./decoders/decoder.ts";
import { MOST_BYTES } from "./decoders/image_reader.ts";
import { decoderModules } from "./decoders/modules.ts";
import { type Reason, type Sketch, WORKER } from "./picture_worker.ts";
import { SIGNATURE_LENGTH, similarityOf } from "./signature.ts";

const BATCH_FILES = 16;
/** Decoding a small photograph takes as long as splitting this many bytes of text. */
const COST_OF_A_PICTURE = 400_000;
const SIGNATURE_BYTES: number = 2 * SIGNATURE_LENGTH;

const REASONS: Record<Reason, string> = {
  other: "in another format than JPEG, PNG or WebP",
  damaged: "damaged or animated",
  large: `over ${formatCount(MOST_PIXELS / 1e6)} megapixels or ${formatCount(MOST_BYTES / 1e6)} MB`,
  blank: "all but blank",
};

interface SignedPictures extends Signed {
  /** For messages: the path of each picture, or the row that holds it. */
  paths: string[];
  sketches: Sketch[];
}

function signed(paths: string[], sketches: Sketch[]): SignedPictures {
  const signatures = new Int16Array(SIGNATURE_LENGTH * sketches.length);
  sketches.forEach((sketch, i) => {
    if (sketch && "signature" in sketch) signatures.set(sketch.signature, SIGNATURE_LENGTH * i);
  });
  const ends = Int32Array.from(sketches, (_, i) => SIGNATURE_BYTES * (i + 1));
  return { signatures: new Uint8Array(signatures.buffer), ends, paths, sketches };
}

export class SimilarPictures implements Comparison<SignedPictures> {
  readonly shares: Comparison["shares"] = { signatures: 0.5, bands: 0.2 };
  readonly #context: Context;
  readonly #sketcher: Service<RowFile[], Sketch[]>;
  readonly #cells = new FileCells();
  readonly #unsigned = new Map<Reason, OddRowCounter>();

  constructor(threshold: number, context: Context) {
    this.#context = context;
    this.#sketcher = context.pool.service(WORKER, { decoders: decoderModules(), threshold });
  }

  *sign(block: Block, column: KeyReader): Generator<Promise<SignedPictures>> {
    this.#context.pool.expect(block.rows * COST_OF_A_PICTURE);
    for (const [files, first] of this.#cells.batches(block, column, BATCH_FILES)) {
      const paths = files.map((file, i) => file instanceof Uint8Array ? block.locate(first + i) : file ?? "");
      yield this.#sketcher.run(files).then((sketches) => signed(paths, sketches));
    }
  }

  #countUnsigned(path: string, reason: Reason): void {
    if (!this.#unsigned.has(reason)) this.#unsigned.set(reason, new OddRowCounter());
    const counter = this.#unsigned.get(reason)!;
    counter.where ||= path;
    counter.count++;
  }

  addKeys({ paths, sketches }: SignedPictures, firstRow: number, { same, bands }: KeyTables): void {
    sketches.forEach((sketch, i) => {
      const row = firstRow + i;
      if (!sketch) return;
      if ("reason" in sketch) {
        this.#countUnsigned(paths[i], sketch.reason);
        const [low, high] = new Int32Array(Uint8Array.fromHex(sketch.hash).buffer);
        same.add(low, high, row);
        return;
      }
      for (let band = 0; band < BANDS; band++) {
        // Both halves must look random. Odd factors lose nothing, so keys are equal only within a band.
        const low = Math.imul(sketch.keys[band] ^ sketch.keys[band] >>> 16, 0x9e3779b1);
        bands.add(low ^ low >>> 15, Math.imul(low + band, 0x85ebca6b), row);
      }
    });
  }

  comparer(signatures: SignatureStore): PairComparer {
    const pair = new Uint8Array(2 * SIGNATURE_BYTES);
    const first = new Int16Array(pair.buffer, 0, SIGNATURE_LENGTH);
    const second = new Int16Array(pair.buffer, SIGNATURE_BYTES);
    let held = -1;
    return {
      similarity(row: number, other: number): number {
        if (row !== held) signatures.copy(row, pair, 0);
        held = row;
        signatures.copy(other, pair, SIGNATURE_BYTES);
        return similarityOf(first, second);
      },
    };
  }

  warnings(): Omit<Notice, "level">[] {
    const unsigned = Array.from(this.#unsigned, ([reason, { count, where }]) => ({
      message: `--similar compared only the bytes of ${plural(count, "file that is", "files that are")} ${
        REASONS[reason]
      }, such as ${where}`,
    }));
    return [...this.#cells.warnings(), ...unsigned];
  }

  [Symbol.dispose](): void {
    this.#sketcher[Symbol.dispose]();
  }
}
