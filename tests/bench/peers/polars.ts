// Polars in memory, with fields kept as text. A hash of the id stands in for a random draw.
import pl from "npm:nodejs-polars@0.26.1";

const [job, path] = Deno.args;
const table = pl.readCSV(path, { inferSchemaLength: 0 });
const isTrain = pl.col(job === "hash" ? "user" : "id").hash(1).modulo(100).lt(80);
table.filter(isTrain).writeCSV("train.csv");
table.filter(isTrain.not()).writeCSV("test.csv");
