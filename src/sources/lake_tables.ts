// Tables of Delta Lake, Hudi and Iceberg. Their folders keep deleted and outdated rows, and only a log says which.
import { namesIn, statOf } from "../disk/files.ts";
import { join, realName } from "../disk/paths.ts";
import { isPartitionName } from "./partitions.ts";

export interface LakeTable {
  /** With its article. */
  kind: string;
  /** How to get its live rows. */
  hint: string;
}

const SPLIT_THAT = "write its live rows to a Parquet file, and split that";

const DELTA: LakeTable = {
  kind: "a Delta Lake table",
  hint:
    `${SPLIT_THAT}: pyarrow.parquet.write_table(deltalake.DeltaTable(FOLDER).to_pyarrow_table(), "live.parquet")`,
};
const HUDI: LakeTable = {
  kind: "a Hudi table",
  hint: `${SPLIT_THAT}: in Spark, spark.read.format("hudi").load(FOLDER).write.parquet("live")`,
};
const ICEBERG: LakeTable = {
  kind: "an Iceberg table",
  hint: `${SPLIT_THAT}: with pyiceberg, pyarrow.parquet.write_table(table.scan().to_arrow(), "live.parquet")`,
};

/** A folder that the user did not name must cause no question and no error. */
function mayRead(path: string): boolean {
  return Deno.permissions.querySync({ name: "read", path }).state === "granted";
}

function tableAt(dir: string): LakeTable | undefined {
  const has = (name: string): boolean => mayRead(join(dir, name)) && statOf(join(dir, name)) !== undefined;
  if (has("_delta_log")) return DELTA;
  if (has(".hoodie") || has(".hoodie_partition_metadata")) return HUDI;
  const logs = has("data") && has("metadata") ? namesIn(join(dir, "metadata")) : [];
  const isIceberg = logs.some((name) => /^(v\d+|\d+-[-\da-f]+)(\.gz)?\.metadata\.json/.test(name));
  return isIceberg ? ICEBERG : undefined;
}

/** The table that a folder is, or of which it is a partition or, for Iceberg, the `data` folder. */
export function lakeTableAround(dir: string): LakeTable | undefined {
  try {
    const table = tableAt(dir);
    if (table || !mayRead(join(dir, ".."))) return table;
    const name = realName(dir || ".");
    if (isPartitionName(name)) return lakeTableAround(join(dir, ".."));
    return name === "data" && tableAt(join(dir, "..")) === ICEBERG ? ICEBERG : undefined;
  } catch {
    // If it is the input that cannot be read, reading it will say so.
    return undefined;
  }
}
