// Where a format writes its files. The output layer decides what becomes of the bytes.
import type { Checksum } from "../kernel/checksum.ts";

/** One file. Its bytes are given in order. */
export interface Sink {
  /** The bytes may be reused as soon as it returns. */
  write(bytes: Uint8Array): void;
  /** For a draft: tells that some thread has written its next bytes, or throws for the `failure` of that. */
  written?(count: number, failure?: Error): void;
  /** `checksum` covers all that was written. */
  close(checksum: Checksum): void;
}

/** A folder that any thread may fill, and that is then put in place whole. */
export interface Tree {
  staged: string;
  final: string;
}

/** Makes the files of a run. */
export interface Sinks {
  /** `path` is the file's place in the manifest. `draft` is where threads write it meanwhile, if they do. */
  open(path: string, draft?: string): Sink;
  /** Set if the bytes are not needed at all. */
  readonly discards?: boolean;
  /** If any thread may create files and write them at any offset: a new start for the paths of such drafts. */
  newDraftPrefix?(): string | undefined;
  /** If these sinks compress: the same without that. */
  plain?(): Sinks;
  /** Makes an empty folder, if the run writes to disk. `path` is its place beside the manifest. */
  tree?(path: string): Tree;
  /** Waits while too much is queued; with `all`, until every file is complete. */
  settle?(all: boolean): Promise<void>;
}
