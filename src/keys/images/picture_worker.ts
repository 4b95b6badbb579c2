// Decodes a batch of pictures, and gives each its signature and the keys of its bands.
import { measure } from "../../formats/files/file_worker.ts";
import type { Handler } from "../../threads/protocol.ts";
import { Bands } from "./bands.ts";
import { type ImageFormat, ImageReader, type Unread } from "./decoders/image_reader.ts";
import { signatureOf } from "./signature.ts";
import { NEEDS, spectrumOf } from "./spectrum.ts";
import { type Bundled, bundled } from "../../threads/bundled.ts";

export interface PictureSetup {
  decoders: Record<ImageFormat, WebAssembly.Module>;
  threshold: number;
}

/** Why a file has no signature. */
export type Reason = Unread | "blank";

export type Sketch = { signature: Int16Array; keys: Uint32Array } | { reason: Reason; hash: string };

export default function createSketcher({ decoders, threshold }: PictureSetup): Handler<string[], Sketch[]> {
  const reader = new ImageReader(decoders);
  const bands = new Bands(threshold);
  return (paths) =>
    paths.map((path) => {
      const spectrum = reader.read(path, NEEDS, spectrumOf);
      const signature = typeof spectrum === "string" ? undefined : signatureOf(spectrum);
      if (signature) return { signature, keys: bands.keysOf(signature) };
      const reason = typeof spectrum === "string" ? spectrum : "blank";
      return { reason, hash: measure(path, { hash: true }).hash! };
    });
}

export const WORKER: Bundled<typeof createSketcher> = /* @__PURE__ */ bundled(
  "keys/images/picture_worker.ts",
  createSketcher,
);
