// What a split is for, as far as its name tells.
import type { Notice } from "../../context.ts";

const TRAINING = /(^|[^a-z])(train|training|trainset|trn|learn)([^a-z]|$)/i;
const EVALUATION =
  /(^|[^a-z])(validation|devel|eval|evaluation|test[ab]|testing|(?:valid|val|dev|test)(?:set)?|tst|holdout|heldout)([^a-z]|$)/i;
const VALIDATION = /(^|[^a-z])(validation|devel|(?:valid|val|dev)(?:set)?)([^a-z]|$)/i;
/** As in KDDTrain+ and testData. Not Eval, which ends the names of many benchmarks. */
const IN_CAMEL_CASE = /(?:[Tt](?:rain|est)(?:ing)?|[Vv]al(?:id|idation)?|[Dd]ev)(?![a-z])/g;

/** A capital parts words only in a name that has no split's word otherwise. */
function inWords(name: string): string {
  if (TRAINING.test(name) || EVALUATION.test(name)) return name;
  return name.replace(IN_CAMEL_CASE, (word) => /^[A-Z]/.test(word) ? ` ${word} ` : `${word} `);
}

export function roleOf(name: string): "training" | "evaluation" | undefined {
  const words = inWords(name);
  const trains = TRAINING.test(words);
  if (trains === EVALUATION.test(words)) return undefined;
  return trains ? "training" : "evaluation";
}

/** The order in which splits are used. */
export const Stage = { training: 0, validation: 1, test: 2 } as const;

/** NaN, which is neither before nor after any stage, if the name does not tell. */
export function stageOf(name: string): number {
  const role = roleOf(name);
  if (role === undefined) return NaN;
  if (role === "training") return Stage.training;
  return VALIDATION.test(inWords(name)) ? Stage.validation : Stage.test;
}

/** The word in a file's name that makes it a split, such as "train" in "imdb_train-0001.csv". */
export function roleWordIn(name: string): string | undefined {
  const words = inWords(name);
  return roleOf(name) && (TRAINING.exec(words) ?? EVALUATION.exec(words))![2].toLowerCase();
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
