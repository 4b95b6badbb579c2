// Merges the parts of a cluster run, be they those of a split or of a mend.
import { Context, type RunOptions } from "../context.ts";
import { identityOf, statOf } from "../disk/files.ts";
import { join, splitPath } from "../disk/paths.ts";
import { DataError, UsageError } from "../errors.ts";
import { warnOfUnknownOptions } from "../option_names.ts";
import { type Manifest, serialize } from "../manifest/manifest.ts";
import type { MendManifest } from "../manifest/mended.ts";
import type { NamedPart } from "../manifest/parts.ts";
import { filesOwned, type Result, resultOf } from "../manifest/result.ts";
import { manifestName } from "../output/layout.ts";
import { Staging } from "../output/staging.ts";
import type { Claims } from "./existing_files.ts";
import { toReplace } from "./replacing.ts";

export interface MergeOptions extends RunOptions {
  /** The manifest of every part. */
  manifests: string[];
  /** Replace an earlier merged manifest, and remove chunks that belong to none of these parts. */
  force?: boolean;
  /** Wait until the disk has the manifest. Default: true. */
  sync?: boolean;
}

function partsAmong<Kind extends Manifest | MendManifest>(given: NamedPart<Kind>[]): NamedPart<Kind>[] {
  // A pattern such as *.ttv.json also finds what an earlier merge wrote.
  const parts = given.some(({ manifest }) => manifest.part)
    ? given.filter(({ manifest }) => !manifest.parts)
    : given;
  for (const { name, manifest } of parts) {
    if (!manifest.part) {
      throw new DataError(
        `${name} is not the manifest of a part`,
        "parts are written by ttv split or ttv mend, with --part I/N",
      );
    }
    if (identityOf(splitPath(name).dir) !== identityOf(splitPath(parts[0].name).dir)) {
      throw new DataError(
        `${name} and ${parts[0].name} are in different folders`,
        "all parts must write to the same output prefix",
      );
    }
  }
  return parts;
}

function checkSizes(result: Result): void {
  for (const { path, bytes, isCompressed } of filesOwned(result)) {
    const file = join(result.layout.dir, path);
    const size = statOf(file)?.size;
    if (size !== undefined && (isCompressed ? size > 0 || !bytes : size === bytes)) continue;
    throw new DataError(
      `${file} ${size === undefined ? "is missing" : "has changed"}`,
      "run its part again, with --force",
    );
  }
}

export async function mergeParts<Kind extends Manifest | MendManifest>(
  options: MergeOptions,
  read: (path: string) => Kind,
  joinManifests: (parts: NamedPart<Kind>[]) => Kind,
): Promise<{ manifest: Kind; manifestPath: string }> {
  warnOfUnknownOptions(options, ["manifests", "force", "sync"]);
  using context = new Context(options);
  if (!options.manifests.length) throw new UsageError("name the manifests of the parts");
  const parts = partsAmong(options.manifests.map((name) => ({ name, manifest: read(name) })));
  const manifest = joinManifests(parts);
  const result = resultOf(manifest, splitPath(parts[0].name).dir);
  checkSizes(result);

  const { layout, splits, inputs } = result;
  for (const path of inputs) context.noteInput({ path });
  const files = filesOwned(result).map(({ path }) => path);
  const claims: Claims = {
    layout,
    splits: splits.map(({ name }) => name),
    // A folder of samples is never divided into parts.
    trees: [],
    replacing: options.force ? "everything" : "nothing",
    inputs: context.inputs,
    adopted: new Set([...files, ...parts.map(({ name }) => splitPath(name).name)]),
  };
  await using staging = new Staging(layout, context, options.sync);
  const content = serialize(manifest);
  await staging.commit(content, () => toReplace(claims, context));
  return { manifest, manifestPath: join(layout.dir, manifestName(layout)) };
}
