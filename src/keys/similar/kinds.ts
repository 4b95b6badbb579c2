// The kinds of cell that --similar compares.
//
// To add a kind, write a class that implements `Comparison` (see comparison.ts; ../images/similar_pictures.ts is the
// shortest), and add a definition that loads it to `KINDS`. The flags, their checks, the manifest, the search, the
// clusters and the audit follow from that. Describe the kind in docs/similar.md, and pin it in tests/draw_test.ts.
import type { Context } from "../../context.ts";
import { UsageError } from "../../errors.ts";
import { listAlternatives, quoted } from "../../text.ts";
import type { KeyReader } from "../key_reader.ts";
import type { Comparison } from "./comparison.ts";

export interface Kind {
  /** For `--kind` and the manifest. */
  name: string;
  /** What messages call its cells. */
  plural: string;
  /** The default of --similarity, and the least that it may be. The most is always 1. */
  similarity: { usual: number; least: number };
  /** Whether its cells are files or name them, so that it needs the reader that `KeyReader.asFiles` makes. */
  readsFiles?: true;
  /** Thresholds at which an audit counts the matches too, if they are higher. Its comparer must form its own `buckets`. */
  higher?: readonly number[];
  /** Imports the comparison, so that only a run that needs a kernel or a decoder loads it. */
  load(): Promise<new (threshold: number, context: Context, memory: number) => Comparison>;
}

export const TEXT: Kind = {
  name: "text",
  plural: "texts",
  similarity: { usual: 0.7, least: 0.5 },
  load: async () => (await import("./similar_texts.ts")).SimilarTexts,
};

export const PICTURE: Kind = {
  name: "picture",
  plural: "pictures",
  similarity: { usual: 0.7, least: 0.5 },
  readsFiles: true,
  load: async () => (await import("../images/similar_pictures.ts")).SimilarPictures,
};

export const FILE: Kind = {
  name: "file",
  plural: "files",
  similarity: { usual: 1, least: 1 },
  readsFiles: true,
  load: async () => (await import("../cells/equal_files.ts")).EqualFiles,
};

export const VECTOR: Kind = {
  name: "vector",
  plural: "vectors",
  similarity: { usual: 0.9, least: 0.5 },
  higher: [0.6, 0.7, 0.8, 0.85, 0.9, 0.93, 0.95, 0.97, 0.99, 0.999],
  load: async () => (await import("../vectors/similar_vectors.ts")).SimilarVectors,
};

export const SEQUENCE: Kind = {
  name: "sequence",
  plural: "sequences",
  similarity: { usual: 0.9, least: 0.7 },
  load: async () => (await import("../sequences/similar_sequences.ts")).SimilarSequences,
};

export const KINDS: readonly Kind[] = [
  TEXT,
  PICTURE,
  FILE,
  VECTOR,
  SEQUENCE,
];

/** For the help, such as "0.7 for texts or pictures". */
export function describeDefaults(): string {
  const byDefault = Map.groupBy(KINDS, ({ similarity }) => similarity.usual);
  const plurals = (kinds: Kind[]): string => listAlternatives(kinds.map(({ plural }) => plural));
  return Array.from(byDefault, ([usual, kinds]) => `${usual} for ${plurals(kinds)}`).join("; ");
}

/** The kind of a column for which none is named. */
export function usualKindOf(column: KeyReader): Kind {
  return column.isOfFiles ? PICTURE : TEXT;
}

/** Reads "COL=KIND". The name of a column may hold an equals sign itself. */
export function parseKind(spec: string): { column: string; kind: Kind } {
  const sign = spec.lastIndexOf("=");
  const name = spec.slice(sign + 1).trim();
  const kind = KINDS.find((kind) => kind.name === name);
  if (sign > 0 && kind) return { column: spec.slice(0, sign), kind };
  const hint = `write COL=KIND, where KIND is ${listAlternatives(KINDS.map(({ name }) => name))}`;
  if (sign > 0) throw new UsageError(`--kind: there is no kind ${quoted(name)}`, hint);
  throw new UsageError(`--kind takes a column and its kind, not ${quoted(spec)}`, hint);
}
