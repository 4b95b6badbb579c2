// Compiles src/kernel/assembly into src/kernel/wasm.ts. With --check it only fails if that file is stale.
import asc from "npm:assemblyscript@0.28.20/asc";
import { fileURLToPath } from "node:url";

const KERNEL: URL = new URL("../src/kernel/", import.meta.url);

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
    "-O3 --runtime stub --enable simd --noAssert --initialMemory 32767 --maximumMemory 32767 --use abort= --disableWarning 112 --outFile out.wasm"
      .split(
        " ",
      );
  const { error, stderr } = await asc.main([entry, "--baseDir", fileURLToPath(KERNEL), ...flags], {
    transforms: [InlineSmallFunctions as never],
    writeFile: (_name: string, contents: Uint8Array | string): void => {
      if (typeof contents !== "string") binary = contents;
    },
  });
  if (error || !binary) throw new Error(`${stderr}`, { cause: error });
  return binary;
}

const wasm: Uint8Array = await compile("assembly/index.ts");
/** The memory section: one memory, with a minimum and a maximum of 32767 pages in three bytes each. */
const MEMORY_SECTION: Uint8Array = Uint8Array.fromHex("05080101ffff01ffff01");
const section: number = wasm.findIndex((_, at) => MEMORY_SECTION.every((byte, i) => wasm[at + i] === byte));
if (section < 0) throw new Error("the kernel has no memory section of the expected form");

const source: string =
  `// Generated from ./assembly by \`deno task kernel\`. Base64, as importing bytes needs an unstable flag.
export const KERNEL_WASM: string = "${wasm.toBase64()}";
/** Where its memory's minimum and maximum are. */
export const LIMITS_OFFSET: number = ${section + 4};
`;
const target: URL = new URL("wasm.ts", KERNEL);

if (!Deno.args.includes("--check")) await Deno.writeTextFile(target, source);
else if (source !== await Deno.readTextFile(target)) {
  console.error("error: src/kernel/wasm.ts is stale\nhint: run `deno task kernel` and commit the result");
  Deno.exit(1);
}
