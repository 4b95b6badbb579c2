// One check of a verification.
import { TtvError } from "../errors.ts";
import type { Manifest } from "../manifest/manifest.ts";
import type { MendManifest } from "../manifest/mended.ts";

export interface Check {
  /**
   * - `files`: every listed file is there and unchanged.
   * - `unlisted`: no other chunk sits among them.
   * - `rows`: they hold exactly the rows that the inputs, seed and options give, in that order.
   * - `guarantee`: what the strategy or the mend promises holds in the files.
   * - `earlier`: with `extend`, no row has left the split that it had.
   */
  name: "files" | "unlisted" | "rows" | "guarantee" | "earlier";
  status: "passed" | "failed" | "skipped";
  /** What was checked, or why it was not. */
  summary: string;
  problems: string[];
}

export type AnyManifest = Manifest | MendManifest;

/** The result of `verify`. For a mend, pass `MendManifest` as the type argument. */
export interface Verification<Recorded extends AnyManifest = Manifest> {
  /** Whether no check failed. Some may have been skipped. */
  ok: boolean;
  checks: Check[];
  /** The manifest that was verified. A mend's manifest has `kind: "mend"`. */
  manifest: Recorded;
}

/** Runs a step whose failure is a finding about the split rather than a reason to stop. */
export async function problemsOf(step: () => Promise<string[]> | string[]): Promise<string[]> {
  try {
    return await step();
  } catch (error) {
    if (error instanceof TtvError) return [error.message];
    throw error;
  }
}

export function outcome(name: Check["name"], summary: string, problems: string[]): Check {
  return { name, status: problems.length ? "failed" : "passed", summary, problems };
}

export function skipped(name: Check["name"], summary: string): Check {
  return { name, status: "skipped", summary, problems: [] };
}
