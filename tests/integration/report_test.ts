// Opens the HTML reports in Chromium. With SCREENSHOTS set to a folder, it also saves what each looks like.
import { pathToFileURL } from "node:url";
import { chromium } from "npm:playwright-core@1.64.1";
import { assert, lines, range, test } from "../helper.ts";
import { which } from "./routes.ts";

const VIEWS = [["light", 1000], ["dark", 1000], ["light", 360], ["dark", 360]];

/** Runs in the page. The contrast of each piece of text with what is behind it, as WCAG 2 defines it. */
function contrasts() {
  const channels = (colour) => colour.match(/[\d.]+/g).map(Number);
  const luminance = (colour) =>
    [0.2126, 0.7152, 0.0722].reduce((sum, weight, i) => {
      const value = channels(colour)[i] / 255;
      return sum + weight * (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4);
    }, 0);
  const behind = (element) => {
    const colour = getComputedStyle(element).backgroundColor;
    return channels(colour)[3] === 0 ? behind(element.parentElement) : colour;
  };
  const texts = [...document.querySelectorAll("body *")]
    .filter(({ childNodes }) => [...childNodes].some((node) => node.nodeType === 3 && node.data.trim()))
    .map((element) => {
      const pair = [getComputedStyle(element).color, behind(element)].map(luminance);
      return { text: element.textContent, ratio: (Math.max(...pair) + 0.05) / (Math.min(...pair) + 0.05) };
    });
  return { texts, background: luminance(behind(document.body)) };
}

/** Checks what every report must do, in each view, and then whatever `check` asks of the page. */
async function view(folder, name, verdict, check) {
  const browser = await chromium.launch({
    executablePath: Deno.env.get("CHROMIUM") ?? which("chromium"),
    args: ["--host-resolver-rules=MAP * ~NOTFOUND"],
  });
  try {
    // The page's policy is a second line of defence, which must not hide a hole in the first.
    const page = await browser.newPage({ bypassCSP: true });
    const url = pathToFileURL(folder.path(name)).href;
    const requests = [];
    page.on("request", (request) => requests.push(request.url()));
    await page.goto(url);
    for (const [colorScheme, width] of VIEWS) {
      await page.emulateMedia({ colorScheme });
      await page.setViewportSize({ width, height: 640 });
      const shots = Deno.env.get("SCREENSHOTS");
      if (shots) {
        await page.screenshot({ path: `${shots}/${name}-${colorScheme}-${width}.png`, fullPage: true });
      }

      const { y, height } = await page.locator("h1").boundingBox();
      assert.ok(y < 80 && y + height < 320, "the verdict is not at the top");
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
      const { texts, background } = await page.evaluate(contrasts);
      assert.ok(texts.length > 5);
      assert.deepEqual(texts.filter(({ ratio }) => ratio < 4.5), []);
      assert.equal(background < 0.5, colorScheme === "dark");
    }
    assert.match(await page.locator("h1").textContent(), verdict);
    assert.equal(await page.locator("script, img, link, iframe, a, [onerror], [onmouseover]").count(), 0);
    await check(page);
    assert.deepEqual(requests, [url]);
  } finally {
    await browser.close();
  }
}

const headings = (page) => page.locator("h2").allTextContents();

test("an audit's page shows its leaks, with the counts of --json and bars to scale", async (folder) => {
  folder.copy("data.csv");
  await folder.ok("split data.csv -p train=0.7,val=0.15,test=0.15 --time time -o out/");
  const { code, stdout } = await folder.ttv(
    "audit out/data.ttv.json --group user --label label --json --html leak.html",
  );
  assert.equal(code, 1);
  const { leaks, splits } = JSON.parse(stdout);
  await view(folder, "leak.html", /^3 leaks found$/, async (page) => {
    assert.deepEqual(await headings(page), [
      "Examples",
      "Leak matrix",
      "Sizes",
      "Class balance",
      "Time ranges",
    ]);
    const cells = await page.locator(".matrix td.bad").evaluateAll((all) =>
      all.map((td) => td.firstChild.data)
    );
    assert.deepEqual(cells.sort(), leaks.flatMap(({ rows }) => rows.map(String)).sort());
    const [train, val] = await page.locator("section:nth-of-type(3) .track i")
      .evaluateAll((bars) => bars.map((bar) => bar.getBoundingClientRect().width));
    assert.ok(Math.abs(val / train - splits[1].rows / splits[0].rows) < 0.01);
  });
});

