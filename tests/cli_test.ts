import { assert, events, test, TTV, until } from "./helper.ts";

test("help, the version, and -q", async (folder) => {
  assert.match((await folder.ok("-V")).stdout, /^ttv \d+\.\d+\.\d+\n$/);
  for (const command of ["split", "inspect", "verify", "audit", "merge", "completions"]) {
    assert.match(
      (await folder.ok(`help ${command}`)).stdout,
      new RegExp(`^Usage: ttv ${command}[^]*--json[^]*Examples:`),
    );
  }
  assert.match((await folder.ok("-h")).stdout, /split +divide a data set/);
  await folder.fails(2, /Usage: ttv/);
  assert.equal(JSON.parse((await folder.ok("completions fish --json")).stdout).shell, "fish");
  folder.write("data.csv", events(10));
  assert.deepEqual(await folder.ok("-q split data.csv -p a=0.5"), { code: 0, stdout: "", stderr: "" });
  assert.match((await folder.ok("split data.csv -p a=0.5 -fv")).stderr, /detail: reading 1 input as CSV/);
});

const hasScript =
  new Deno.Command("sh", { args: ["-c", "script --version | grep -q util-linux"] }).outputSync().success;

test("on a terminal progress is live, and NO_COLOR is honoured", async (folder) => {
  folder.write("data.csv", events(60_000));
  for (
    const [setting, hint, progress] of [["-u NO_COLOR", "", /splitting +[\d,]+ rows .*B\/s/], [
      "NO_COLOR=1",
      "-t 120000",
      /splitting +\d+% .* left/,
    ]]
  ) {
    // The pipe stays open until the test has seen the display.
    const command =
      `(cat data.csv; until [ -e seen ]; do sleep 0.05; done; rm seen) | env ${setting} TERM=xterm ${
        TTV.join(" ")
      } split -p a=0.5,b=0.5 -f -o out/ ${hint}`;
    const running = folder.exec(["script", "-qefc", command, "screen"]);
    await until(() =>
      folder.list().includes("screen") && progress.test(folder.text("screen")) &&
      /b +[1-9][\d,]{4,}/.test(folder.text("screen"))
    )
      .finally(() => folder.write("seen", ""));
    const { code, stdout } = await running;
    assert.equal(code, 0);
    assert.match(stdout, /Split 60,000 rows/);
    assert.equal(stdout.includes("\x1b[36m"), !hint);
    Deno.removeSync(folder.path("screen"));
  }
}, { ignore: !hasScript });
