// The page of a split, which a notebook shows.
import type { Manifest } from "../manifest/manifest.ts";
import { formatCount, plural } from "../text.ts";
import { classBalance, MOST_SPLITS, sizes, timeRanges } from "./charts.ts";
import { page } from "./markup.ts";

/** A manifest as a self-contained HTML page. */
export function splitPage(manifest: Manifest, headline: string): string {
  const { splits, seed } = manifest;
  const counts = splits.slice(0, MOST_SPLITS).map(({ name, rows }) => `${name} ${formatCount(rows)}`);
  const more = splits.length > MOST_SPLITS ? ", …" : ".";
  const points = [`${plural(splits.length, "split")}: ${counts.join(", ")}${more}`, `The seed is ${seed}.`];
  const charts = [sizes(manifest), classBalance(manifest), timeRanges(manifest)];
  return page("ttv split", "good", headline, points, charts);
}
