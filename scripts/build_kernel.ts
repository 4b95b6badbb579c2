// Compiles the assembly/ folder of each kernel/ under src into src/generated/. With --check it
// only fails if one is stale. It always builds all, as one that is built alone can come out differently.
import asc from "npm:assemblyscript@0.28.20/asc";
import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { writeGenerated } from "./tools.ts";

const SOURCE: URL = new URL("../src/", import.meta.url);

/** The sources have no `@inline`, which Deno's formatter cannot parse, so small functions are inlined by size. */
class InlineSmallFunctions {
  declare binaryen: { setAlwaysInlineMaxSize(size: number): void };

  afterCompile(module: { runPasses(passes: string[]): void }): void {
    module.runPasses([
      "remove-unused-module-elements",
      "simplify-locals",
      "vacuum",
      "precompute",
      "optimize-instructions",
    ]);
    this.binaryen.setAlwaysInlineMaxSize(70);
    module.runPasses(["inlining-optimizing"]);
  }
}

async function compile(entry: string): Promise<Uint8Array> {
  let binary: Uint8Array | undefined;
  const flags =
    "-O3 --runtime stub --enable simd --noAssert --importMemory --zeroFilledMemory --initialMemory 32767 --maximumMemory 32767 --use abort= --disableWarning 112 --outFile out.wasm"
      .split(
        " ",
      );
  const { error, stderr } = await asc.main([entry, "--baseDir", fileURLToPath(SOURCE), ...flags], {
    transforms: [InlineSmallFunctions as never],
    writeFile: (_name: string, contents: Uint8Array | string): void => {
      if (typeof contents !== "string") binary = contents;
    },
  });
  if (error || !binary) throw new Error(`${stderr}`, { cause: error });
  return binary;
}

/** The import of env.memory, whose flags, minimum and maximum of 32767 pages are the last seven bytes. */
const MEMORY_IMPORT: Uint8Array = Uint8Array.fromHex("03656e76066d656d6f72790201ffff01ffff01");

async function sourceOf(folder: string): Promise<string> {
  const wasm = await compile(`${folder}/assembly/index.ts`);
  const found = wasm.findIndex((_, at) => MEMORY_IMPORT.every((byte, i) => wasm[at + i] === byte));
  if (found < 0) throw new Error(`the kernel in ${folder} imports no memory of the expected form`);
  return `// Generated from src/${folder}/assembly by \`deno task kernel\`. Base64, as importing bytes needs an unstable flag.
export const WASM: { base64: string; limitsOffset: number } = {
  limitsOffset: ${found + MEMORY_IMPORT.length - 7},
  base64: "${wasm.toBase64()}",
};
`;
}

const folders: string[] = readdirSync(SOURCE, { recursive: true, encoding: "utf8" })
  .flatMap((path) => /^(.*)\/assembly\/index\.ts$/.exec(path.replaceAll("\\", "/"))?.[1] ?? [])
  .sort();

for (const folder of folders) {
  // A kernel is named after the folder that uses it. The one at the top serves text rows.
  const name = folder.split("/").at(-2) ?? "text";
  const path = fileURLToPath(new URL(`generated/${name}_kernel.ts`, SOURCE));
  await writeGenerated(path, await sourceOf(folder), "kernel");
}
