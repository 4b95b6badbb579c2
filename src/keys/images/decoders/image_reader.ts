// Reads an image file with the decoder that its first bytes call for.
import { attempt } from "../../../disk/files.ts";
import { allocate, type Bitmap, type Decode, type Library, type Needs, TooLarge } from "./decoder.ts";
import { decodeJpeg } from "./jpeg.ts";
import { decodePng } from "./png.ts";
import { decodeWebp } from "./webp.ts";

export type ImageFormat = "jpeg" | "png" | "webp";

/** Why a file has no bitmap. */
export type UndecodedReason = "other" | "damaged" | "large";

export const MOST_BYTES = 256e6;
/** A library's memory never shrinks, so one that has grown past this is let go. */
const MOST_KEPT: number = 2 ** 26;

const FORMATS: Record<ImageFormat, { signature: RegExp; decode: Decode }> = {
  jpeg: { signature: /^\xff\xd8\xff/, decode: decodeJpeg },
  png: { signature: /^\x89PNG/, decode: decodePng },
  webp: { signature: /^RIFF....WEBPVP8/s, decode: decodeWebp },
};

function formatOf(file: Uint8Array): ImageFormat | undefined {
  const start = String.fromCharCode(...file.subarray(0, 16));
  return (Object.keys(FORMATS) as ImageFormat[]).find((format) => FORMATS[format].signature.test(start));
}

/** The libraries import calls of the system, and `longjmp` for errors. All but two are answered by throwing. */
export function instantiate(module: WebAssembly.Module): Library {
  const imports: Record<string, Record<string, () => number>> = {};
  for (const { module: from, name } of WebAssembly.Module.imports(module)) {
    (imports[from] ??= {})[name] = (): number => {
      if (name === "setjmp" || name === "environ_sizes_get") return 0;
      throw new Error(name);
    };
  }
  return new WebAssembly.Instance(module, imports).exports as unknown as Library;
}

function fill(file: Deno.FsFile, into: Uint8Array): void {
  file.seekSync(0, Deno.SeekMode.Start);
  for (let done = 0; done < into.length;) done += file.readSync(into.subarray(done)) ?? into.length;
}

/** An image that is not decoded yet. */
interface EncodedImage {
  /** At least its first 16 bytes, if it has as many. */
  start: Uint8Array;
  size: number;
  copy(into: Uint8Array): void;
}

export class ImageReader {
  readonly #modules: Record<ImageFormat, WebAssembly.Module>;
  readonly #libraries: Partial<Record<ImageFormat, Library>> = {};

  constructor(modules: Record<ImageFormat, WebAssembly.Module>) {
    this.#modules = modules;
  }

  /** Takes a file's path, or its bytes. The bitmap lasts until `use` returns. */
  read<Result extends object>(
    image: string | Uint8Array,
    needs: Needs,
    use: (bitmap: Bitmap) => Result,
  ): Result | UndecodedReason {
    if (typeof image !== "string") {
      return this.#decode({ start: image, size: image.length, copy: (into) => into.set(image) }, needs, use);
    }
    const action = `read ${image}`;
    using file = attempt(action, () => Deno.openSync(image));
    const start = new Uint8Array(16);
    attempt(action, () => file.readSync(start));
    const size = attempt(action, () => file.seekSync(0, Deno.SeekMode.End));
    return this.#decode({ start, size, copy: (into) => attempt(action, () => fill(file, into)) }, needs, use);
  }

  #decode<Result extends object>(
    { start, size, copy }: EncodedImage,
    needs: Needs,
    use: (bitmap: Bitmap) => Result,
  ): Result | UndecodedReason {
    const format = formatOf(start);
    if (!format) return "other";
    if (size > MOST_BYTES) return "large";
    // A library that has failed is not used again, so no image depends on those before it.
    const library = this.#libraries[format] ?? instantiate(this.#modules[format]);
    this.#libraries[format] = undefined;
    const input = allocate(library, size);
    copy(new Uint8Array(library.memory.buffer, input, size));
    let bitmap: Bitmap;
    try {
      bitmap = FORMATS[format].decode(library as never, input, size, needs);
    } catch (error) {
      return error instanceof TooLarge ? "large" : "damaged";
    }
    const result = use(bitmap);
    library.free(bitmap.pixels.byteOffset);
    library.free(input);
    if (library.memory.buffer.byteLength <= MOST_KEPT) this.#libraries[format] = library;
    return result;
  }
}