test("an audit of many folds fits a phone, and has a matrix only for a check that fails", async (folder) => {
  folder.copy("data.csv");
  await folder.ok("split data.csv --folds 10 --group user --stratify label -s 1 -o out/");
  await folder.ok("audit out/data.ttv.json --html folds.html");
  await view(folder, "folds.html", /^No leak found$/, async (page) => {
    assert.equal(await page.locator(".matrix").count(), 0);
  });
  const copy = folder.text("out/fold0/data.fold0.csv").split("\n")[1];
  folder.write("out/fold1/data.fold1.csv", `${folder.text("out/fold1/data.fold1.csv")}${copy}\n`);
  const folds = range(10).map((i) => `fold${i}=out/fold${i}/data.fold${i}.csv`);
  assert.equal((await folder.ttv("audit --group user --html leak.html", folds)).code, 1);
  await view(folder, "leak.html", /^2 leaks found$/, async (page) => {
    assert.equal(await page.locator(".matrix td.good").count(), 176);
    assert.equal(await page.locator(".matrix td.bad").count(), 4);
  });
});

test("the pages of inspect and of a bare audit lead with the suspect", async (folder) => {
  folder.copy("data.csv");
  await folder.ok("split data.csv -p 0.8,0.2 -s 1 -o out/");
  await Promise.all([
    folder.ok("inspect data.csv --html inspect.html"),
    folder.ok("audit out/ --html audit.html"),
  ]);
  for (const name of ["inspect.html", "audit.html"]) {
    await view(folder, name, /^1 suspect found/, async (page) => {
      assert.equal((await headings(page))[0], "Suspects");
      assert.match(await page.locator(".card").textContent(), /new users\?[^]*--group user/);
    });
  }
});

test("a verification's page says that it passed, or names the changed file", async (folder) => {
  folder.copy("data.csv");
  await folder.ok("split data.csv -p train=0.8,test=0.2 --stratify label -s 1 -o out/");
  await folder.ok("verify out/data.ttv.json --html passed.html");
  await view(folder, "passed.html", /^Verified$/, async (page) => {
    assert.deepEqual(await headings(page), ["Sizes", "Class balance"]);
  });
  folder.write("out/test/data.test.csv", folder.text("out/test/data.test.csv").replace("cat", "bat"));
  assert.equal((await folder.ttv("verify out/data.ttv.json --html failed.html")).code, 1);
  await view(folder, "failed.html", /^Verification failed/, async (page) => {
    assert.match(await page.locator("header").innerText(), /test\/data\.test\.csv/);
  });
});

test("markup in values, classes, columns, and split and file names stays text", async (folder) => {
  const value = "</code><script>document.title='x'</script>";
  const label = `" onmouseover="x"><img src=x>`;
  const column = "<a href>&amp;";
  const split = "<iframe>'\"";
  const file = "<img src=y onerror=x>.csv";
  const long = "W".repeat(150);
  const field = (text) => `"${text.replaceAll('"', '""')}"`;
  const table = lines(
    `text,${column}`,
    range(4).map((i) => `${field(i ? long + i : value)},${field(i % 2 ? long : label)}`),
  );
  for (const name of [file, `${long}.csv`]) folder.write(name, table);
  const subjects = [`${split}=${file}`, `${long}=${long}.csv`];
  const audit = await folder.ttv("audit --header --text text --html markup.html", subjects, [
    "--label",
    column,
    "--group",
    column,
  ]);
  assert.equal(audit.code, 1, audit.stderr);
  await view(folder, "markup.html", /leaks found$/, async (page) => {
    const text = await page.locator("body").innerText();
    for (const expected of [value, label, column, split, file]) assert.ok(text.includes(expected), expected);
    assert.equal(await page.getByTitle(label).count(), 2);
  });

  await folder.ok("split --header -p a=0.5,b=0.5 -s 1 -o out/", [file, "--stratify", column]);
  const [{ files: [{ path }] }] = folder.json(`out/${file.replace(".csv", ".ttv.json")}`).splits;
  Deno.removeSync(folder.path(`out/${path}`));
  await folder.ttv("verify --html missing.html", [`out/${file.replace(".csv", ".ttv.json")}`]);
  await view(folder, "missing.html", /^Verification failed/, async (page) => {
    const text = await page.locator("body").innerText();
    assert.ok(text.includes(path) && text.includes(label));
  });
});
