// Which split gives way to which: it loses the rows that they share, and is searched for the other's items.
import { UsageError } from "../errors.ts";
import { shellFlag } from "../shell.ts";
import { Stage, stageOf } from "../strategies/setup/split_roles.ts";
import { listSome, quoted } from "../text.ts";
import type { AuditedSplits } from "../checks/matching/leak_check.ts";

export interface Precedence {
  /** The splits that give way to any other. Each comes before those that it gives way to. */
  givers: number[];
  givesWay(split: number, other: number): boolean;
}

/** A split gives way to those of a higher rank. */
function precedenceBy(ranks: number[], { setOf }: AuditedSplits): Precedence {
  const givesWay = (split: number, other: number): boolean =>
    ranks[split] < ranks[other] && setOf(split) === setOf(other);
  const givers = [...ranks.keys()].filter((split) => ranks.some((_, other) => givesWay(split, other)));
  return { givers: givers.sort((a, b) => ranks[a] - ranks[b]), givesWay };
}

/** A split that --items names is held out whatever it is called, and if just one other is left, that is the corpus. */
function stagesOf({ names, benchmarks }: AuditedSplits): number[] {
  return names.map((name, split) => {
    if (benchmarks?.has(split)) return Stage.test;
    return benchmarks?.size === names.length - 1 ? Stage.training : stageOf(name);
  });
}

function hasTraining(splits: AuditedSplits): boolean {
  return stagesOf(splits).includes(Stage.training);
}

/** Beside a training split, a name that tells nothing is taken for a benchmark's. */
function byNames(splits: AuditedSplits): Precedence {
  const { names } = splits;
  const stages = stagesOf(splits);
  const ranks = stages.map((stage, split) =>
    stage === Stage.training ? split : names.length + Number(stage !== Stage.validation)
  );
  const precedence = precedenceBy(ranks, splits);
  if (precedence.givers.length && (hasTraining(splits) || !stages.includes(NaN))) return precedence;
  const corpus = names.find((_, split) => !splits.benchmarks?.has(split))!;
  throw new UsageError(
    `the names ${listSome(names.map(quoted), 6)} do not tell which split gives way to the others`,
    `name it, as in ${shellFlag("--from", corpus)}; or call it train, as in train=PATH`,
  );
}

/** `from` has names, or lists of them. Each gives way to all splits but those named before it. */
export function precedenceOf(splits: AuditedSplits, from: string[] | undefined): Precedence {
  if (!from?.length) return byNames(splits);
  const { names } = splits;
  const named = [...new Set(from.flatMap((text) => names.includes(text) ? [text] : text.split(",")))];
  const unknown = named.find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw new UsageError(
      `--from: there is no split ${quoted(unknown)}; the splits are ${listSome(names.map(quoted))}`,
    );
  }
  return precedenceBy(names.map((name) => named.includes(name) ? named.indexOf(name) : named.length), splits);
}

/** Who is searched for whose items. Training data is never an item, whoever loses the rows that match. */
export function searchOrderOf(splits: AuditedSplits, from: string[] | undefined): Precedence["givesWay"] {
  const { givesWay } = hasTraining(splits) ? byNames(splits) : precedenceOf(splits, from);
  const stages = stagesOf(splits);
  return (split, other) =>
    !splits.benchmarks?.has(split) && stages[other] !== Stage.training && givesWay(split, other);
}
