import type { Context } from "../../context.ts";
import { UsageError } from "../../errors.ts";
import type { KeyReader } from "../key_reader.ts";
import type { SimilarSearch } from "./matching.ts";

export const USUAL_SIMILARITY = 0.7;

export function checkSimilarity(similarity: number | undefined): void {
  if (similarity === undefined || (similarity >= 0.5 && similarity <= 1)) return;
  throw new UsageError(`--similarity must be from 0.5 to 1, not ${similarity}`);
}

/** A search, with its kernel or its decoders, is loaded only by a run that needs it. */
export async function startNearDuplicates(
  column: KeyReader,
  similarity: number | undefined,
  memory: number,
  context: Context,
): Promise<SimilarSearch> {
  if (column.isOfFiles) {
    const { SimilarPictures } = await import("../images/similar_pictures.ts");
    return new SimilarPictures(similarity ?? USUAL_SIMILARITY, memory, context);
  }
  const search = await import("./similar_texts.ts");
  return new search.NearDuplicates(similarity ?? USUAL_SIMILARITY, memory, context);
}
