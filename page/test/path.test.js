// The user's whole path: the logbook, the questions, the changes, and saving.

import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import {
  button,
  choose,
  chooseFolder,
  done,
  download,
  looksRight,
  page,
  picture,
  results,
  rows,
  shown,
} from "./chromium.js";
import { archive, at, klogDatabase, rfix, scratch } from "./common.js";

const EXAMPLE = at("fixtures/example");
const counts = (text) => page.locator(".running").filter({ hasText: text }).waitFor();
const firstLink = () => page.locator("a[download]").first().getAttribute("download");

async function add(logbook, folder) {
  await choose([logbook]);
  await chooseFolder(folder);
  await page.getByRole("status").filter({ hasNotText: "Done." }).waitFor();
  await done();
}

/** Runs the command with the page's answers, and compares these files. */
async function areTheCommands(paths, name, files) {
  const out = join(scratch, name);
  mkdirSync(out);
  writeFileSync(join(out, "questions.csv"), await download("questions.csv"));
  rfix("batch", ...paths, "-o", out);
  for (const file of files) assert.deepEqual(await download(file), readFileSync(join(out, file)));
}

test("the example, by keyboard", async () => {
  await page.getByLabel("Choose files").focus();
  for (const key of ["Tab", "Tab", "Enter"]) await page.keyboard.press(key);
  await done();
  assert.match(await results(), /767\s+restored\s+0\s+already right\s+50\s+left.*\s+817\s+QSOs/);
  await looksRight("example", ["dark", "light"]);
  await page.mouse.click(5, 5);
  await picture("screenshot", { x: 50, y: 0, width: 1000, height: 1270 }); // for the README

  await button("Show all 5 QSOs").press("Enter");
  await shown("N5ZFZ");
  for (const key of ["Tab", "Space"]) await page.keyboard.press(key);
  await counts("762 QSOs restored, 55 left, 90 to add");
  for (const key of ["Tab", "Space"]) await page.keyboard.press(key);
  await counts("0 to add");
  await page.getByLabel("Search by call or date").fill("g3zjq");
  await shown("1 to 2 of 2");
  await button("2004-05-29").press("Enter");
  await page.getByRole("img", { name: /Frequency against time.*160 restored/ }).waitFor();
});

test("unsaved answers are not lost without a warning, and saved ones come back", async () => {
  await chooseFolder(EXAMPLE);
  await done();
  const missing = page.locator('#save a[download="missing.adi"]');
  await missing.waitFor();
  await page.locator("#additions").getByRole("checkbox").uncheck();
  await missing.waitFor({ state: "detached" });
  const warns = () =>
    page.evaluate(() => !dispatchEvent(new Event("beforeunload", { cancelable: true })));
  assert.ok(await warns());
  await button("Start again").click(); // its dialog is dismissed
  await counts("0 to add");

  const zip = join(scratch, "rfix-results.zip");
  writeFileSync(zip, await download("rfix-results.zip"));
  assert.ok(!(await warns()));
  await button("Start again").click();
  await add(zip, EXAMPLE);
  await shown("1 answer taken from rfix-results.zip/questions.csv");
  await counts("767 QSOs restored, 50 left, 0 to add");
});

test("a file of a folder never replaces the logbook that was given by itself", async () => {
  const paths = ["my-logbook.adi", "old"].map((name) => at(`fixtures/cases/use/same-name/${name}`));
  await add(...paths);
  assert.equal(await firstLink(), "my-logbook.adi");
  assert.match(String(await download("my-logbook.adi")), /VK2NEW/);
  await areTheCommands(paths, "same-name", ["my-logbook.adi", "changed.adi", "report.csv"]);
});

test("another logbook can be chosen", async () => {
  const paths = ["my-logbook.adi", "old"].map((name) => at(`fixtures/cases/use/ft8-log/${name}`));
  await add(...paths);
  await shown("Your logbook is my-logbook.adi");
  await page.getByText("Change that").click();
  await page.getByRole("radio", { name: /wsjtx_log\.adi/ }).click();
  await shown(/Your logbook is .*wsjtx_log\.adi/);
  await done();
  await looksRight("other-logbook");
  await areTheCommands(paths, "ft8-log", ["missing.adi", "messages.csv"]);
});

test("a logbook program's database is mended", async () => {
  const database = klogDatabase(join(scratch, "logbook.dat"));
  const log = at("fixtures/trlog/naqp-ssb/LOG.DAT");
  await choose([database, log]);
  await shown("Close KLog");
  assert.equal(await firstLink(), "logbook.dat");
  assert.match(await results(), /1\s+restored/);
  await areTheCommands([database, log], "klog", ["logbook.dat", "missing.adi", "report.csv"]);
});

test("twenty years: a group is answered at once, and Start again stops the job", async () => {
  const folder = archive(60, true);
  await chooseFolder(folder);
  await page.getByText(/Reading file \d/).waitFor();
  const ended = page.workers()[0].waitForEvent("close");
  await button("Start again").click();
  await ended;
  await chooseFolder(folder);
  await done();
  await page.locator(".years").waitFor();
  await looksRight("twenty-years");

  const clocks = page.getByRole("group", { name: "Clocks that may have been wrong" });
  await clocks.getByRole("button", { name: "Yes to all" }).click();
  await button("Tick all").click();
  if (!(await clocks.locator("details[open]").count())) await clocks.locator("summary").click();
  await clocks.locator('input[value="yes"]:checked').last().waitFor();
  assert.equal(await clocks.locator('input[value="yes"]:not(:checked)').count(), 0);
  await areTheCommands([folder], "twenty", ["missing.adi", "changed.adi", "report.csv"]);

  await page.locator("#changes > label").waitFor({ state: "hidden" });
  await page.locator(".years circle").first().dispatchEvent("click");
  await page.locator("canvas").waitFor();
  await button("QSOs").click();
  const sizes = (await rows().locator("td:nth-child(4)").allInnerTexts()).map(Number);
  assert.deepEqual(
    sizes,
    sizes.toSorted((a, b) => b - a),
  );
  await page
    .getByRole("button", { name: /^With QSOs left/ })
    .first()
    .click();
  assert.equal(await rows().count(), await page.locator(".summary:visible .flag").count());
});
