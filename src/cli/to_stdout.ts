// `split --stdout` and `split --assignments`: a run whose result goes to standard output.
import { UsageError } from "../errors.ts";
import type { Manifest } from "../manifest/manifest.ts";
import { type Assignments, assignments, splitStreams, type StreamOptions } from "../run/streams.ts";
import { listSome, quoted } from "../text.ts";
import { stdout } from "./terminal.ts";

/** Returns false if the reader has gone. */
async function copyToStdout(stream: ReadableStream<Uint8Array>): Promise<boolean> {
  for await (const bytes of stream) {
    stdout.write(bytes);
    await stdout.drained();
    if (stdout.outlet.isClosed) return false;
  }
  return true;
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
  if (await copyToStdout(stream)) return await manifest;
  await manifest.catch(() => {});
  return undefined;
}
