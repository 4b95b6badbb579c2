// --group: no group is in two splits, and sizes in rows come as close to the request as the groups allow.
// --link and --similar make groups too, by chains: see ../keys/clusters/clusters.ts.
// Two passes; up to 56 bytes of memory a group, and 4 bytes of temporary file a row past the first six million.
import type { Notice } from "../context.ts";
import type { Tape } from "../disk/tape.ts";
import { UsageError } from "../errors.ts";
import type { Block } from "../formats/block.ts";
import { type ClusterColumns, Clusters } from "../keys/clusters/clusters.ts";
import { compose, type Composition } from "../keys/composition.ts";
import { type Grouping, KeyGroups } from "../keys/grouping.ts";
import type { KeyColumns } from "../keys/key_columns.ts";
import { describeDefaults, FILE, type Kind, KINDS, parseKind, TEXT } from "../keys/similar/kinds.ts";
import { checkSimilarity } from "../keys/similar/threshold.ts";
import { shellFlag } from "../shell.ts";
import { formatShare, listAlternatives, plural, sum } from "../text.ts";
import { packGroups } from "./algorithms/packing.ts";
import { CombinedKeyWatch, describeKey } from "./findings/combined_key.ts";
import type { Setup, StrategyDefinition, Written } from "./definition.ts";
import { GROUPINGS } from "./setup/flags.ts";
import { watch, type Watcher } from "./guarantees/watcher.ts";
import { groupsStayWhole } from "./guarantees/whole_groups.ts";
import { distinctKeyNotice, emptyKeyNotices, offTargetNotices } from "./findings/notices.ts";
import { apportion } from "./setup/sizes.ts";
import type { Findings, Planner, Stretch } from "./strategy.ts";

export interface GroupOptions {
  /** Keep rows that agree in these columns in one split. */
  group?: string[];
  /**
   * Keep rows together that share a value in any of these columns. Each entry, such as "q1,q2", lists columns that
   * hold the same kind of value.
   */
  link?: string[];
  /** Keep rows together whose texts in this column are near-duplicates. In a folder, `content` compares pictures. */
  similar?: string;
  /** "COL=KIND": what the column of `similar` holds, which decides how it is compared. Default: text. */
  kind?: string[];
  /** Folders with the pictures or files that the column names, if they are neither relative to the table nor beside it. */
  files?: string[];
  /** The least similarity of near-duplicates, up to 1. Its default follows the kind: 0.7 for texts and pictures. */
  similarity?: number;
}

/** `tables` are those from which the paths in cells start. */
export function groupColumnsOf(options: GroupOptions, columns: KeyColumns, tables: string[]): ClusterColumns {
  const group = options.group && columns.combined("group", options.group);
  const links = (options.link ?? []).map((list) => columns.each("link", list));
  const column = options.similar === undefined ? undefined : columns.single("similar", options.similar);
  const kind = options.kind && columns.kindOf(column!, options.kind);
  const similar = kind?.readsFiles ? column!.asFiles({ tables, folders: options.files ?? [] }) : column;
  return { group, links, similar, kind, similarity: options.similarity };
}

export function groupingOf({ options, columns, input, context }: Setup<GroupOptions>): Grouping {
  const found = groupColumnsOf(options, columns, input.tables);
  if (!found.links.length && !found.similar) return new KeyGroups(found.group!, context);
  return new Clusters({ ...found, isPart: input.isPart }, context);
}

function giantClusterNotice(largest: number, rows: number, ties: string[], options: GroupOptions): Notice {
  const disjoint = options.link?.map((list) => shellFlag("--disjoint", list)).join(" ");
  const remedies = [
    "empty a value that stands for no real thing",
    ...options.link ? ["link by fewer columns"] : [],
    ...options.similar === undefined ? [] : ["raise --similarity"],
    ...disjoint
      ? [`use ${disjoint} in place of --link, which leaves out the rows that would join two splits`]
      : [],
  ];
  return {
    level: "warning",
    message:
      `one cluster has ${plural(largest, "row")} (${
        formatShare(largest / rows)
      }), so the sizes cannot be met; ` +
      `it is held together most by ${ties.join(", ") || "a long chain of rows"}`,
    hint: remedies.join(", or "),
  };
}

