// Every strategy.
import type { KeyOptions } from "../keys/key_columns.ts";
import { BEFORE, type BeforeOptions } from "./before.ts";
import { DISJOINT, type DisjointOptions } from "./disjoint.ts";
import { EXACT, type ExactOptions } from "./exact.ts";
import { EXTEND, type ExtendOptions } from "./extend.ts";
import { GROUP, type GroupOptions } from "./group.ts";
import { GROUP_STRATIFY } from "./group_stratify.ts";
import { HASH, type HashOptions } from "./hash.ts";
import { HEAD } from "./head.ts";
import { MULTILABEL, type MultilabelOptions } from "./multilabel.ts";
import { PER, type PerOptions } from "./per.ts";
import { RANDOM } from "./random.ts";
import { SEQUENTIAL, type SequentialOptions } from "./sequential.ts";
import type { SizeOptions } from "./setup/sizes.ts";
import { STRATIFY, type StratifyOptions } from "./stratify.ts";
import { TIME, type TimeOptions } from "./time.ts";
import { uniqueAmong, type UniqueOptions } from "./unique.ts";

/** Which row goes where. Give exactly one of `prop`, `rows` and `folds`. */
export interface StrategyOptions
  extends
    SizeOptions,
    KeyOptions,
    ExactOptions,
    StratifyOptions,
    GroupOptions,
    HashOptions,
    TimeOptions,
    SequentialOptions,
    BeforeOptions,
    PerOptions,
    ExtendOptions,
    DisjointOptions,
    UniqueOptions,
    MultilabelOptions {
  /** Repeat the Rust ttv 0.4 where this tool differs from it. */
  compat?: boolean;
}

const FOR_ALL_ROWS = [
  RANDOM,
  EXACT,
  HEAD,
  STRATIFY,
  GROUP,
  GROUP_STRATIFY,
  HASH,
  TIME,
  SEQUENTIAL,
  BEFORE,
  PER,
  MULTILABEL,
  EXTEND,
  DISJOINT,
] as const;

/** Also the order in which the help and a manifest list their options. */
export const STRATEGIES = [...FOR_ALL_ROWS, uniqueAmong(FOR_ALL_ROWS)] as const;

export type StrategyName = typeof STRATEGIES[number]["name"];
