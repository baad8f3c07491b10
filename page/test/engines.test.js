// In Firefox and WebKit too, the page downloads the command's bytes.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import puppeteer from "puppeteer-core";
import { at, onPath, PAGE, rfix, scratch } from "./common.js";

const NAMES = ["LOG.DAT", "N0CALL.cbr", "my-logbook.adi"];
const RESULTS = ["my-logbook.adi", "logbook.adi", "report.csv"];
const PATIENCE = 240_000; // milliseconds
const IS_DONE = 'document.getElementById("status").textContent.startsWith("Done")';

async function until(condition) {
  for (const end = Date.now() + PATIENCE; Date.now() < end; await sleep(200)) {
    const result = await condition();
    if (result) return result;
  }
  throw new Error(`it never came true: ${condition}`);
}

/** `browser` has choose(paths), type(selector, text), click(selector) and evaluate(script). */
async function givesTheCommandsBytes(browser, folder) {
  const paths = NAMES.map((name) => join(folder, name));
  for (const name of NAMES) fs.copyFileSync(at(`fixtures/example/${name}`), join(folder, name));
  rfix("batch", ...paths, "--power", "5", "-o", join(folder, "wanted"));
  await browser.choose(paths);
  await until(() => browser.evaluate(IS_DONE));

  // Read again, this file would be cut off at its old size.
  fs.writeFileSync(paths[2], `${"A new first line\n".repeat(50)}${fs.readFileSync(paths[2])}`);
  await browser.type("#power", "5");
  await until(() => browser.evaluate(IS_DONE));
  for (const name of RESULTS) {
    const wanted = fs.readFileSync(join(folder, "wanted", name));
    const saved = join(folder, "saved", name);
    await browser.click(`a[download="${name}"]`);
    await until(() => fs.existsSync(saved) && fs.statSync(saved).size >= wanted.length);
    assert.deepEqual(fs.readFileSync(saved), wanted, name);
  }
  await until(() => browser.evaluate('document.querySelector("canvas") !== null'));
}

function workFolder(name) {
  fs.mkdirSync(join(scratch, name, "saved"), { recursive: true });
  return join(scratch, name);
}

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
  await givesTheCommandsBytes(
    {
      choose: async (paths) => (await page.$("#files")).uploadFile(...paths),
      type: (selector, text) => page.type(selector, text),
      click: (selector) => page.click(selector),
      evaluate: (script) => page.evaluate(script),
    },
    folder,
  );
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
  await givesTheCommandsBytes(
    {
      choose: (paths) => type("#files", paths.join("\n")),
      type,
      click: async (selector) => post(`${await element(selector)}/click`),
      evaluate: (script) => post("/execute/sync", { script: `return ${script}`, args: [] }),
    },
    folder,
  );
});
