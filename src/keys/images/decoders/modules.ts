import type { ImageFormat } from "./image_reader.ts";
import { WASM } from "../../../generated/image_decoders.ts";

let modules: Record<ImageFormat, WebAssembly.Module> | undefined;

function compile(format: ImageFormat): WebAssembly.Module {
  const { brotliDecompressSync } = globalThis.process.getBuiltinModule("node:zlib");
  const wasm = brotliDecompressSync(Uint8Array.fromBase64(WASM[format]));
  return new WebAssembly.Module(new Uint8Array(wasm));
}

/** They are compiled once, and sent to the threads. */
export function decoderModules(): Record<ImageFormat, WebAssembly.Module> {
  return modules ??= { jpeg: compile("jpeg"), png: compile("png"), webp: compile("webp") };
}
