// The library as a program with types uses it. CI checks this file's types, unlike those of the other tests.
import {
  type Audit,
  audit,
  type AuditOptions,
  type ExamplePlace,
  type LeakKind,
  type MadeCheck,
  type Matched,
  mend,
  type MendedSplit,
  type NamedInputs,
  type SuspectCount,
  UsageError,
} from "../../src/mod.ts";

function assertSame(actual: unknown, expected: unknown): void {
  if (JSON.stringify(actual) !== JSON.stringify(expected)) {
    throw new Error(`unexpected: ${JSON.stringify(actual)}`);
  }
}

function splits(): NamedInputs[] {
  const tables = { train: "user,t\nu1,1\nu2,2\n", test: "user,t\nu2,9\n" };
  return Object.entries(tables).map(([name, text]) => ({
    name,
    inputs: [{ name: "data.csv", stream: new Response(text).body! }],
  }));
}

Deno.test("the results of an audit and a mend have types that can be named", async () => {
  const options: AuditOptions = { group: "user", time: ["t"], gap: "3", accept: "t" };
  const result: Audit = await audit({ ...options, splits: splits() });
  const checks: MadeCheck[] = result.checks;
  const kinds: LeakKind[] = checks.map(({ kind }) => kind);
  const place: ExamplePlace = result.leaks[0].examples[0][1];
  const counts: SuspectCount[] | undefined = result.search?.counts;
  assertSame([kinds, checks[2].gap, place.value, counts], [["rows", "group", "time"], "3", "u2", []]);

  const mended = await mend({ splits: splits(), group: ["user"], dryRun: true });
  const train: MendedSplit = mended.manifest.splits[0];
  const reason: Matched = mended.removed[0];
  assertSame([train.removed, reason.kind], [1, "group"]);
});

Deno.test("an option of the wrong type neither compiles nor runs", async () => {
  // @ts-expect-error: A column goes by its name.
  const error = await audit({ splits: splits(), group: 1 }).catch((error) => error);
  assertSame(error instanceof UsageError, true);
});

Deno.test("every type that a public one mentions is exported", async () => {
  const command = new Deno.Command(Deno.execPath(), {
    args: ["doc", "--lint", "src/mod.ts"],
    cwd: new URL("../..", import.meta.url),
    env: { NO_COLOR: "1" },
  });
  const report = new TextDecoder().decode((await command.output()).stderr);
  const hidden = Array.from(report.matchAll(/references private type '(\w+)'/g), ([, name]) => name);
  // These are no types, but the lists from which three unions of names are derived.
  assertSame(hidden.sort(), ["LIST", "PLACES", "STRATEGIES"]);
});
