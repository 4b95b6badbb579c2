// One COPY query that does the job. Fields stay text, which spares DuckDB from parsing them.
import { DuckDBInstance } from "@duckdb/node-api";
import process from "node:process";

const [job, path] = process.argv.slice(2);
const rows = `read_csv('${path}', all_varchar = true)`;
const isTrain = {
  random: "random() < 0.8",
  hash: 'hash("user") % 100 < 80',
  stratify:
    "row_number() OVER (PARTITION BY label ORDER BY random()) <= 0.8 * count(*) OVER (PARTITION BY label)",
  last: 'row_number() OVER (PARTITION BY "user" ORDER BY time::TIMESTAMP DESC) > 1',
  time: `time::TIMESTAMP <= (SELECT quantile_disc(time::TIMESTAMP, 0.8) FROM ${rows})`,
}[job];
const connection = await (await DuckDBInstance.create()).connect();
await connection.run(`COPY (SELECT *, CASE WHEN ${isTrain} THEN 'train' ELSE 'test' END AS split FROM ${rows})
  TO 'out' (FORMAT csv, PARTITION_BY split)`);
