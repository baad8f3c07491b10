// Drives dist/rfix.html from file:// with the network off. RFIX names the command to compare with,
// and SCREENSHOTS a folder to save pictures in.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { after, afterEach, before, test } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const root = new URL("../../", import.meta.url);
const at = (path) => fileURLToPath(new URL(path, root));
const scratch = mkdtempSync(join(tmpdir(), "rfix-page-"));
const command = process.env.RFIX ?? at(".venv/bin/rfix");
const rfix = (...words) => execFileSync(command, words, { stdio: "pipe", maxBuffer: 1e8 });
const NAQP = at("fixtures/trlog/naqp-ssb");
const naqp = ["LOG.DAT", "band-only.cbr", "no-freq.adi"].map((name) => join(NAQP, name));
const file = (name, text) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text) });

let browser;
let page;
const trouble = [];

before(async () => {
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? onPath.find(existsSync),
  });
  const context = await browser.newContext({
    offline: true,
    viewport: { width: 1100, height: 900 },
  });
  context.setDefaultTimeout(120_000);
  context.on("request", (request) => {
    if (!/^(data:|blob:|file:.*rfix\.html$)/.test(request.url())) trouble.push(request.url());
  });
  page = await context.newPage();
  page.on("pageerror", (error) => trouble.push(error.message));
  page.on("console", (message) => message.type() === "error" && trouble.push(message.text()));
  await page.goto(new URL("dist/rfix.html", root).href);
});

afterEach(async () => {
  assert.deepEqual(trouble.splice(0), []);
  await page.getByRole("button", { name: "Start again" }).click();
});

after(async () => {
  await browser.close();
  rmSync(scratch, { recursive: true });
});

const done = () => page.getByRole("status").filter({ hasText: "Done." }).waitFor();
const results = () => page.locator("#results").innerText();

async function choose(files) {
  await page.getByLabel("Choose files").setInputFiles(files);
  await done();
}

async function download(name) {
  const [saved] = await Promise.all([
    page.waitForEvent("download"),
    page.locator(`a[download="${name}"]`).click(),
  ]);
  return readFileSync(await saved.path());
}

async function picture(name, clip) {
  if (!process.env.SCREENSHOTS) return;
  const path = join(process.env.SCREENSHOTS, `${name}.png`);
  await page.screenshot({ path, fullPage: true, clip });
}

test("files chosen while it loads give the command's bytes", async () => {
  await page.getByLabel("Power").fill("100");
  await picture("empty");
  await choose(naqp);
  rfix("batch", ...naqp.toSorted(), "--power", "100", "-o", scratch);
  for (const name of ["band-only.cbr", "no-freq.adi", "logbook.adi", "report.csv"]) {
    assert.deepEqual(await download(name), readFileSync(join(scratch, name)), name);
  }
  assert.deepEqual(await download("band-only.cbr"), rfix("cbrfrfix", naqp[0], naqp[1]));
  await page.getByLabel("Power").fill("");
  await page.locator("#results a").first().waitFor();
});

test("its own ZIP can be dropped on it again", async () => {
  await choose(naqp);
  const bytes = [...(await download("rfix-results.zip"))];
  await page.getByRole("button", { name: "Start again" }).click();
  await page.evaluate((content) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([new Uint8Array(content)], "old.zip"));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  }, bytes);
  await done();
  assert.match(await results(), /old\.zip\/band-only\.cbr[\s\S]*All 6 QSOs were right already/);
});

test("a folder can be dropped", async () => {
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files: [at("fixtures/trlog")], dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await session.send("Input.dispatchDragEvent", { type, x: 300, y: 200, data });
  }
  await done();
  assert.match(await results(), /naqp-ssb\/band-only\.cbr · N0CALL/);
  await picture("folder");
});

test("a lone Cabrillo file is converted, checked and scored", async () => {
  const [entry, cty] = [at("fixtures/example/N0CALL.cbr"), at("tests/data/world.dat")];
  await choose([entry]);
  assert.match(await results(), /should accept it[\s\S]*No score: .*country file/);
  assert.deepEqual(await download("N0CALL.adi"), rfix("cbr2adif", entry));
  await choose([cty]);
  const score = /Score: \d+/.exec(rfix("score", entry, "--cty", cty))[0];
  assert.ok((await results()).includes(score));
  assert.match(await results(), /but see the details[\s\S]*the country file lacks SP7ZET/);
  await picture("lone");
});

test("the clock is followed on request", async () => {
  const log = readFileSync(naqp[0], "latin1").replaceAll(" 18:", " 13:");
  await choose([file("LOG.DAT", log), file("in.cbr", readFileSync(naqp[1]))]);
  assert.match(await results(), /300 minutes behind.*Follow the clock/);
  await page.getByLabel("Follow the clock").check();
  await page.getByText("6 frequencies restored").waitFor();
  await page.getByLabel("Follow the clock").uncheck();
});

test("text from a log stays text", async () => {
  const markup = "<img src=x onerror=alert(1)>";
  const entry = readFileSync(naqp[1], "latin1").replace("NAQP-SSB", markup);
  await choose([file(`${markup}.cbr`, entry), file(`${markup}.dat`, readFileSync(naqp[0]))]);
  assert.ok((await results()).includes(`${markup}.cbr`));
  assert.equal(await page.locator("img").count(), 0);
});

test("the example, by keyboard, at each width and in each scheme", async () => {
  await page.getByLabel("Choose files").focus();
  for (const key of ["Tab", "Tab", "Enter"]) await page.keyboard.press(key);
  await done();
  await page.getByRole("img", { name: /Frequency against time.*left alone/ }).waitFor();
  for (const [width, colorScheme] of [
    [360, "dark"],
    [1100, "dark"],
    [360, "light"],
    [1100, "light"],
  ]) {
    await page.setViewportSize({ width, height: 900 });
    await page.emulateMedia({ colorScheme });
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
    await picture(`example-${width}-${colorScheme}`);
  }
  await page.mouse.click(5, 5);
  await picture("screenshot", { x: 50, y: 0, width: 1000, height: 1250 }); // for the README
});

test("28,000 QSOs leave the table small", async () => {
  const [log, entry] = [[], ["START-OF-LOG: 3.0"]];
  for (let n = 0; n < 28_000; n++) {
    const time = new Date(Date.UTC(2003, 10, 29, 0, n / 10)).toISOString();
    const suffix = [1, 26, 676].map((size) => String.fromCharCode(65 + ((n / 10 / size) % 26)));
    const call = `K${n % 10}${suffix.join("")}`;
    const clock = time.slice(11, 16);
    log.push(` 20CW  ${time.slice(8, 10)}-Nov-03 ${clock} .0${10 + (n % 80)}  ${call}`);
    entry.push(`QSO: 14000 CW ${time.slice(0, 10)} ${clock.replace(":", "")} N0CALL ${call}`);
  }
  const paths = ["big.dat", "big.cbr"].map((name) => join(scratch, name));
  writeFileSync(paths[0], `${log.join("          599  599  05\n")}\n`);
  writeFileSync(paths[1], `${entry.join("\n")}\n`);
  await choose(paths);
  await page.getByRole("button", { name: "Last" }).click();
  assert.match(await results(), /28,000 frequencies restored[\s\S]*27,901 to 28,000 of 28,000/);
  assert.equal(await page.locator(".qsos tbody tr").count(), 100);
});

test("the policy forbids the network", async () => {
  await choose(naqp);
  const policy = await page.locator("meta[http-equiv]").getAttribute("content");
  assert.match(policy, /^default-src 'none';/);
  assert.doesNotMatch(policy, /connect-src|https?:|\*|'self'/);
});
