// The kind `file`: two rows match if their files have the same bytes, as far as 128 bits of SHA-256 tell. A row's
// signature is that hash, and its one band is the first half of it. An empty file matches nothing.
import type { Context, Notice } from "../../context.ts";
import type { Block } from "../../formats/block.ts";
import type { Service } from "../../threads/pool.ts";
import type { KeyReader } from "../key_reader.ts";
import type { Comparison, KeyTables, PairComparer, Signed } from "../similar/comparison.ts";
import type { SignatureStore } from "../similar/signature_store.ts";
import { FileCells, type RowFile } from "./file_cells.ts";
import { HASH_BYTES, WORKER } from "./hash_worker.ts";

const BATCH_FILES = 64;
/** Opening and hashing a small file takes as long as splitting this many bytes of text. */
const COST_OF_A_FILE = 40_000;

interface HashedFiles extends Signed {
  hashes: (string | undefined)[];
}

function signed(hashes: (string | undefined)[]): HashedFiles {
  const signatures = new Uint8Array(HASH_BYTES * hashes.length);
  for (const [i, hash] of hashes.entries()) {
    if (hash) signatures.set(Uint8Array.fromHex(hash), HASH_BYTES * i);
  }
  return { signatures, ends: Int32Array.from(hashes, (_, i) => HASH_BYTES * (i + 1)), hashes };
}

export class EqualFiles implements Comparison<HashedFiles> {
  readonly shares: Comparison["shares"] = { signatures: 0.4, bands: 0.3 };
  readonly #context: Context;
  readonly #hasher: Service<RowFile[], (string | undefined)[]>;
  readonly #cells = new FileCells();

  constructor(_threshold: number, context: Context) {
    this.#context = context;
    this.#hasher = context.pool.service(WORKER, undefined);
  }

  *sign(block: Block, column: KeyReader): Generator<Promise<HashedFiles>> {
    this.#context.pool.expect(block.rows * COST_OF_A_FILE);
    for (const [files] of this.#cells.batches(block, column, BATCH_FILES)) {
      yield this.#hasher.run(files).then(signed);
    }
  }

  addKeys({ signatures, hashes }: HashedFiles, firstRow: number, { bands }: KeyTables): void {
    for (const [i, hash] of hashes.entries()) {
      const [low, high] = new Int32Array(signatures.buffer, HASH_BYTES * i, 2);
      if (hash) bands.add(low, high, firstRow + i);
    }
  }

  comparer(signatures: SignatureStore): PairComparer {
    const first = new Uint8Array(HASH_BYTES);
    const second = new Uint8Array(HASH_BYTES);
    return {
      similarity(row: number, other: number): number {
        signatures.copy(row, first, 0);
        signatures.copy(other, second, 0);
        return Number(first.every((byte, at) => byte === second[at]));
      },
    };
  }

  warnings(): Omit<Notice, "level">[] {
    return this.#cells.warnings();
  }

  [Symbol.dispose](): void {
    this.#hasher[Symbol.dispose]();
  }
}
