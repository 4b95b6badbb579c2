// The columns of a folder of files, and each sample's value in them. What takes reading a file is kept.
import type { Context } from "../../context.ts";
import { DataError } from "../../errors.ts";
import { shorten } from "../../text.ts";
import type { Schema } from "../columns.ts";
import type { Dialect } from "../dialect.ts";
import type { Annotations } from "./annotations.ts";
import { FileJobs } from "./file_jobs.ts";
import { measure } from "./file_worker.ts";
import type { Cell, Metadata } from "./metadata.ts";
import type { Samples } from "./samples.ts";
import { vocClassesOf } from "./voc.ts";
import { classesOf } from "./yolo.ts";

const HASH_BYTES = 16;

/** The folder that holds a path, without a slash at its end. */
function folderOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf("/"), 0));
}

export class SampleColumns {
  readonly schema: Schema;
  /** Whether the content of any file was asked for since this was last cleared. */
  wasContentRead = false;
  readonly #samples: Samples;
  readonly #cells: ((row: number) => Cell)[];
  readonly #labels: string[] = [];
  /** So that samples with the same classes share one string. */
  readonly #labelSets = new Map<string, string>();
  /** Pages that are never written cost nothing. */
  readonly #hashes: Uint8Array;
  readonly #isHashed: Uint8Array;

  constructor(samples: Samples, labels: Dialect["labels"], metadata: Metadata, annotations?: Annotations) {
    this.#samples = samples;
    this.#hashes = new Uint8Array(HASH_BYTES * samples.rows);
    this.#isHashed = new Uint8Array(samples.rows);
    const columns = new Map<string, (row: number) => Cell>([
      ["path", (row) => ({ text: samples.shownPathOf(row) })],
      ["name", (row) => ({ text: samples.shownPathOf(row).replace(/^.*\//s, "") })],
      ["folder", (row) => ({ text: folderOf(samples.shownPathOf(row)) })],
      ["content", (row) => ({ text: this.hashOf(row).toHex() })],
    ]);
    if (labels) columns.set("labels", (row) => ({ text: this.#labelsOf(row, labels), isNested: true }));
    for (const [name, cellOf] of annotations?.columns ?? []) {
      columns.set(columns.has(name) ? `coco.${name}` : name, cellOf);
    }
    for (const name of metadata.names) {
      columns.set(columns.has(name) ? `metadata.${name}` : name, (row) => metadata.cellOf(name, row));
    }
    this.#cells = [...columns.values()];
    // Two samples are the same if their own files are, whatever those are called and however they are labelled.
    this.schema = {
      names: [...columns.keys()],
      width: columns.size,
      isByPath: false,
      comparableColumns: ["content"],
      contentColumn: "content",
      fileColumns: metadata.fileColumns,
      lacksImages: !samples.hasImages,
      ...annotations && { localId: "id" },
    };
  }

  cellOf(column: number, row: number): Cell {
    return this.#cells[column](row);
  }

  /** For a preview, which a column that cannot be read must not stop. */
  shown(column: number, row: number): string {
    try {
      return shorten(this.cellOf(column, row).text, 200);
    } catch (error) {
      if (error instanceof DataError) return "";
      throw error;
    }
  }

  #labelsOf(row: number, kind: Dialect["labels"]): string {
    if (this.#labels[row] === undefined) {
      const text = JSON.stringify((kind === "voc" ? vocClassesOf : classesOf)(this.#samples, row));
      if (!this.#labelSets.has(text)) this.#labelSets.set(text, text);
      this.#labels[row] = this.#labelSets.get(text)!;
    }
    return this.#labels[row];
  }

  #keepHash(row: number, hash: string): void {
    this.#hashes.set(Uint8Array.fromHex(hash), HASH_BYTES * row);
    this.#isHashed[row] = 1;
  }

  /** Of the sample's own file. */
  hashOf(row: number): Uint8Array {
    this.wasContentRead = true;
    if (!this.#isHashed[row]) {
      this.#keepHash(row, measure(this.#samples.locate(this.#samples.pathOf(row)), { hash: true }).hash!);
    }
    return this.#hashes.subarray(HASH_BYTES * row, HASH_BYTES * (row + 1));
  }

  /** Hashes some samples on all threads, as `hashOf` cannot wait for them. */
  async hashAhead(from: number, to: number, usualSize: number, context: Context): Promise<void> {
    if (!this.#isHashed.subarray(from, to).includes(0)) return;
    const work = { root: this.#samples.root, wants: { hash: true } };
    await using jobs = new FileJobs(work, to - from, usualSize, context);
    for (let row = from; row < to; row++) {
      if (jobs.add(this.#samples.pathOf(row), ({ hash }) => this.#keepHash(row, hash!))) await jobs.send();
    }
    await jobs.finish();
  }
}
