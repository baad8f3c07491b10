// Drives dist/rfix.html in Chromium, from file:// with the network off. SCREENSHOTS names a folder
// to save pictures in.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, afterEach, before } from "node:test";
import axe from "axe-core";
import { launchChromium, PAGE, PATIENCE } from "./common.js";

export const file = (name, text) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text) });

let browser;
export let page;
const trouble = [];

before(async () => {
  browser = await launchChromium(["--js-flags=--expose-gc"]);
  const viewport = { width: 1100, height: 900 };
  const context = await browser.newContext({ offline: true, viewport });
  context.setDefaultTimeout(PATIENCE);
  context.on("request", (request) => {
    if (!/^(data:|blob:|file:.*rfix\.html$)/.test(request.url())) trouble.push(request.url());
  });
  page = await context.newPage();
  page.on("pageerror", (error) => trouble.push(error.message));
  page.on("console", (message) => message.type() === "error" && trouble.push(message.text()));
  await page.goto(PAGE);
});

afterEach(async () => {
  const agree = (dialog) => dialog.accept();
  page.on("dialog", agree);
  if (await button("Start again").isVisible()) await button("Start again").click();
  page.off("dialog", agree);
  assert.deepEqual(trouble.splice(0), []);
});

after(() => browser.close());

export const button = (name) => page.getByRole("button", { name, exact: true }).first();
export const done = () => page.getByRole("status").filter({ hasText: "Done." }).waitFor();
export const results = () => page.locator("#results").innerText();
export const shown = (text) => page.locator("#results").getByText(text).first().waitFor();
export const rows = () => page.locator(".summary:visible");

export async function choose(files) {
  await page.getByLabel("Choose files").setInputFiles(files);
  await done();
}

export async function chooseFolder(folder, name = "Choose a folder") {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button(name).click()]);
  await chooser.setFiles(folder);
}

export async function drop(path) {
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files: [path], dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await session.send("Input.dispatchDragEvent", { type, x: 300, y: 200, data });
  }
  await done();
}

export async function saved(link) {
  const [result] = await Promise.all([page.waitForEvent("download"), link.first().click()]);
  return readFileSync(await result.path());
}

export const download = (name) => saved(page.locator(`a[download="${name}"]`));

/** At a phone's and a desktop's width nothing sticks out, and axe-core finds no fault. */
export async function looksRight(name, schemes = ["light"]) {
  await page.evaluate(axe.source);
  for (const colorScheme of schemes) {
    for (const width of [360, 1100]) {
      await page.setViewportSize({ width, height: 900 });
      await page.emulateMedia({ colorScheme });
      const { violations } = await page.evaluate("axe.run({ preload: false })");
      const faults = violations.map((each) => `${each.id}: ${each.nodes[0].html}`);
      await picture(`${name}-${width}-${colorScheme}`);
      assert.deepEqual(faults, []);
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
    }
  }
}

export async function picture(name, clip) {
  if (!process.env.SCREENSHOTS) return;
  const path = join(process.env.SCREENSHOTS, `${name}.png`);
  await page.screenshot({ path, fullPage: true, clip });
}
