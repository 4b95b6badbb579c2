// Has the functions that a plain split calls come compiled from Deno's code cache.
//
// Deno stores V8's code cache before a module runs, so the cache holds only the functions that V8 compiles at once:
// those that stand in parentheses. This runs the bundle to see which functions are called, and puts them there.
import { type AnyNode, type Function as FunctionNode, parse } from "npm:acorn@8.19.2";
import { fullAncestor } from "npm:acorn-walk@8.3.5";
import MagicString from "npm:magic-string@1.5.3";
import { deno } from "./tools.ts";

const TRIALS: string[] = ["split table.csv -p train=0.8,test=0.2 --seed 1 -o out/", "--version", "--help"];

/** Defines a method as a class body does. */
const DEFINE_METHOD =
  "var __method=(function(on,name,value){Object.defineProperty(on,name,{value,writable:true,configurable:true})});";

interface Coverage {
  url: string;
  functions: { ranges: { endOffset: number; count: number }[] }[];
}

/** An ordinary table: an id, a key that repeats, a class, a time, a number and some text. */
function trialTable(): string {
  const row = (id: number): string =>
    `${id},u${id * 7919 % 997},${"abc"[id % 3]},${1.6e9 + id},${
      Math.sin(id * id).toFixed(4)
    },"some words, and ${id}"\n`;
  return "id,user,label,time,score,text\n" + Array.from({ length: 600 }, (_, id) => row(id)).join("");
}

/** Where each function that the trials call ends in the code. */
async function endsOfCalledFunctions(code: string): Promise<Set<number>> {
  const dir = await Deno.makeTempDir();
  try {
    Deno.writeTextFileSync(`${dir}/trial.js`, code);
    Deno.writeTextFileSync(`${dir}/table.csv`, trialTable());
    const run = ["run", "--no-config", "--no-code-cache", "--allow-read", "--allow-write", "--coverage=seen"];
    for (const trial of TRIALS) {
      const failure = await deno([...run, "trial.js", ...trial.split(" ")], dir);
      if (failure !== undefined) throw new Error(`ttv ${trial} failed:\n${failure}`);
    }
    const called = Array.from(Deno.readDirSync(`${dir}/seen`))
      .filter(({ name }) => name.endsWith(".json"))
      .map(({ name }): Coverage => JSON.parse(Deno.readTextFileSync(`${dir}/seen/${name}`)))
      .filter(({ url }) => url.endsWith("/trial.js"))
      .flatMap(({ functions }) => functions.map(({ ranges: [whole] }) => whole))
      .filter(({ count }) => count > 0);
    if (!called.length) throw new Error("Deno reported no coverage of the bundle");
    return new Set(called.map(({ endOffset }) => endOffset));
  } finally {
    await Deno.remove(dir, { recursive: true });
  }
}

function keywordOf({ async, generator }: FunctionNode): string {
  return `${async ? "async " : ""}function${generator ? "*" : ""}`;
}

/** A method cannot stand in parentheses, but a function that takes its place can. */
function rewriteMethod(text: MagicString, method: AnyNode, body: FunctionNode): void {
  if (method.type !== "MethodDefinition" && method.type !== "Property") return;
  const isOrdinary = method.type === "Property" ? method.method : method.kind === "method";
  const usesSuper = /\bsuper\b/.test(text.original.slice(body.start, body.end));
  if (!isOrdinary || usesSuper || method.computed || method.key.type !== "Identifier") return;
  const { name } = method.key;
  if (method.type === "Property") {
    text.update(method.start, body.start, `${name}:(${keywordOf(body)}`).appendLeft(body.end, ")");
    return;
  }
  // A static block sees the private names of its class.
  const owner = method.static ? "this" : "this.prototype";
  text.update(method.start, body.start, `;static{__method(${owner},"${name}",(${keywordOf(body)}`);
  text.appendLeft(body.end, "))}");
}

/** Takes a script whose top level declares no import, and returns one that does the same. */
export async function withEagerFunctions(code: string): Promise<string> {
  const called = await endsOfCalledFunctions(code);
  const text = new MagicString(code);
  const hoisted: FunctionNode[] = [];
  fullAncestor(parse(code, { ecmaVersion: "latest", sourceType: "module" }), (node, _, ancestors) => {
    if (!/Function/.test(node.type) || !called.has(node.end)) return;
    const body = node as FunctionNode;
    const parent = ancestors.at(-2) as AnyNode;
    const isMethod = parent.type === "MethodDefinition" ||
      (parent.type === "Property" && (parent.method || parent.kind !== "init"));
    if (isMethod) rewriteMethod(text, parent, body);
    else if (node.type !== "FunctionDeclaration") {
      text.prependRight(body.start, "(").appendLeft(body.end, ")");
    } else if (parent.type === "Program") hoisted.push(body);
  });
  // A declaration can be called before its place, so the variable that takes over is set at the very top.
  const variables = hoisted.map((declaration) => {
    const { id, start, end } = declaration;
    const variable = `var ${id!.name}=(${keywordOf(declaration)}${text.slice(id!.end, end)});`;
    text.overwrite(start, end, ";");
    return variable;
  });
  return [DEFINE_METHOD, ...variables, text.toString()].join("");
}
