// Hashes a batch of files, each of which is given by its path or by its bytes.
import { measure } from "../../formats/files/file_worker.ts";
import { type Bundled, bundled } from "../../threads/bundled.ts";
import type { Handler } from "../../threads/protocol.ts";
import type { FileCell } from "./file_cell.ts";

export const HASH_BYTES = 16;

/** The first 128 bits of the file's SHA-256, in hexadecimal, and its size. */
export function hashOf(file: FileCell): { hash: string; size: number } {
  if (typeof file === "string") {
    const { hash, size } = measure(file, { hash: true });
    return { hash: hash!, size };
  }
  const hasher = globalThis.process.getBuiltinModule("node:crypto").createHash("sha256");
  return { hash: hasher.update(file).digest("hex").slice(0, 2 * HASH_BYTES), size: file.length };
}

/** A row without a file, or with an empty one, gets no hash. */
export default function createHasher(): Handler<(FileCell | undefined)[], (string | undefined)[]> {
  return (files) =>
    files.map((file) => {
      const measured = file === undefined ? undefined : hashOf(file);
      return measured?.size ? measured.hash : undefined;
    });
}

export const WORKER: Bundled<typeof createHasher> = /* @__PURE__ */ bundled(
  "keys/cells/hash_worker.ts",
  createHasher,
);
