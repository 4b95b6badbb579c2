// The file that --html names.
import { entryAt, identityOf, statOf } from "../disk/files.ts";
import { UsageError } from "../errors.ts";
import { Draft } from "../disk/draft.ts";

/** Call it before the work starts. A slip such as `--html train.csv` must not cost anyone their data. */
export function checkPagePath(path: string | undefined, inputs: readonly string[] = []): void {
  if (path === undefined) return;
  if (entryAt(path) && (!/\.html?$/i.test(path) || statOf(path)?.isDirectory)) {
    throw new UsageError(
      `--html would overwrite ${path}, which is not an HTML file`,
      "give a name that ends in .html",
    );
  }
  const identity = identityOf(path);
  if (identity !== undefined && inputs.some((input) => identityOf(input) === identity)) {
    throw new UsageError(`--html would overwrite ${path}, which is an input`, "give another name");
  }
  Draft.probe(path);
}

/** The page appears whole or not at all. */
export function writePage(path: string, html: string): void {
  using draft = new Draft(path);
  draft.write(html);
  draft.publish();
}
