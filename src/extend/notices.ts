// What the user should know about a split that was extended.
import type { Notice } from "../context.ts";
import type { RecordedOptions } from "../manifest/manifest.ts";
import { GROUP } from "../strategies/group.ts";
import type { Extension } from "../strategies/strategy.ts";
import { formatCount, plural, sum } from "../text.ts";

const ID_HINT = "to recognise a row that was edited, name the columns that tell rows apart with --id";

function goneNotices({ splits }: Extension, options: RecordedOptions, byWholeRows: boolean): Notice[] {
  const [kept, added, gone] = (["kept", "added", "gone"] as const).map((figure) =>
    sum(splits.map((split) => split[figure]))
  );
  const lost = `${formatCount(gone)} of the ${plural(kept + gone, "earlier row")} ${
    gone === 1 ? "is" : "are"
  } not in the input`;
  if (byWholeRows && gone && added && !GROUP.isAskedFor(options)) {
    const message = `${lost}; a row that was edited counts as new, and may have changed its split`;
    return [{ level: "warning", message, hint: ID_HINT }];
  }
  if (gone <= kept) return [];
  const hint = `the input should be the whole of today's data${byWholeRows ? `; ${ID_HINT}` : ""}`;
  return [{ level: "warning", message: lost, hint }];
}

export function extensionNotices(
  extension: Extension,
  options: RecordedOptions,
  byWholeRows: boolean,
): Notice[] {
  const { joining, leaked } = extension;
  const notices = goneNotices(extension, options, byWholeRows);
  if (leaked) {
    notices.push({
      level: "warning",
      message:
        "the earlier splits already share groups, and as their rows stay where they were, the result leaks too",
      hint: "ttv audit shows those rows, and ttv mend removes them",
    });
  }
  if (joining) {
    const subject = plural(joining, "row is", "rows are");
    const message = `${subject} left out, as ${joining === 1 ? "it" : "each"} would join two earlier splits`;
    notices.push({ level: "warning", message, hint: "--assignments prints an empty line for each such row" });
  }
  return notices;
}
