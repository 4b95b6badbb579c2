import type { Context } from "../../context.ts";
import { UsageError } from "../../errors.ts";
import type { KeyReader } from "../key_reader.ts";
import { type Kind, TEXT, usualKindOf } from "./kinds.ts";
import type { SimilarSearch } from "./matching.ts";

export const USUAL_SIMILARITY: number = TEXT.similarity.usual;

export function checkSimilarity(similarity: number | undefined, kind: Kind = TEXT): void {
  const { least } = kind.similarity;
  if (similarity === undefined || (similarity >= least && similarity <= 1)) return;
  if (least === 1) {
    throw new UsageError(`--similarity has no meaning for ${kind.plural}: their bytes must be equal`);
  }
  const scope = least === TEXT.similarity.least ? "" : ` for ${kind.plural}`;
  throw new UsageError(`--similarity must be from ${least} to 1${scope}, not ${similarity}`);
}

/** Without a `similarity`, the kind's default is the threshold. */
export async function startNearDuplicates(
  column: KeyReader,
  similarity: number | undefined,
  memory: number,
  context: Context,
  kind: Kind = usualKindOf(column),
): Promise<SimilarSearch> {
  checkSimilarity(similarity, kind);
  const threshold = similarity ?? kind.similarity.usual;
  const [{ Search }, Comparison] = await Promise.all([import("./search.ts"), kind.load()]);
  return new Search(new Comparison(threshold, context, memory), threshold, memory, context);
}
