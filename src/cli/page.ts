import { attempt, entryAt } from "../disk/files.ts";
import { splitPath } from "../disk/paths.ts";
import { UsageError } from "../errors.ts";

/** Call it before the work starts. A slip such as `--html train.csv` must not cost anyone their data. */
export function checkPagePath(path: string | undefined): void {
  if (path !== undefined && entryAt(path) && !/\.html?$/i.test(path)) {
    throw new UsageError(
      `--html would overwrite ${path}, which is not an HTML file`,
      "give a name that ends in .html",
    );
  }
}

/** The page appears whole or not at all. */
export function writePage(path: string, html: string): void {
  const draft = `${path}.${Deno.pid}.tmp`, { dir } = splitPath(path);
  attempt(`write ${path}`, () => {
    try {
      if (dir) Deno.mkdirSync(dir, { recursive: true });
      Deno.writeTextFileSync(draft, html);
      Deno.renameSync(draft, path);
    } finally {
      if (entryAt(draft)) Deno.removeSync(draft);
    }
  });
}
