// Checks the files that --place has put beside a table's rows against their inventories.
import type { Context } from "../context.ts";
import { statOf } from "../disk/files.ts";
import { join } from "../disk/paths.ts";
import type { FileRecord } from "../formats/dataset.ts";
import { Inventory } from "../formats/files/inventory.ts";
import { inventoryOrigin } from "../formats/files/origin.ts";
import type { Manifest } from "../manifest/manifest.ts";
import { problemsOf } from "./check.ts";
import { differencesIn } from "./file_scan.ts";

/** Only the size of the threads' jobs depends on it. */
const USUAL_SIZE = 100_000;

/** `digests` gets that of each inventory's files. */
export async function checkPlaced(
  { splits }: Manifest,
  dir: string,
  digests: Map<string, string>,
  context: Context,
): Promise<string[]> {
  async function check(record: FileRecord): Promise<string[]> {
    const path = join(dir, record.path);
    if (!statOf(path)?.isFile) return [`${path} is missing`];
    const origin = inventoryOrigin(new Inventory(path), true, context);
    digests.set(record.path, await origin.check!(USUAL_SIZE));
    return differencesIn(path, record, origin.facts()[0]);
  }
  const problems: string[] = [];
  for (const { inventory } of splits) problems.push(...await problemsOf(() => check(inventory!)));
  return problems;
}
