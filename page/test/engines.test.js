// In each engine: the whole path, from choosing to saving and restoring; and a user's slips.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { createServer } from "node:net";
import { basename, join } from "node:path";
import { test } from "node:test";
import puppeteer from "puppeteer-core";
import { at, launchChromium, onPath, PAGE, PATIENCE, rfix, scratch, until } from "./common.js";
import { SLIPS, userOf } from "./slips.js";

const NAMES = ["LOG.DAT", "2004 CQ WW SSB/N0CALL.cbr", "my-logbook.adi"];
const RESULTS = ["my-logbook.adi", "changed.adi", "changes.csv", "report.csv"];
const KEEP = 'input[name^="frequency"][value="keep"]';
const ADD = 'input[name^="add"]';
const IS_DONE = 'document.getElementById("status").textContent.startsWith("Done")';

/** `browser` has choose(paths), type(selector, text), click(selector) and evaluate(script). */
async function givesTheCommandsBytes(browser, folder) {
  const paths = NAMES.map((name) => join(folder, basename(name)));
  for (const [n, name] of NAMES.entries())
    fs.copyFileSync(at(`fixtures/example/${name}`), paths[n]);
  const original = fs.readFileSync(paths[2]);
  const shows = (text) =>
    until(() => browser.evaluate(`document.body.textContent.includes("${text}")`));
  const save = async (name) => {
    const saved = join(folder, "saved", name);
    await browser.click(`#save a[download="${name}"]`);
    await until(() => fs.existsSync(saved) && fs.statSync(saved).size > 0);
    return saved;
  };
  await browser.choose(paths);
  await shows("467 QSOs restored, 350 left, 90 to add");

  // Read again, this file would be cut off at its old size.
  fs.writeFileSync(paths[2], `${"A new first line\n".repeat(50)}${original}`);
  await browser.type("#power", "5");
  await browser.click(KEEP);
  await browser.click(ADD);
  await shows("462 QSOs restored, 355 left, 0 to add");
  await until(() => browser.evaluate(IS_DONE));
  const answers = await save("questions.csv");

  fs.writeFileSync(paths[2], original);
  fs.mkdirSync(join(folder, "wanted"));
  fs.copyFileSync(answers, join(folder, "wanted/questions.csv"));
  rfix("batch", ...paths, "--power", "5", "-o", join(folder, "wanted"));
  for (const name of RESULTS) {
    const [wanted, saved] = [fs.readFileSync(join(folder, "wanted", name)), await save(name)];
    await until(() => fs.statSync(saved).size >= wanted.length);
    assert.deepEqual(fs.readFileSync(saved), wanted, name);
  }
  await browser.evaluate('document.querySelectorAll(".opener").forEach((each) => each.click())');
  await until(() => browser.evaluate('document.querySelector("canvas") !== null'));

  await browser.click("#clear"); // it asks nothing, since the answers are saved
  await browser.choose([...paths, answers]);
  await shows("462 QSOs restored, 355 left, 0 to add");
  assert.ok(await browser.evaluate(`document.querySelector('${KEEP}').checked`));
}

async function forgivesSlips(t, browser, folder) {
  for (const [name, slip] of Object.entries(SLIPS)) {
    const user = userOf(browser, fs.mkdtempSync(join(folder, "slip-")));
    await user.agrees(true);
    await user.run(() => {
      document.getElementById("power").value = "";
      document.getElementById("clear").click();
    });
    await t.test(name, () => slip(user));
  }
}

function workFolder(name) {
  fs.mkdirSync(join(scratch, name, "saved"), { recursive: true });
  return join(scratch, name);
}

test("Chromium", async (t) => {
  const browser = await launchChromium();
  t.after(() => browser.close());
  const page = await browser.newPage();
  await page.goto(PAGE);
  const driven = {
    choose: (paths, input) => page.setInputFiles(input, paths),
    type: (selector, text) => page.fill(selector, text),
    evaluate: (script) => page.evaluate(script),
  };
  await forgivesSlips(t, driven, workFolder("chromium"));
});

