// The first step of a cluster run.
import { writeFrames } from "../cluster/run_header.ts";
import { storeKeys, type SurveyHeader } from "../cluster/survey_file.ts";
import { Context } from "../context.ts";
import { join } from "../disk/paths.ts";
import type { Part } from "../formats/parts.ts";
import { inputRecords } from "../manifest/manifest.ts";
import { partTag } from "../output/layout.ts";
import { setupOf, strategyOf } from "../strategies/setup/options.ts";
import { openForSplit, settleOptions, type SplitOptions } from "./split.ts";

/** The options of the split that will follow the survey. */
export interface SurveyOptions extends Omit<SplitOptions, "plan" | "dryRun"> {
  part: Part;
}

export interface SurveyResult {
  path: string;
  part: Part;
  /** The number of rows in this part. */
  rows: number;
}

/** Reads one part of the inputs, and stores what `plan` needs of it: counts and keys, but no rows. */
export async function survey(given: SurveyOptions): Promise<SurveyResult> {
  const { part } = given;
  const { options, seed } = settleOptions(given, true);
  using context = new Context(given);
  using opened = await openForSplit({ ...given, plan: undefined }, { options, seed }, context);
  const { dataset, job: { layout: { dir, stem } } } = opened;
  const setup = setupOf(options, seed, dataset.schema, context, { isPart: true });
  const strategy = strategyOf(options).create(setup);
  using _ = { [Symbol.dispose]: (): void => strategy[Symbol.dispose]?.() };
  const collect = "assign" in strategy ? strategy.collect?.bind(strategy) : undefined;
  const path = join(dir, `${stem}${partTag({ part })}.survey`);
  const { hasDecimalComma, guessesCodePage } = dataset.schema;
  await writeFrames(path, "survey", given.force, async (frames): Promise<SurveyHeader> => {
    // Only a pass that checks has the checksum of every byte in every format.
    const blocks = dataset.blocks("checking", (progress) => ({ ...progress, phase: "surveying" }));
    for await (const block of blocks) if (collect) await storeKeys(block, collect, frames);
    return {
      seed: given.seed === undefined ? undefined : String(seed),
      ...{ options, dialect: dataset.dialect, stem, part, rows: dataset.rows },
      inputs: inputRecords(dataset, dir),
      columns: setup.columns.lookups,
      schema: { hasDecimalComma, guessesCodePage },
    };
  });
  return { path, part, rows: dataset.rows };
}
