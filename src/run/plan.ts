// The second step of a cluster run.
import { decide, type PlanHeader, readingOf } from "../cluster/plan_file.ts";
import { writeFrames } from "../cluster/run_header.ts";
import { readSurvey, storedBlocks, type Survey, type SurveyHeader } from "../cluster/survey_file.ts";
import { Context, type RunOptions } from "../context.ts";
import { join, splitPath } from "../disk/paths.ts";
import { DataError, UsageError } from "../errors.ts";
import { warnOfUnknownOptions } from "../option_names.ts";
import type { Block } from "../formats/block.ts";
import type { Column } from "../formats/columns.ts";
import { Checksum } from "../kernel/checksum.ts";
import { KeyColumns } from "../keys/key_columns.ts";
import { type InputRecord, recordedTables } from "../manifest/manifest.ts";
import { type Agreement, inOrder, joinInput, RUN_AGREEMENTS } from "../manifest/parts.ts";
import type { Figures } from "../strategies/assigning/figures.ts";
import { planAfter } from "../strategies/assigning/survey.ts";
import type { Setup } from "../strategies/definition.ts";
import type { StrategyOptions } from "../strategies/list.ts";
import { setupOf, strategyOf } from "../strategies/setup/options.ts";
import { sum } from "../text.ts";

export interface PlanOptions extends RunOptions {
  /** The survey of every part. The plan is written beside the first. */
  surveys: string[];
  /** Overwrite an existing file at the plan's path, even if it is not a plan. */
  force?: boolean;
}

export interface PlanResult {
  path: string;
  /** The seed, as a decimal string. */
  seed: string;
  parts: number;
  rows: number;
  /** What the manifest will say of the splits, unless each row is decided as it is written. */
  figures?: Figures;
}

const AGREEMENTS: Agreement<SurveyHeader>[] = [
  ...RUN_AGREEMENTS,
  ["the output names", ({ stem }) => stem],
  ["the columns", ({ columns, schema }) => [columns, schema]],
];

/** Finds what the parts found, in the same order, with no data at hand. */
class SurveyedColumns extends KeyColumns {
  known: string[][] = [];

  protected override lookUp(): Column[] {
    const names = this.known.shift();
    if (!names) throw new DataError("the surveys lack a column that their options name", "survey again");
    return names.map((name) => ({ name, index: 0 }));
  }
}

function setupFrom(
  { options, columns, schema, inputs }: SurveyHeader,
  dir: string,
  seed: bigint,
  context: Context,
): Setup<StrategyOptions> {
  const nameless = { ...schema, names: [], width: 0, isByPath: true, comparableColumns: [] };
  const withoutExtract = { ...options, extract: undefined };
  const surveyed = new SurveyedColumns(nameless, withoutExtract);
  surveyed.known = [...columns];
  const tables = recordedTables(inputs, dir);
  return { ...setupOf(withoutExtract, seed, nameless, context, { tables }), columns: surveyed };
}

/** It follows from the data, so a plan that is made again fits the parts that have already run. */
function seedFrom(inputs: InputRecord[]): bigint {
  const checksum = new Checksum();
  checksum.add(new TextEncoder().encode(readingOf(inputs).join()));
  return BigInt(checksum.crc);
}

async function* passOver(surveys: Survey[], total: number, context: Context): AsyncGenerator<Block> {
  for (const block of storedBlocks(surveys)) {
    yield block;
    const rows = block.firstRow + block.rows;
    const totalBytes = sum(surveys[0].manifest.inputs.map(({ size = 0 }) => size));
    context.progress(() => ({ phase: "surveying", bytes: totalBytes * rows / total, totalBytes, rows }));
    await context.checkpoint();
  }
}

/**
 * Checks that the surveys of a cluster run are all there, agree, and cover every input byte once, then decides the split
 * as a run on one machine would. It reads no data.
 */
export async function plan(given: PlanOptions): Promise<PlanResult> {
  warnOfUnknownOptions(given, ["surveys", "force"]);
  using context = new Context(given);
  if (!given.surveys.length) throw new UsageError("name the surveys of the parts");
  const surveys = inOrder(given.surveys.map(readSurvey), AGREEMENTS, "survey") as Survey[];
  const headers = surveys.map(({ manifest }) => manifest);
  const [first] = headers;
  const { options, dialect, stem } = first;
  const inputs = first.inputs.map((_, index) => joinInput(headers.map(({ inputs }) => inputs[index])));
  const parts = headers.map(({ rows, inputs }) => ({ rows, read: readingOf(inputs) }));
  const rows = sum(parts.map((part) => part.rows));
  if (!rows) throw new DataError("the surveys found no rows to split");
  const definition = strategyOf(options);
  const seed = BigInt(first.seed ?? definition.usualSeed?.(options) ?? seedFrom(inputs));
  const path = join(splitPath(given.surveys[0]).dir, `${stem}.plan`);
  const { decided } = await writeFrames(path, "plan", given.force, async (frames): Promise<PlanHeader> => {
    const header = { seed: String(seed), options, dialect, stem, inputs, parts };
    if (definition.standsAlone) return header;
    const setup = setupFrom(first, splitPath(path).dir, seed, context);
    const strategy = definition.create(setup);
    using _ = { [Symbol.dispose]: (): void => strategy[Symbol.dispose]?.() };
    if ("lotsOf" in strategy) return header;
    const planned = await planAfter(strategy, () => passOver(surveys, rows, context), rows);
    const decided = await decide(strategy, { options, rows, planned }, frames, context);
    context.notifyAll(setup.columns.notices());
    return { ...header, decided };
  });
  return { path, seed: String(seed), parts: parts.length, rows, figures: decided?.figures };
}
