import { Context, type RunOptions } from "../context.ts";
import { identityOf, statOf } from "../disk/files.ts";
import { join, resolveFrom, splitPath } from "../disk/paths.ts";
import { DataError, UsageError } from "../errors.ts";
import { warnOfUnknownOptions } from "../option_names.ts";
import { filesOf, layoutOf, serialize } from "../manifest/manifest.ts";
import { joinParts } from "../manifest/parts.ts";
import { readManifest } from "../manifest/read.ts";
import { outerCodec } from "../manifest/writing.ts";
import { manifestName } from "../output/layout.ts";
import { Staging } from "../output/staging.ts";
import { type Claims, filesToReplace } from "./existing_files.ts";
import type { SplitResult } from "./split.ts";

export interface MergeOptions extends RunOptions {
  /** The manifest of every part. */
  manifests: string[];
  /** Replace an earlier merged manifest, and remove chunks that belong to none of these parts. */
  force?: boolean;
  /** Wait until the disk has the manifest. Default: true. */
  sync?: boolean;
}

/**
 * Checks that the parts of a cluster run are all there, agree, and cover every input byte once, then writes one
 * manifest beside theirs. No data is read or moved.
 */
export async function merge(options: MergeOptions): Promise<SplitResult> {
  warnOfUnknownOptions(options, ["manifests", "force", "sync"]);
  using context = new Context(options);
  if (!options.manifests.length) throw new UsageError("name the manifests of the parts");
  // A pattern such as *.ttv.json also finds what an earlier merge wrote.
  const given = options.manifests.map((name) => ({ name, manifest: readManifest(name) }));
  const parts = given.some(({ manifest }) => manifest.part)
    ? given.filter(({ manifest }) => !manifest.parts)
    : given;
  const { dir } = splitPath(parts[0].name);
  for (const { name, manifest } of parts) {
    if (!manifest.part) {
      throw new DataError(
        `${name} is not the manifest of a part`,
        "parts are written by ttv split --part I/N",
      );
    }
    if (identityOf(splitPath(name).dir) !== identityOf(dir)) {
      throw new DataError(
        `${name} and ${parts[0].name} are in different folders`,
        "all parts must write to the same output prefix",
      );
    }
  }
  const manifest = joinParts(parts);
  const layout = layoutOf(manifest, dir);
  const files = filesOf(manifest);
  for (const { path, bytes } of files) {
    const size = statOf(join(dir, path))?.size;
    if (size === undefined || (!outerCodec(manifest.dialect.format, manifest.options) && size !== bytes)) {
      throw new DataError(
        `${join(dir, path)} ${size === undefined ? "is missing" : "has changed"}`,
        "run its part again, with --force",
      );
    }
  }
  const claims: Claims = {
    layout,
    splits: manifest.splits.map(({ name }) => name),
    replacing: options.force ? "everything" : "nothing",
    inputs: manifest.inputs.flatMap(({ path }) => path === null ? [] : resolveFrom(dir, path)),
    adopted: new Set([...files.map(({ path }) => path), ...parts.map(({ name }) => splitPath(name).name)]),
  };
  await using staging = new Staging(layout, context, options.sync);
  const content = serialize(manifest);
  await staging.commit(content, () => filesToReplace(claims, context));
  return { manifest, manifestPath: join(dir, manifestName(layout)) };
}