/** Pictures in a folder need no --kind, and have the thresholds of texts. */
function namedKind({ kind }: GroupOptions): Kind {
  return kind?.map(parseKind)[0].kind ?? TEXT;
}

/** --place is no strategy's flag, but it too looks for a table's files in the folders of --files. */
export function placesFiles(options: object): boolean {
  return "place" in options && options.place !== undefined;
}

function check(options: GroupOptions): void {
  const kind = namedKind(options);
  checkSimilarity(options.similarity, kind);
  if (options.files && !kind.readsFiles && !placesFiles(options)) {
    throw new UsageError(
      `--files has no meaning for ${kind.plural}`,
      "pass --kind COL=picture or --kind COL=file",
    );
  }
}

/** What --similar takes for alike, and from which similarity. */
export function describeSimilar(options: GroupOptions): { alike: string; threshold: string } {
  const kind = namedKind(options);
  const { similar, similarity = kind.similarity.usual } = options;
  if (kind === FILE) return { alike: `identical files in ${similar}`, threshold: "" };
  const alike = kind === TEXT ? "near-duplicates" : `similar ${kind.plural}`;
  return { alike: `${alike} in ${similar}`, threshold: ` from a similarity of ${similarity}` };
}

function describe(options: GroupOptions): string {
  const { group, link, similar } = options;
  const { alike, threshold } = describeSimilar(options);
  return [
    group && `grouped by ${describeKey(group)}`,
    link && `linked by ${link.join(" and by ")}`,
    similar !== undefined && `with ${alike} together${threshold}`,
  ].filter(Boolean).join(", ");
}

/** Strategies that also balance classes extend it, and move groups after the packing. */
export class Grouped implements Planner {
  protected readonly setup: Setup<GroupOptions>;
  protected readonly grouping: Grouping;
  protected groupSizes: Float64Array | Int32Array = new Float64Array();
  protected weights: bigint[] = [];
  protected targets: number[] = [];
  protected lotOf: Uint16Array = new Uint16Array();
  readonly #combined?: CombinedKeyWatch;
  #packedSizes: number[] = [];
  #nextIds!: (rows: number) => Int32Array;

  constructor(setup: Setup<GroupOptions>) {
    this.setup = setup;
    this.grouping = groupingOf(setup);
    const { key } = this.grouping;
    this.#combined = key && new CombinedKeyWatch(key.reader, "--group", setup.sizes.names.length);
  }

  async collect(block: Block): Promise<void> {
    await this.grouping.add(block);
  }

  async plan(rows: number): Promise<number[]> {
    this.groupSizes = await this.grouping.settle();
    this.weights = this.setup.sizes.weights(rows);
    this.targets = apportion(rows, this.weights);
    this.lotOf = packGroups(this.groupSizes, this.targets, this.weights, this.setup.random);
    this.#packedSizes = this.lotSizes();
    this.#nextIds = this.grouping.reader();
    return this.#packedSizes;
  }

  /** After the packing: which classes each group holds. */
  protected compose(classOfRows: Tape<Int32Array>): Promise<Composition> {
    return compose(this.grouping, this.groupSizes.length, classOfRows, this.setup.context);
  }

  assign({ lots, rows }: Stretch): void {
    const { lotOf } = this;
    const ids = this.#nextIds(rows);
    for (let row = 0; row < rows; row++) lots[row] = lotOf[ids[row]];
  }

  see(block: Block, lots: Uint16Array): void {
    this.#combined?.see(block, lots);
    if (this.grouping instanceof Clusters) this.grouping.revisit(block);
  }

  /** The rows of each lot. */
  protected lotSizes(): number[] {
    const rows = this.weights.map(() => 0);
    const { lotOf, groupSizes } = this;
    for (let group = 0; group < lotOf.length; group++) rows[lotOf[group]] += groupSizes[group];
    return rows;
  }

