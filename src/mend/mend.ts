import type { MendOptions, MendResult } from "./mend_result.ts";

/**
 * Copies splits without the rows that leak, and writes the removed rows beside them. It writes all files or none.
 *
 * @example
 * ```ts
 * import { mend } from "../mod.ts";
 *
 * const csv = (text: string) => [{ name: "data.csv", stream: new Response(text).body! }];
 * const output = await Deno.makeTempDir();
 * await mend({
 *   splits: [{ name: "train", inputs: csv("user,y\nu1,0\nu2,1\n") }, { name: "test", inputs: csv("user,y\nu2,0\n") }],
 *   group: ["user"],
 *   output,
 * });
 * if (await Deno.readTextFile(`${output}/train/data.csv`) !== "user,y\nu1,0\n") throw new Error("u2 must go");
 * await Deno.remove(output, { recursive: true });
 * ```
 *
 * @throws {UsageError} if the options are wrong.
 * @throws {DataError} if the data is bad, or reading or writing fails.
 */
export async function mend(options: MendOptions): Promise<MendResult> {
  const { runMend } = await import("./run_mend.ts");
  return await runMend(options);
}
