// What a mend takes and returns.
import type { SharingOptions } from "../audit/contains_plan.ts";
import type { ListedMatch } from "../audit/match_list.ts";
import type { AuditedOptions } from "../audit/open_audit.ts";
import type { RunOptions } from "../context.ts";
import type { Place } from "../formats/dataset.ts";
import type { MendManifest } from "../manifest/mended.ts";
import type { Destination } from "../run/split.ts";
import type { MendFindings } from "./write_mended.ts";

export interface MendOptions
  extends AuditedOptions, SharingOptions, Omit<Destination, "outputPrefix">, RunOptions {
  /** The output folder, which gets a subfolder for each split. It is required unless this is a dry run. */
  output?: string;
  /** Whether to also look for leaks that were not named, and report them. Default: true. */
  suspects?: boolean;
  /** For folders of files: how they get into a split. Default: "copy". */
  place?: Place;
  /**
   * Called for every removed row, with a row that it matches. A row is reported once for each check and each other
   * split that it matches.
   */
  onMatch?: (match: ListedMatch) => void;
}

export interface MendResult extends MendFindings {
  manifest: MendManifest;
  /** Where the manifest is or, after a dry run, would be. Its paths are relative to this one's folder. */
  manifestPath: string;
}
