// What a split is for, as far as its name tells.
import type { Notice } from "../../context.ts";

const TRAINING = /(^|[^a-z])(train|training|trainset|trn|learn)([^a-z]|$)/i;
const EVALUATION =
  /(^|[^a-z])(val|valid|validation|dev|devel|eval|evaluation|test[ab]?|testing|testset|tst|holdout|heldout)([^a-z]|$)/i;

export function roleOf(name: string): "training" | "evaluation" | undefined {
  const trains = TRAINING.test(name);
  if (trains === EVALUATION.test(name)) return undefined;
  return trains ? "training" : "evaluation";
}

const VALIDATION = /(^|[^a-z])(val|valid|validation|dev|devel)([^a-z]|$)/i;

/** The order in which splits are used. */
export const Stage = { training: 0, validation: 1, test: 2 } as const;

/** NaN, which is neither before nor after any stage, if the name does not tell. */
export function stageOf(name: string): number {
  const role = roleOf(name);
  if (role === undefined) return NaN;
  if (role === "training") return Stage.training;
  return VALIDATION.test(name) ? Stage.validation : Stage.test;
}

/** The word in a file's name that makes it a split, such as "train" in "imdb_train-0001.csv". */
export function roleWordIn(name: string): string | undefined {
  return roleOf(name) && (TRAINING.exec(name) ?? EVALUATION.exec(name))![2].toLowerCase();
}

/** Warns if splits that follow each other in time would train on the future. */
export function timeOrderNotices(names: readonly string[]): Notice[] {
  const roles = names.map(roleOf);
  const evaluation = roles.indexOf("evaluation");
  const training = roles.lastIndexOf("training");
  if (evaluation < 0 || training < evaluation) return [];
  return [{
    level: "warning",
    message: `${names[training]} is later in time than ${
      names[evaluation]
    }, so a model would learn from the future`,
    hint: `splits follow each other in the order named: name ${names[training]} first`,
  }];
}
