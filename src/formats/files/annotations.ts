// What a folder of samples needs of the files that annotate many samples at once, as COCO's do.
import type { Notice } from "../../context.ts";
import type { Copying, Instances } from "../dataset.ts";
import type { Sink } from "../sink.ts";
import type { Entry } from "./inventory.ts";
import type { Cell } from "./metadata.ts";

/** An inventory records all three, so that each split is read as the input was. */
export interface AnnotationFile {
  /** From the root of the samples. */
  path: string;
  /** The folder from which its file names start. */
  folder?: string;
  /** The fields of images that are columns. */
  fields?: string[];
}

/** What writes one split's folder and its inventory. */
export interface SplitFolder {
  sinkFor(path: string): Sink;
  add(entry: Entry, measures: { hash?: string }): void;
}

export interface Annotations {
  readonly columns: ReadonlyMap<string, (row: number) => Cell>;
  /** For `inspect`. */
  readonly details: Record<string, string>;
  /** At least the bytes of all a sample's values. */
  sizeOf(row: number): number;
  notices(): Notice[];
  /** Throws if the annotations cannot be written so. */
  checkCopying(copying: Copying): void;
  /** Writes each split's share of each file. `lots` are by sample. */
  copy(lots: Uint16Array, copying: Copying, writers: SplitFolder[]): Promise<Instances | undefined>;
}
