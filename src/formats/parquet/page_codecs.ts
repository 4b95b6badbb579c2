// Compresses and decompresses pages where they lie in the kernel's memory, on any thread.
import type { Pointer } from "../../kernel/exports.ts";
import type { ParquetExports } from "./kernel/exports.ts";
import type { CodecName } from "./metadata/constants.ts";

export interface PageJob {
  codec: CodecName;
  start: Pointer;
  end: Pointer;
  to: Pointer;
  /** To decompress: the page's size. To compress: at least `roomToCompress`. */
  room: number;
  /** Given, if only as 0, in order to compress. */
  level?: number;
}

export const USUAL_LEVELS: Partial<Record<CodecName, number>> = { gzip: 6, zstd: 3, brotli: 5 };

/** Hadoop's buffers hold 256 KiB, and data that cannot be compressed grows a little. */
export const HADOOP_FRAME: number = 250 * 2 ** 10;

function loadZlib(): typeof import("node:zlib") {
  return globalThis.process.getBuiltinModule("node:zlib");
}

/** `Checksum` would first copy the bytes. It is for the main thread, as any other takes 50 ms to load zlib. */
export function crc32(bytes: Uint8Array): number {
  return loadZlib().crc32(bytes);
}

/** Whether a codec takes about as long as the rest of the work on a page, rather than many times that. */
export function isLight(codec: CodecName): boolean {
  return codec === "none" || codec === "snappy" || codec.endsWith("lz4");
}

/** What the worst of the codecs can make of a page, and then the table of the kernel's matcher. */
export function roomToCompress(length: number): number {
  return Math.ceil(length * 7 / 6) + 1024 + 32768;
}

/** The handler returns the length of its output, or -1 for data that is damaged or not of the stated size. */
export function createPageCodec(wasm: ParquetExports, memory: WebAssembly.Memory): (job: PageJob) => number {
  const bytes = new Uint8Array(memory.buffer);
  const view = new DataView(memory.buffer);
  const chunkSizeFor = (length: number): number => Math.min(length + 1024, 2 ** 24);

  /** Copies zlib's output and frees it at once, as the collector lets a hundred megabytes pile up. */
  function moveTo(to: Pointer, output: Uint8Array): number {
    const { length, buffer } = output;
    bytes.set(output, to);
    // Smaller buffers are slices of a shared one.
    if (buffer.byteLength > 65536) (buffer as ArrayBuffer).transfer(0);
    return length;
  }

  /** A frame has its size, then chunks until that is reached, each a length and a block. Numbers are big-endian. */
  function decodeHadoopFrames({ start, end, to, room }: PageJob): number {
    let filled = 0;
    while (start + 4 <= end) {
      const frameEnd = filled + view.getUint32(start);
      start += 4;
      if (frameEnd > room) return -1;
      while (start + 4 <= end) {
        const stop = start + 4 + view.getUint32(start);
        const size = stop > end ? -1 : wasm.decodeLz4(start + 4, stop, to + filled, frameEnd - filled);
        if (size < 0) return -1;
        filled += size;
        start = stop;
        if (filled === frameEnd) break;
      }
    }
    return start === end ? filled : -1;
  }

  /** Each has one chunk, as Arrow's readers take no more. */
  function encodeHadoopFrames({ start, end, to }: PageJob, table: Pointer): number {
    let frame = to;
    do {
      const size = Math.min(end - start, HADOOP_FRAME);
      const stop = wasm.encodeLz4(start, start + size, frame + 8, table);
      view.setUint32(frame, size);
      view.setUint32(frame + 4, stop - frame - 8);
      frame = stop;
      start += size;
    } while (start < end);
    return frame - to;
  }

  /** The runtime's zstd decoder stops after one frame, so it is called for each. */
  function decodeWithZlib({ codec, start, end, to, room }: PageJob): number {
    const { unzipSync, brotliDecompressSync, zstdDecompressSync } = loadZlib();
    const decode = codec === "gzip"
      ? unzipSync
      : codec === "zstd"
      ? zstdDecompressSync
      : brotliDecompressSync;
    const options = { info: true, maxOutputLength: room + 1, chunkSize: chunkSizeFor(room) };
    let filled = 0;
    do {
      const result: unknown = decode(bytes.subarray(start, end), options);
      const { buffer, engine } = result as { buffer: Uint8Array; engine: { bytesWritten: number } };
      if (buffer.length > room - filled || !engine.bytesWritten) return -1;
      filled += moveTo(to + filled, buffer);
      start += engine.bytesWritten;
    } while (codec === "zstd" && start < end);
    return filled;
  }

  function decode(job: PageJob): number {
    const { codec, start, end, to, room } = job;
    if (codec === "snappy") return wasm.decodeSnappy(start, end, to, room) ? room : -1;
    // Writers disagreed on whether the older of the two LZ4 codecs has frames.
    if (codec === "Hadoop's lz4" && decodeHadoopFrames(job) === room) return room;
    if (codec.endsWith("lz4")) return wasm.decodeLz4(start, end, to, room);
    try {
      return decodeWithZlib(job);
    } catch {
      return -1;
    }
  }

  function encodeWithZlib({ codec, start, end, level }: PageJob): Uint8Array {
    const { constants, gzipSync, brotliCompressSync, zstdCompressSync } = loadZlib();
    const page = bytes.subarray(start, end);
    const chunkSize = chunkSizeFor(page.length);
    if (codec === "brotli") {
      return brotliCompressSync(page, { chunkSize, params: { [constants.BROTLI_PARAM_QUALITY]: level! } });
    }
    if (codec === "zstd") {
      const options = {
        chunkSize,
        pledgedSrcSize: page.length,
        params: { [constants.ZSTD_c_compressionLevel]: level! },
      };
      return zstdCompressSync(page, options);
    }
    // Byte 9 names the operating system.
    return gzipSync(page, { chunkSize, level }).fill(255, 9, 10);
  }

  function encode(job: PageJob): number {
    const { codec, start, end, to, room } = job;
    const table = to + room - 32768;
    if (codec === "none") {
      wasm.copyExactly(to, start, end - start);
      return end - start;
    }
    if (codec === "snappy") return wasm.encodeSnappy(start, end, to, table) - to;
    if (codec === "lz4") return wasm.encodeLz4(start, end, to, table) - to;
    if (codec === "Hadoop's lz4") return encodeHadoopFrames(job, table);
    const packed = encodeWithZlib(job);
    if (packed.length > room) throw new Error(`${codec} has outgrown the room for a page`);
    return moveTo(to, packed);
  }

  return (job) => {
    if (job.level !== undefined) return encode(job);
    return decode(job) === job.room ? job.room : -1;
  };
}
