import type { MendManifest } from "../manifest/mended.ts";
import { readManifest, readMendManifest } from "../manifest/read.ts";
import { joinMended } from "../manifest/mended_parts.ts";
import { joinParts } from "../manifest/parts.ts";
import type { MergeOptions } from "./merge_parts.ts";
import type { SplitResult } from "./split.ts";

export type { MergeOptions };

/**
 * Checks that the parts of a cluster run are all there, agree, and cover every input byte once, then writes one
 * manifest beside theirs. No data is read or moved.
 */
export async function merge(options: MergeOptions): Promise<SplitResult> {
  const { mergeParts } = await import("./merge_parts.ts");
  return await mergeParts(options, readManifest, joinParts);
}

/** As `merge`, for the parts of a mend. */
export async function mergeMended(
  options: MergeOptions,
): Promise<{ manifest: MendManifest; manifestPath: string }> {
  const { mergeParts } = await import("./merge_parts.ts");
  return await mergeParts(options, readMendManifest, joinMended);
}
