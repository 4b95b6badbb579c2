import { exit } from "./src/cli/exit.ts";
import { run } from "./src/cli/run.ts";

if (import.meta.main) await exit(await run(Deno.args));
