// Polars in memory, with fields kept as text. A hash of the id stands in for a random draw.
import pl from "nodejs-polars";
import process from "node:process";

const [job, path] = process.argv.slice(2);
const table = pl.readCSV(path, { inferSchemaLength: 0 });
const isTrain = pl.col(job === "hash" ? "user" : "id").hash(1).cast(pl.Float64).lt(0.8 * 2 ** 64);
table.filter(isTrain).writeCSV("train.csv");
table.filter(isTrain.not()).writeCSV("test.csv");
