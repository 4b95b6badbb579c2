// Hashes whole rows by their values: see ../kernel/assembly/hashes.ts.
import { byCodePoints } from "../../../disk/paths.ts";
import type { Pointer } from "../../../kernel/exports.ts";
import { Kind } from "../kernel/exports.ts";
import { isIgnored, type RowSelection } from "../../block.ts";
import { type Batch, type Cells, type Scan } from "../cells.ts";
import type { TableColumn } from "../columns.ts";
import type { Region } from "../heap.ts";
import type { Leaf, Shape } from "../metadata/schema.ts";
import { Scanner } from "../read/scanner.ts";
import type { Window } from "../read/segment.ts";
import type { Workspace } from "../workspace.ts";

export const HASH_BYTES = 16;
/** The longest text whose Unicode forms are folded. That can make it three times as long. */
const LONGEST_FOLDED: number = 2 ** 20;

type Hashable = Shape & Pick<Leaf, "kind" | "scale" | "gaps"> & { foldsText?: boolean };

/** What goes into a row's hash. A place stands for a column's position, and a leaf's within it by name. */
export interface HashPlan {
  /** In the order in which they are stored, which is that of a copy. */
  leaves: Leaf[];
  places: bigint[];
  partitionKeys: { key: string; place: bigint }[];
  foldsText: boolean;
}

/** With a `selection`, rows are being compared, and the Unicode forms of a string are alike. */
export function planHashes(columns: readonly TableColumn[], selection?: RowSelection): HashPlan {
  const plan: HashPlan = { leaves: [], places: [], partitionKeys: [], foldsText: selection !== undefined };
  const ignoredPaths = selection?.ignoredPaths ?? [];
  columns.forEach(({ name, field }, position) => {
    const place = BigInt(position) << 32n;
    if (!field) plan.partitionKeys.push({ key: name, place });
    const leaves = field?.leaves.filter((leaf) => !isIgnored(leaf.name, ignoredPaths)) ?? [];
    const byName = leaves.toSorted((a, b) => byCodePoints(a.name, b.name));
    const ranks = new Map(byName.map((leaf, rank) => [leaf, BigInt(rank)]));
    for (const leaf of leaves) {
      plan.leaves.push(leaf);
      plan.places.push(place + ranks.get(leaf)!);
    }
  });
  return plan;
}

function addCells(cells: Cells, leaf: Hashable, place: bigint, hashes: Pointer, workspace: Workspace): void {
  using gaps = workspace.heap.holding(Uint8Array.from(leaf.gaps));
  using room = workspace.heap.region(leaf.foldsText ? 3 * LONGEST_FOLDED : 0);
  const { start, bounds, rows } = cells;
  const { kind, scale } = leaf;
  const textRoom = leaf.foldsText ? room.start : 0;
  workspace.forColumn(leaf).hashCells(start, bounds, rows, kind, scale, gaps.start, place, hashes, textRoom);
}

/** Takes a batch of a scan of the plan's leaves. */
export function addBatch(batch: Batch, plan: HashPlan, hashes: Region, workspace: Workspace): void {
  const { column, firstRow } = batch;
  const leaf = plan.leaves[column];
  const foldsText = plan.foldsText && leaf.kind === Kind.bytes && leaf.annotation === "STRING";
  addCells(
    batch,
    { ...leaf, foldsText },
    plan.places[column],
    hashes.start + firstRow * HASH_BYTES,
    workspace,
  );
}

/** Counts a partition's value as the integer or the string that it would be in a file. */
function addPartitionValue(value: string | null, place: bigint, hash: Pointer, workspace: Workspace): void {
  const isInteger = /^(0|-?[1-9]\d{0,17})$/.test(value ?? "");
  const text = new TextEncoder().encode(value ?? "");
  const stored = isInteger ? BigInt64Array.of(BigInt(value!)) : Uint32Array.of(text.length);
  const cell = value === null ? [0] : [1, ...new Uint8Array(stored.buffer), ...isInteger ? [] : text];
  using content = workspace.heap.holding(Uint8Array.from(cell));
  using bounds = workspace.heap.region(8);
  bounds.u32.set([0, cell.length]);
  const type = isInteger ? { kind: Kind.signed, width: 8 } : { kind: Kind.bytes, width: 0 };
  const leaf = { ...type, maxDefinition: 1, maxRepetition: 0, scale: 0, gaps: [2] };
  addCells({ start: content.start, bounds: bounds.start, rows: 1 }, leaf, place, hash, workspace);
}

/** Hashes a window at a time, as it must read the columns one after the other. */
export class RowHasher implements Disposable {
  /** `HASH_BYTES` for each row of the latest window. */
  readonly hashes: Region;
  readonly #plan: HashPlan;
  readonly #workspace: Workspace;
  readonly #scanner: Scanner;
  #window?: Window;

  constructor(plan: HashPlan, workspace: Workspace) {
    this.hashes = workspace.heap.region();
    this.#plan = plan;
    this.#workspace = workspace;
    this.#scanner = new Scanner(plan.leaves);
  }

  #start(window: Window, partition: Map<string, string | null>, mayWait: boolean): Scan {
    const start = this.hashes.clear(window.rows * HASH_BYTES);
    const { partitionKeys } = this.#plan;
    for (const { key, place } of partitionKeys) {
      addPartitionValue(partition.get(key)!, place, start, this.#workspace);
    }
    const words = this.#workspace.heap.u32(start, partitionKeys.length ? 4 * window.rows : 0);
    for (let i = 4; i < words.length; i++) words[i] = words[i - 4];
    this.#window = window;
    return this.#scanner.scan(window, mayWait);
  }

  /** With the help of other threads. Once that has begun, every window must be hashed this way. */
  async hashSoon(window: Window, partition: Map<string, string | null>): Promise<void> {
    const scan = this.#start(window, partition, true);
    await this.#workspace.runSteps(
      scan,
      (batch) => addBatch(batch, this.#plan, this.hashes, this.#workspace),
    );
  }

  /** Does nothing if the window has been hashed. */
  hashNow(window: Window, partition: Map<string, string | null>): void {
    if (this.#window === window) return;
    for (const batch of this.#start(window, partition, false)) {
      addBatch(batch as Batch, this.#plan, this.hashes, this.#workspace);
    }
  }

  [Symbol.dispose](): void {
    this.#scanner[Symbol.dispose]();
    this.hashes[Symbol.dispose]();
  }
}