  /** Why lots of these sizes are not nearer to their targets. */
  protected causeOfMiss(rows: number[]): string {
    const miss = (sizes: number[]): number =>
      sum(sizes.map((size, lot) => Math.abs(size - this.targets[lot])));
    return miss(rows) > miss(this.#packedSizes)
      ? "size was traded for class balance, as whole groups do not allow both"
      : "groups are too large or too few to come closer";
  }

  /** Whether every row that has a key is a group of its own. The rows without one are one group. */
  #keysAreDistinct(rows: number): boolean {
    if (!(this.grouping instanceof KeyGroups)) return false;
    const empty = this.grouping.key.empty.count;
    const keyed = rows - empty;
    return keyed > 1 && this.groupSizes.length === keyed + Math.min(empty, 1);
  }

  findings(): Findings {
    const lots = this.weights.map(() => ({ groups: 0 }));
    const rows = this.lotSizes();
    for (const lot of this.lotOf) lots[lot].groups++;
    const { key } = this.grouping;
    const cause = this.causeOfMiss(rows);
    const notices = [
      ...key ? emptyKeyNotices(key.reader, key.empty) : [],
      ...key && this.#keysAreDistinct(sum(rows)) ? [distinctKeyNotice(key.reader)] : [],
      ...this.#combined?.notices() ?? [],
    ];
    const misses = offTargetNotices(this.setup.sizes.names, rows, this.targets, cause);
    if (!(this.grouping instanceof Clusters)) return { lots, notices: [...notices, ...misses] };
    const { ties, ...clusters } = this.grouping.summary();
    notices.push(...this.grouping.notices());
    const isGiant = misses.length > 0 && clusters.largest > Math.max(1, ...this.targets);
    if (isGiant) notices.push(giantClusterNotice(clusters.largest, sum(rows), ties, this.setup.options));
    notices.push(...misses);
    return { lots, summary: { clusters }, notices };
  }

  [Symbol.dispose](): void {
    this.grouping[Symbol.dispose]();
  }
}

/** Checks that groups are whole, in the same pass as any other watchers. */
export async function checkGroups(written: Written<GroupOptions>, ...others: Watcher[]): Promise<string[]> {
  using grouping = groupingOf(written);
  return await watch(written, groupsStayWhole(written, grouping), ...others);
}

export const GROUP: StrategyDefinition<GroupOptions, "group"> = {
  name: "group",
  flags: [
    {
      option: "group",
      kind: "columns",
      help: "keep rows with the same values in all these columns in one split",
    },
    {
      option: "link",
      kind: "texts",
      value: "cols",
      since: 2,
      help:
        "keep rows together that share a value in any of these columns; repeat it for other kinds of value",
    },
    {
      option: "similar",
      kind: "column",
      since: 2,
      help: "keep rows together whose cells are near-duplicates; for a folder of images: content",
    },
    {
      option: "kind",
      kind: "texts",
      value: "col=kind",
      since: 4,
      needs: ["similar"],
      help: `what the column of --similar holds: ${listAlternatives(KINDS.map(({ name }) => name))}`,
    },
    {
      option: "files",
      kind: "texts",
      value: "dir",
      since: 4,
      needs: ["similar", "place"],
      help: "the folder with the pictures or files that the column names, if they are not beside the table",
    },
    {
      option: "similarity",
      kind: "number",
      since: 2,
      needs: ["similar"],
      help: `the similarity at which rows count as near-duplicates, up to 1 (default: ${describeDefaults()})`,
    },
  ],
  conflicts: [
    [["exact"], GROUPINGS, "whole groups seldom add up to an exact size; they come as close as they can"],
  ],
  isAskedFor: ({ group, link, similar }) => (group ?? link ?? similar) !== undefined,
  check,
  surveys: true,
  describe,
  create: (setup) => new Grouped(setup),
  guarantee: {
    claim: ({ link, similar }) =>
      `no ${(link ?? similar) === undefined ? "group" : "cluster"} is in two splits`,
    figures: () => ["groups"],
    check: checkGroups,
  },
};
