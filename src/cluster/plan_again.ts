// The plan of a cluster run, for verifying or replaying it. It follows from the manifest and the inputs.
import type { Context } from "../context.ts";
import { statOf } from "../disk/files.ts";
import { join } from "../disk/paths.ts";
import { TempFile } from "../disk/temp_file.ts";
import { DataError } from "../errors.ts";
import { type Dataset, tablesOf } from "../formats/dataset.ts";
import type { Manifest } from "../manifest/manifest.ts";
import { planAfter } from "../strategies/assigning/survey.ts";
import { setupOf, strategyOf } from "../strategies/setup/options.ts";
import { FrameWriter, storedAt } from "./frames.ts";
import { decide, type Decided, PlanFile, type PlanHeader } from "./plan_file.ts";

/** The very plan that a part followed, if it is in the folder `dir`. It saves reading the other parts' rows. */
export function planBeside({ plan, output }: Manifest, dir: string): PlanFile | undefined {
  const path = join(dir, `${output.stem}.plan`);
  if (!plan || !statOf(path)?.isFile) return undefined;
  try {
    const file = new PlanFile(path, storedAt(path));
    if (file.crc32 === plan.crc32) return file;
    file[Symbol.dispose]();
  } catch (error) {
    if (!(error instanceof DataError)) throw error;
  }
}

async function decideAgain(
  { options, seed }: Manifest,
  dataset: Dataset,
  frames: FrameWriter,
  context: Context,
): Promise<{ decided?: Decided; rows: number }> {
  const setup = setupOf(options, BigInt(seed), dataset.schema, context, {
    tables: tablesOf(dataset.sources),
  });
  const strategy = strategyOf(options).create(setup);
  using _ = { [Symbol.dispose]: (): void => strategy[Symbol.dispose]?.() };
  if ("lotsOf" in strategy) return { rows: 0 };
  const planned = await planAfter(strategy, () => dataset.blocks("surveying"));
  if (!planned) { for await (const _ of dataset.blocks("surveying")); }
  const { rows } = dataset;
  return { decided: await decide(strategy, { options, rows, planned }, frames, context), rows };
}

/** Plans from all the rows of the inputs, into a temporary file. */
export async function planAgain(recorded: Manifest, dataset: Dataset, context: Context): Promise<PlanFile> {
  const { options, seed, dialect, inputs, output: { stem } } = recorded;
  using stack = new DisposableStack();
  const file = stack.use(new TempFile(context.tempDir));
  let size = 0;
  const frames = new FrameWriter("plan", (bytes) => {
    file.write(size, bytes);
    size += bytes.length;
  });
  const { decided, rows } = await decideAgain(recorded, dataset, frames, context);
  frames.finish(
    { seed, options, dialect, stem, inputs, parts: [{ rows, read: [] }], decided } satisfies PlanHeader,
  );
  const owned = stack.move();
  return new PlanFile("the plan", {
    size,
    read: (offset, into) => file.read(offset, into),
    [Symbol.dispose]: () => owned.dispose(),
  });
}