test("Firefox", async (t) => {
  const folder = workFolder("firefox");
  const browser = await puppeteer.launch({
    browser: "firefox",
    executablePath: process.env.FIREFOX ?? onPath("firefox-esr") ?? onPath("firefox"),
    extraPrefsFirefox: {
      "browser.download.folderList": 2,
      "browser.download.dir": join(folder, "saved"),
      "browser.download.alwaysOpenPanel": false,
      "security.fileuri.strict_origin_policy": true,
    },
  });
  t.after(() => browser.close());
  const page = await browser.newPage();
  await page.goto(PAGE, { timeout: PATIENCE });
  const driven = {
    choose: async (paths, input = "#files") => (await page.$(input)).uploadFile(...paths),
    type: (selector, text) => page.type(selector, text),
    click: (selector) => page.click(selector),
    evaluate: (script) => page.evaluate(script),
  };
  await givesTheCommandsBytes(driven, folder);
  await forgivesSlips(t, driven, folder);
});

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

function miniBrowser() {
  const libraries = fs.readdirSync("/usr/lib").map((name) => join("/usr/lib", name));
  const places = libraries.flatMap((folder) =>
    ["webkit2gtk-4.1", "webkit2gtk-4.0"].map((name) => join(folder, name, "MiniBrowser")),
  );
  return places.find(fs.existsSync);
}

/** WebKit's own driver, on a screen of its own. Gives a function for its HTTP commands. */
async function webKitDriver(folder, programs) {
  const screen = spawn("Xvfb", ["-displayfd", "1"], { stdio: ["ignore", "pipe", "ignore"] });
  programs.push(screen);
  const [number] = await once(screen.stdout, "data");
  fs.writeFileSync(join(folder, "user-dirs.dirs"), `XDG_DOWNLOAD_DIR="${folder}/saved"\n`);
  const env = { ...process.env, DISPLAY: `:${Number(number)}`, XDG_CONFIG_HOME: folder };
  const port = await freePort();
  programs.push(spawn("WebKitWebDriver", [`--port=${port}`], { env, stdio: "ignore" }));
  const ask = async (method, path, body) => {
    const options = { method, body: body && JSON.stringify(body) };
    const { value } = await (await fetch(`http://127.0.0.1:${port}${path}`, options)).json();
    assert.equal(value?.error, undefined, value?.message);
    return value;
  };
  await until(() => ask("GET", "/status").catch(() => false));
  return ask;
}

test("WebKit", async (t) => {
  const folder = workFolder("webkit");
  const programs = [];
  let session;
  t.after(async () => {
    if (session) await ask("DELETE", session).catch(() => {});
    for (const program of programs.reverse()) program.kill();
  });
  const ask = await webKitDriver(folder, programs);
  const options = { "webkitgtk:browserOptions": { binary: miniBrowser(), args: ["--automation"] } };
  const { sessionId } = await ask("POST", "/session", { capabilities: { alwaysMatch: options } });
  session = `/session/${sessionId}`;
  const post = (path, body = {}) => ask("POST", session + path, body);
  const element = async (value) =>
    `/element/${Object.values(await post("/element", { using: "css selector", value }))[0]}`;
  const type = async (selector, text) => post(`${await element(selector)}/value`, { text });
  await post("/url", { url: PAGE });
  const driven = {
    choose: (paths, input = "#files") => type(input, paths.join("\n")),
    type,
    async click(selector) {
      // Each download takes some of the window, which the driver's own scrolling overlooks.
      const script = "document.querySelector(arguments[0]).scrollIntoView({ block: 'center' })";
      await post("/execute/sync", { script, args: [selector] });
      await post(`${await element(selector)}/click`);
    },
    evaluate: (script) => post("/execute/sync", { script: `return ${script}`, args: [] }),
  };
  await givesTheCommandsBytes(driven, folder);
  await forgivesSlips(t, driven, folder);
});
