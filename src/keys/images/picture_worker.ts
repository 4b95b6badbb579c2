// Decodes a batch of pictures, and gives each its signature and the keys of its bands.
import type { Handler } from "../../threads/protocol.ts";
import type { RowFile } from "../cells/file_cells.ts";
import { hashOf } from "../cells/hash_worker.ts";
import { Bands } from "./bands.ts";
import { type ImageFormat, ImageReader, type UndecodedReason } from "./decoders/image_reader.ts";
import { signatureOf } from "./signature.ts";
import { NEEDS, spectrumOf } from "./spectrum.ts";
import { type Bundled, bundled } from "../../threads/bundled.ts";

export interface PictureSetup {
  decoders: Record<ImageFormat, WebAssembly.Module>;
  threshold: number;
}

/** Why a file has no signature. */
export type Reason = UndecodedReason | "blank";

/** A row without a file has none. */
export type Sketch = undefined | { signature: Int16Array; keys: Uint32Array } | {
  reason: Reason;
  hash: string;
};

export default function createSketcher({ decoders, threshold }: PictureSetup): Handler<RowFile[], Sketch[]> {
  const reader = new ImageReader(decoders);
  const bands = new Bands(threshold);
  return (files) =>
    files.map((file) => {
      if (file === undefined) return undefined;
      const spectrum = reader.read(file, NEEDS, spectrumOf);
      const signature = typeof spectrum === "string" ? undefined : signatureOf(spectrum);
      if (signature) return { signature, keys: bands.keysOf(signature) };
      const reason = typeof spectrum === "string" ? spectrum : "blank";
      return { reason, hash: hashOf(file).hash };
    });
}

export const WORKER: Bundled<typeof createSketcher> = /* @__PURE__ */ bundled(
  "keys/images/picture_worker.ts",
  createSketcher,
);
