// What a survey and a plan both say of the run that they belong to.
import { DataError, UsageError } from "../errors.ts";
import type { Dialect } from "../formats/dialect.ts";
import { DIALECT } from "../manifest/dialect_shape.ts";
import type { InputRecord, RecordedOptions } from "../manifest/manifest.ts";
import { flawInOptions, OPTION_SHAPES, SEED } from "../manifest/read.ts";
import { INPUT, segment } from "../manifest/record_shapes.ts";
import { allOptional, listOf, object, optional, type Shape } from "../manifest/shapes.ts";
import { Draft } from "../disk/draft.ts";
import { entryAt } from "../disk/files.ts";
import { type FrameReader, FrameWriter, isOfKind, type Kind, storedAt } from "./frames.ts";

export interface RunHeader {
  /** A survey has one only if it was given. */
  seed?: string;
  options: RecordedOptions;
  dialect: Dialect;
  stem: string;
  inputs: InputRecord[];
}

const RUN: Record<keyof RunHeader, Shape> = {
  seed: optional(SEED),
  options: object(allOptional(OPTION_SHAPES)),
  dialect: DIALECT,
  stem: segment,
  inputs: listOf(INPUT, 1),
};

export function readHeader<Header extends RunHeader>(
  frames: FrameReader,
  own: Record<string, Shape>,
): Header {
  const header = frames.header<Header>(object({ ...RUN, ...own }));
  try {
    const flaw = flawInOptions(header.options);
    if (flaw) throw frames.invalid(flaw);
  } catch (error) {
    throw error instanceof UsageError ? frames.invalid(error.message) : error;
  }
  return header;
}

function checkReplaceable(path: string, kind: Kind): void {
  using stored = storedAt(path);
  if (isOfKind(stored, kind)) return;
  throw new DataError(`${path} is there already, and is no ${kind}`, "pass --force to replace it");
}

/** Writes the file whole or not at all. It replaces one of its kind unasked, so that any step can be run again. */
export async function writeFrames<Header extends RunHeader>(
  path: string,
  kind: Kind,
  force: boolean | undefined,
  fill: (frames: FrameWriter) => Promise<Header>,
): Promise<Header> {
  if (!force && entryAt(path)) checkReplaceable(path, kind);
  using draft = new Draft(path, true);
  const frames = new FrameWriter(kind, (bytes) => draft.write(bytes));
  const header = await fill(frames);
  frames.finish(header);
  draft.publish();
  return header;
}
