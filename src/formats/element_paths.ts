// Paths that choose elements of lists: messages.1.content, messages[-1].content, messages[].content, and
// messages[role=user].content.

/** One step from a JSON value to some of those inside it. */
export type PathStep =
  | { kind: "dotted"; path: string }
  | { kind: "position"; position: number }
  | { kind: "every" }
  | { kind: "equal" | "unequal"; path: string; value: string };

const STEP =
  /\.(?<dotted>[^[\]]+)|\[(?:(?<position>-?\d{1,9})|\*?|(?<path>[^\]=!]+)(?<not>!?)=(?<value>[^\]]*))\]/gy;

/** The steps of what follows a column's name, such as "[].content". Undefined if it is no path. */
export function parseSteps(text: string): PathStep[] | undefined {
  const matches = [...text.matchAll(STEP)];
  if (matches.map(([step]) => step).join("") !== text) return undefined;
  return matches.map(({ groups }): PathStep => {
    const { dotted, position, path, not, value } = groups!;
    if (dotted) return { kind: "dotted", path: dotted };
    if (position) return { kind: "position", position: Number(position) };
    if (!path) return { kind: "every" };
    return {
      kind: not ? "unequal" : "equal",
      path: path.trim(),
      value: value.trim().replace(/^(["'])(.*)\1$/, "$2"),
    };
  });
}

/** Whether the steps can choose several values, which then make a list. */
export function choosesSeveral(steps: PathStep[]): boolean {
  return steps.some(({ kind }) => kind !== "dotted" && kind !== "position");
}

export function withoutPositions(path: string): string {
  return path.replace(/\.\d+(?=\.|$)/g, "");
}

/** The dotted paths, without positions, that the steps take from a column or test on the way. */
export function fieldsOn(column: string, steps: PathStep[]): string[] {
  const fields: string[] = [];
  let reached = column;
  for (const step of steps) {
    if (!("path" in step)) continue;
    fields.push(withoutPositions(`${reached}.${step.path}`));
    if (step.kind === "dotted") reached += `.${step.path}`;
  }
  return fields;
}
