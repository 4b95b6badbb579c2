// Joins the manifests of the parts of a cluster run, after proving that they fit together.
import { DataError } from "../errors.ts";
import { skippedIn } from "../formats/dataset.ts";
import { joinCrc32 } from "../kernel/checksum.ts";
import { shownTimeValue } from "../keys/time_format.ts";
import type { Recorded } from "../strategies/definition.ts";
import { formatCount, listSome, sum } from "../text.ts";
import { asStored, type InputRecord, type Manifest, type SplitRecord } from "./manifest.ts";

/** A part's manifest, and what messages call it. */
export interface NamedPart<Kind = Manifest> {
  name: string;
  manifest: Kind;
}

/** Something in which all parts must agree, and what it is called. */
export type Agreement<Kind> = [string, (manifest: Kind) => unknown];

/** Those of surveys too. */
export const RUN_AGREEMENTS: Agreement<
  Pick<Manifest, "part" | "options" | "dialect" | "inputs"> & { seed?: string }
>[] = [
  ["the number of parts", ({ part }) => part!.count],
  ["the seed", ({ seed }) => seed],
  ["the options", ({ options }) => options],
  ["the dialect", ({ dialect }) => dialect],
  ["the inputs or their sizes", ({ inputs }) => inputs.map(({ path, size }) => [path, size])],
];

const AGREEMENTS: Agreement<Manifest>[] = [
  ...RUN_AGREEMENTS,
  ["the output names", ({ output, splits }) => [output, splits.map(({ name }) => name)]],
  ["the plan", ({ plan }) => [plan?.crc32, plan?.figures]],
];

/** `kind` is what a message calls their files. */
export function inOrder<Kind extends Pick<Manifest, "part">>(
  parts: NamedPart<Kind>[],
  agreements: Agreement<Kind>[],
  kind: string = "manifest",
): NamedPart<Kind>[] {
  const [first] = parts;
  for (const [what, aspect] of agreements) {
    const expected = JSON.stringify(aspect(first.manifest));
    const other = parts.find(({ manifest }) => JSON.stringify(aspect(manifest)) !== expected);
    if (other) {
      throw new DataError(
        `${other.name} and ${first.name} differ in ${what}`,
        "run every part with the same command and inputs",
      );
    }
  }
  const { count } = first.manifest.part!;
  const ordered: (NamedPart<Kind> | undefined)[] = Array.from({ length: count });
  for (const part of parts) {
    const { index } = part.manifest.part!;
    if (ordered[index]) {
      throw new DataError(`part ${index} is given twice: ${ordered[index].name} and ${part.name}`);
    }
    ordered[index] = part;
  }
  const missing = ordered.flatMap((part, index) => part ? [] : [String(index)]);
  if (missing.length) {
    const subject = missing.length > 1
      ? `parts ${listSome(missing, 30)} of ${count} are`
      : `part ${missing[0]} of ${count} is`;
    throw new DataError(
      `${subject} missing`,
      `run the command with --part ${missing[0]}/${count}, and name every part's ${kind}`,
    );
  }
  return ordered as NamedPart<Kind>[];
}

/** One input's record from those of the parts, which must have read each of its bytes once. */
export function joinInput(records: InputRecord[]): InputRecord {
  const pieces = records.map((record, part) => ({ part, record })).filter(({ record }) =>
    record.bytes !== undefined
  );
  const { path, size } = records[0];
  if (pieces.length === 1 && !pieces[0].record.range) return pieces[0].record;
  let joined: InputRecord = {
    ...pieces[0]?.record,
    bytes: 0,
    crc32: "00000000",
    rows: 0,
    emptyRows: 0,
    range: undefined,
  };
  for (const { part, record: { range, bytes, crc32, rows, emptyRows } } of pieces) {
    if (!range) throw new DataError(`${path} was read by more than one part`);
    if (range[0] !== joined.bytes) {
      throw new DataError(
        `${path}: part ${part} began at byte ${formatCount(range[0])}, but the part before it ended at byte ${
          formatCount(joined.bytes!)
        }` +
          (range[0] < joined.bytes!
            ? ", so it began inside a quoted field and its rows are wrong"
            : ", so rows are missing"),
        "run again with another number of parts, or with the file cut into smaller files or compressed, which are never divided",
      );
    }
    joined = {
      ...joined,
      bytes: range[1],
      crc32: joinCrc32(joined.crc32!, crc32 ?? "0", bytes!),
      rows: joined.rows! + (rows ?? 0),
      emptyRows: joined.emptyRows! + (emptyRows ?? 0),
    };
  }
  if (!pieces.length || joined.bytes !== size) {
    throw new DataError(`${path}: no part read it from byte ${formatCount(joined.bytes!)} on`);
  }
  delete joined.range;
  return joined;
}

function joinPeriods(periods: { from: string; to: string }[]): Pick<SplitRecord, "time"> {
  const times = periods.flatMap(({ from, to }) => [from, to]).sort((a, b) =>
    shownTimeValue(a) - shownTimeValue(b)
  );
  return times.length ? { time: { from: times[0], to: times.at(-1)! } } : {};
}

/** Each part must have begun where the one before it stopped, and all together must have done what was planned. */
function checkPlanFollowed(parts: NamedPart[], joined: Manifest): void {
  let firstRow = 0;
  for (const { name, manifest: { plan, rows } } of parts) {
    if (plan!.firstRow !== firstRow) {
      throw new DataError(`${name} does not start at the row where the part before it stops`, "run it again");
    }
    firstRow += rows;
  }
  const { figures } = parts[0].manifest.plan!;
  const sizesOf = ({ rows, splits }: Recorded): string => [rows, ...splits.map(({ rows }) => rows)].join();
  if (figures && sizesOf(figures) !== sizesOf(joined)) {
    throw new DataError("the parts have not written the rows that their plan says", "run them again");
  }
}

export function joinParts(given: NamedPart[]): Manifest {
  const parts = inOrder(given, AGREEMENTS);
  const all = parts.map(({ manifest }) => manifest);
  const { part, plan, inputs: firstInputs, splits, ...common } = all[0];
  const inputs = firstInputs.map((_, index) => joinInput(all.map(({ inputs }) => inputs[index])));
  const { classes, clusters, values, copies, disjoint, splits: planned = [] } = plan?.figures ?? {};
  const joined = asStored({
    ...common,
    rows: sum(all.map(({ rows }) => rows)),
    unassigned: sum(all.map(({ unassigned }) => unassigned)),
    skipped: skippedIn(inputs),
    parts: part!.count,
    inputs,
    ...{ classes, clusters, values, copies, disjoint },
    splits: splits.map(({ name }, split) => ({
      name,
      rows: sum(all.map((manifest) => manifest.splits[split].rows)),
      groups: planned[split]?.groups,
      classRows: planned[split]?.classRows,
      time: planned[split]?.time,
      ...joinPeriods(all.flatMap((manifest) => manifest.splits[split].time ?? [])),
      files: all.flatMap((manifest) => manifest.splits[split].files),
    })),
  });
  if (plan) checkPlanFollowed(parts, joined);
  return joined;
}
