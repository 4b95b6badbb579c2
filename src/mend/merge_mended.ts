import { Context } from "../context.ts";
import { identityOf, statOf } from "../disk/files.ts";
import { join, splitPath } from "../disk/paths.ts";
import { DataError, UsageError } from "../errors.ts";
import { serialize } from "../manifest/manifest.ts";
import { isMended, mendedFiles, mendedLayout } from "../manifest/mended.ts";
import { joinMended } from "../manifest/mended_parts.ts";
import { readAnyManifest } from "../manifest/read.ts";
import { warnOfUnknownOptions } from "../option_names.ts";
import { manifestName } from "../output/layout.ts";
import { Staging } from "../output/staging.ts";
import type { MergeOptions } from "../run/merge.ts";
import type { MendResult } from "./mend_result.ts";

/** As `merge`, for the parts of a mend. It removes no file but an earlier merged manifest. */
export async function mergeMended(
  options: MergeOptions,
): Promise<Pick<MendResult, "manifest" | "manifestPath">> {
  warnOfUnknownOptions(options, ["manifests", "force", "sync"]);
  using context = new Context(options);
  const { dir } = splitPath(options.manifests[0] ?? "");
  const parts = options.manifests.flatMap((name) => {
    const manifest = readAnyManifest(name);
    // A pattern such as *.ttv.json also finds what an earlier merge wrote.
    if (manifest.parts) return [];
    if (!isMended(manifest) || !manifest.part) {
      throw new DataError(`${name} is not the manifest of a part of a mend`);
    }
    if (identityOf(splitPath(name).dir) === identityOf(dir)) return { name, manifest };
    throw new DataError(
      `${name} and ${options.manifests[0]} are in different folders`,
      "give all parts the same -o",
    );
  });
  if (!parts.length) throw new UsageError("name the manifests of the parts");
  const manifest = joinMended(parts);
  const missing = mendedFiles(manifest).find(({ path }) => !statOf(join(dir, path)));
  if (missing) {
    throw new DataError(`${join(dir, missing.path)} is missing`, "run its part again, with --force");
  }

  const layout = mendedLayout(dir);
  const manifestPath = join(dir, manifestName(layout));
  await using staging = new Staging(layout, context, options.sync);
  const content = serialize(manifest);
  await staging.commit(content, () => {
    if (!statOf(manifestPath)) return [];
    if (options.force) return [manifestName(layout)];
    throw new DataError(`${manifestPath} already exists`, "pass --force to replace it");
  });
  return { manifest, manifestPath };
}
