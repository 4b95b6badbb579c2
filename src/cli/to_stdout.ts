// `split --stdout` and `split --assignments`: a run whose result goes to standard output.
import { ioError } from "../disk/files.ts";
import { UsageError } from "../errors.ts";
import type { Manifest } from "../manifest/manifest.ts";
import { type Assignments, assignments, splitStreams, type StreamOptions } from "../run/streams.ts";
import { listSome, quoted } from "../text.ts";

/** Returns false if the reader has gone. */
async function copyToStdout(stream: ReadableStream<Uint8Array>): Promise<boolean> {
  try {
    for await (const bytes of stream) {
      for (let done = 0; done < bytes.length;) done += await Deno.stdout.write(bytes.subarray(done));
    }
    return true;
  } catch (error) {
    if (error instanceof Deno.errors.BrokenPipe) return false;
    throw ioError("write to stdout", error);
  }
}

function streamOf(options: StreamOptions, name: string | undefined): Assignments {
  if (name === undefined) return assignments(options);
  const { streams, manifest } = splitStreams(options);
  const names = Object.keys(streams);
  for (const other of names) if (other !== name) streams[other].cancel();
  if (names.includes(name)) return { stream: streams[name], manifest };
  throw new UsageError(
    `--stdout: there is no split ${quoted(name)}; the splits are ${listSome(names.map(quoted))}`,
  );
}

/** Sends the split `name`, or else the assignments. Returns the manifest, or nothing if the reader left early. */
export async function sendToStdout(
  options: StreamOptions,
  name: string | undefined,
): Promise<Manifest | undefined> {
  const { stream, manifest } = streamOf(options, name);
  const { signal } = options;
  const copied = copyToStdout(stream);
  // A reader that takes nothing would keep a write, and so a stopped run, waiting for ever.
  const stopped = new Promise<never>((_, reject) =>
    signal?.addEventListener("abort", () => reject(signal.reason))
  );
  if (await Promise.race([copied, stopped])) return await manifest;
  await manifest.catch(() => {});
  return undefined;
}
