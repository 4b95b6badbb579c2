// Builds dist/ttv.js: the whole command in one file that imports nothing.
import { type Identifier, parse } from "npm:acorn@8.19.2";
import MagicString from "npm:magic-string@1.5.3";
import { withEagerFunctions } from "./eager_functions.ts";
import { deno, LOCKED, ROOT } from "./tools.ts";

export const BUNDLE: string = `${ROOT}dist/ttv.js`;

const NOTICE =
  `/*! ttv, MIT licence. It includes commander, (c) TJ Holowaychuk, and string-width with its dependencies,
 * (c) Sindre Sorhus, under the same licence, whose text is in ttv's LICENSE file. That also has the
 * licences of libjpeg-turbo, LodePNG and libwebp, and of yaml, (c) Eemeli Aro, which it includes too. */`;

// The bundler lifts every import of a node: module to the top, where loading them takes several times as long
// as Deno's own start, though a small run uses none. So each name becomes a stand-in that loads its module on
// first use. A base class cannot wait, and of EventEmitter the parser needs only three methods.
// Together they save a small run about 30% of its CPU time, and the emitter is over half of that.
const LAZY = `const __lazy = (id, name) => {
  let value;
  const load = () => value ??= name === "default" ? globalThis.process.getBuiltinModule(id) : globalThis.process.getBuiltinModule(id)[name];
  return new Proxy(() => {}, { get: (_, key) => load()[key], apply: (_, self, values) => load()(...values) });
};
class __Emitter {
  #listeners = new Map();
  on(event, listener) { this.#listeners.set(event, [...this.#listeners.get(event) ?? [], listener]); return this; }
  emit(event, ...values) { for (const listener of this.#listeners.get(event) ?? []) listener.apply(this, values); }
  listenerCount(event) { return this.#listeners.get(event)?.length ?? 0; }
}`;

function standIn(id: string, name: string): string {
  if (name === "EventEmitter") return "__Emitter";
  return `__lazy("${id}", "${name}")`;
}

/** The code of threads lies in strings, and must keep its imports, so this goes by the syntax and not by the text. */
function withLazyImports(code: string): string {
  const text = new MagicString(code);
  const declarations: string[] = [];
  for (const statement of parse(code, { ecmaVersion: "latest", sourceType: "module" }).body) {
    if (statement.type !== "ImportDeclaration") continue;
    for (const specifier of statement.specifiers) {
      const name = specifier.type === "ImportSpecifier" ? (specifier.imported as Identifier).name : "default";
      declarations.push(`const ${specifier.local.name} = ${standIn(String(statement.source.value), name)};`);
    }
    text.remove(statement.start, statement.end);
  }
  return [LAZY, ...declarations, text.toString()].join("\n");
}

/** One character beyond Latin-1 would make V8 hold the whole source in two bytes a character. */
function inAscii(code: string): string {
  return code.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export async function bundle(): Promise<void> {
  const draft = `${BUNDLE}.${Deno.pid}.js`;
  const failure = await deno(["bundle", ...LOCKED, "--quiet", "--minify", "--output", draft, "main.ts"]);
  if (failure !== undefined) throw new Error(failure);
  const code = inAscii(withLazyImports(await Deno.readTextFile(draft)));
  await Deno.writeTextFile(draft, `${NOTICE}\n${await withEagerFunctions(code)}`);
  await Deno.rename(draft, BUNDLE);
}

if (import.meta.main) {
  await bundle();
  console.error("wrote dist/ttv.js");
}
