// Compiles src/kernel/assembly into src/kernel/wasm.ts. With --check it only fails if that file is stale.
import asc from "npm:assemblyscript@0.28.20/asc";
import { fileURLToPath } from "node:url";

const KERNEL: URL = new URL("../src/kernel/", import.meta.url);

async function compile(entry: string): Promise<Uint8Array> {
  let binary: Uint8Array | undefined;
  const flags =
    "-O3 --runtime stub --enable simd --noAssert --use abort= --disableWarning 112 --outFile out.wasm".split(
      " ",
    );
  const { error, stderr } = await asc.main([entry, "--baseDir", fileURLToPath(KERNEL), ...flags], {
    writeFile: (_name: string, contents: Uint8Array | string): void => {
      if (typeof contents !== "string") binary = contents;
    },
  });
  if (error || !binary) throw new Error(`${stderr}`, { cause: error });
  return binary;
}

const source: string =
  `// Generated from ./assembly by \`deno task kernel\`. Base64, as importing bytes needs an unstable flag.
export const KERNEL_WASM: string = "${(await compile("assembly/index.ts")).toBase64()}";
`;
const target: URL = new URL("wasm.ts", KERNEL);

if (!Deno.args.includes("--check")) await Deno.writeTextFile(target, source);
else if (source !== await Deno.readTextFile(target)) {
  console.error("error: src/kernel/wasm.ts is stale\nhint: run `deno task kernel` and commit the result");
  Deno.exit(1);
}
