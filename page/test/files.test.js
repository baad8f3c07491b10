// The page with a few files: reading them, and what it shows of a contest.

import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { readdirSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import {
  button,
  choose,
  chooseFolder,
  done,
  download,
  drop,
  file,
  looksRight,
  page,
  results,
  rows,
  saved,
  shown,
} from "./chromium.js";
import { at, databaseInUse, rfix, scratch } from "./common.js";

const NAQP = at("fixtures/trlog/naqp-ssb");
const CASES = at("fixtures/cases/archive");
const naqp = ["LOG.DAT", "band-only.cbr", "no-freq.adi"].map((name) => join(NAQP, name));

test("files chosen while it loads give the command's bytes", async () => {
  await page.getByLabel("Power").fill("100");
  await choose(naqp);
  rfix("batch", ...naqp, "--power", "100", "-o", scratch);
  for (const name of ["band-only.cbr", "no-freq.adi", "logbook.adi", "report.csv"]) {
    assert.deepEqual(await download(name), readFileSync(join(scratch, name)), name);
  }
  assert.deepEqual(await download("band-only.cbr"), rfix("cbrfrfix", naqp[0], naqp[1]));
  await page.getByLabel("Power").fill("");
  await done();
});

test("a code page is guessed as the command guesses it", async () => {
  const folder = join(CASES, "cyrillic/in");
  await chooseFolder(folder);
  await done();
  rfix("batch", folder, "-o", join(scratch, "cyrillic"));
  const logbook = await download("logbook.adi");
  assert.deepEqual(logbook, readFileSync(join(scratch, "cyrillic/logbook.adi")));
  assert.match(String(logbook), /Тверь/);
});

test("other loggers' files give the command's bytes, a database's journal included", async () => {
  const folder = join(scratch, "loggers");
  const database = databaseInUse(folder);
  const others = ["wsjtx/wsjtx.log", "edi/tucnak.edi", "adx/pyadif.adx"];
  const files = [database, `${database}-wal`, ...others.map((name) => at(`fixtures/${name}`))];
  await choose(files);
  rfix("batch", ...files, "-o", join(folder, "out"));
  const logbook = await download("logbook.adi");
  assert.deepEqual(logbook, readFileSync(join(folder, "out/logbook.adi")));
  assert.match(String(logbook), /JA9NEW/);
});

test("a single contest opens by itself", async () => {
  await looksRight("empty");
  await choose(["LOG.DAT", "N0CALL.cbr"].map((name) => at(`fixtures/example/${name}`)));
  await page.getByRole("img", { name: /Frequency against time.*left alone/ }).waitFor();
  await looksRight("one", ["dark", "light"]);
});

test("a file's bytes are kept, and one added again replaces its earlier self", async () => {
  const [path, original] = [join(scratch, "N0CALL.cbr"), readFileSync(naqp[1], "latin1")];
  writeFileSync(path, original);
  await choose([naqp[0], path]);
  writeFileSync(path, original.replace("CONTEST:", "SOAPBOX: edited\r\nCONTEST:"));
  await page.getByLabel("Power").fill("5");
  await done();
  assert.deepEqual(await download("N0CALL.cbr"), rfix("cbrfrfix", naqp[0], naqp[1]));
  await choose([path]);
  assert.deepEqual(await download("N0CALL.cbr"), rfix("cbrfrfix", naqp[0], path));
  assert.doesNotMatch(await results(), /\(2\)/);
  await choose([at("fixtures/example/N0CALL.cbr")]); // another contest under the same name
  assert.equal(await rows().count(), 2);
  await page.getByLabel("Power").fill("");
});

test("its own ZIP can be dropped on it again", async () => {
  await choose(naqp);
  writeFileSync(join(scratch, "old.zip"), await download("rfix-results.zip"));
  await button("Start again").click();
  await drop(join(scratch, "old.zip"));
  assert.match(await results(), /All 6 QSOs were right already[\s\S]*old\.zip\/band-only\.cbr/);
});

test("entries of one name each give their own contest", async () => {
  const folder = join(CASES, "page-same-name");
  await choose(readdirSync(folder).map((name) => join(folder, name)));
  assert.equal(await rows().count(), 3);
  for (const contest of await page.locator(".contests > tbody").all()) {
    const opener = contest.locator(".opener");
    await opener.click();
    const adif = await saved(contest.getByRole("link", { name: "As ADIF" }));
    assert.ok(adif.includes((await opener.innerText()).replaceAll("-", "")));
  }
});

test("a dropped folder may lack files, and choosing it gets them", async () => {
  await drop(join(CASES, "page-drop/in"));
  await page.getByText("Some files may be missing").waitFor();
  await chooseFolder(join(CASES, "page-drop/in"), "Choose that folder");
  await shown("N1CALL");
  assert.equal(await rows().count(), 2);
  assert.equal(await page.locator(".notice").count(), 0);
});

test("choosing a folder outlasts a garbage collection", async () => {
  await page.evaluate(() => document.addEventListener("click", () => window.gc(), { once: true }));
  await chooseFolder(NAQP);
  await done();
  assert.equal(await rows().count(), 1);
});

test("a film is turned away by its first bytes", async () => {
  const film = join(scratch, "film.mp4");
  writeFileSync(film, randomBytes(100_000));
  truncateSync(film, 400_000_000); // too large, had it been taken for a log
  await choose([film, ...naqp]);
  assert.equal(await page.locator(".notice").count(), 0);
  assert.match(await results(), /6\s+restored/);
  await page.getByText("You have given 4 files; 1 of them holds no QSOs").waitFor();
});

test("a lone Cabrillo file is converted, checked and scored", async () => {
  const [entry, cty] = [at("fixtures/example/N0CALL.cbr"), at("tests/data/world.dat")];
  await choose([entry]);
  await shown(/should accept it.*No score: .*country file/);
  assert.match(await results(), /Add their log/);
  assert.equal(await page.locator("canvas").count(), 0);
  assert.deepEqual(await download("N0CALL.adi"), rfix("cbr2adif", entry));
  await looksRight("entry-alone");
  await choose([cty]);
  await shown(/Score: \d+/.exec(rfix("score", entry, "--cty", cty))[0]);
  assert.match(await results(), /but see the details[\s\S]*the country file lacks SP7ZET/);
});

test("a lone log gives its ADIF", async () => {
  await choose([naqp[0]]);
  await page.locator("canvas").waitFor();
  assert.match(await results(), /Add its Cabrillo entry/);
  assert.match(String(await download("logbook.adi")), /<FREQ:6>14.255/);
  await looksRight("log-alone");
});

test("a wrong clock is a question", async () => {
  const log = readFileSync(naqp[0], "latin1").replaceAll(" 18:", " 13:");
  await choose([file("LOG.DAT", log), file("in.cbr", readFileSync(naqp[1]))]);
  await shown(/5 hours earlier/);
  await looksRight("clock");
  await page.getByRole("radio", { name: /^Yes/ }).check();
  await shown("6 of 6 QSOs got their frequency back");
  assert.deepEqual(await download("in.cbr"), rfix("cbrfrfix", naqp[0], naqp[1]));
});

test("text from a log stays text", async () => {
  const markup = "<img src=x onerror=alert(1)>";
  const entry = readFileSync(naqp[1], "latin1").replace("NAQP-SSB", markup);
  await choose([file(`${markup}.cbr`, entry), file(`${markup}.dat`, readFileSync(naqp[0]))]);
  assert.ok((await results()).includes(`${markup}.cbr`));
  assert.equal(await page.locator("img").count(), 0);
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
  await button("Last").click();
  await shown("27,901 to 28,000 of 28,000");
  assert.match(await results(), /28,000\s+restored/);
  assert.equal(await page.locator(".qsos tbody tr").count(), 100);
});

test("the policy forbids the network", async () => {
  const policy = await page.locator("meta[http-equiv]").getAttribute("content");
  assert.match(policy, /^default-src 'none';/);
  assert.doesNotMatch(policy, /connect-src|https?:|\*|'self'/);
});
