// npm run measure: the page against the command on an archive of 320 contests. Linux only.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { archive, launchChromium, PAGE, PATIENCE, rfix, scratch } from "./common.js";

const RUNS = Number(process.env.RUNS ?? 3);
const folder = archive(320);
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

async function seconds(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/** The most that any of the browser's page processes has held. */
function peakMegabytes() {
  const peaks = readdirSync("/proc").map((id) => {
    try {
      if (!readFileSync(`/proc/${id}/cmdline`, "utf8").includes("--type=renderer")) return 0;
      return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${id}/status`, "utf8"))[1]);
    } catch {
      return 0; // not a process, or one that has ended
    }
  });
  return (Math.max(...peaks) * 1024) / 1e6;
}

async function visit(page) {
  const until = (test, value) => page.waitForFunction(test, value, { polling: 50 });
  const counts = () => page.locator(".running").textContent();
  const answer = async (control) => {
    const before = await counts();
    await page.locator(control).first().click();
    await until((old) => document.querySelector(".running").textContent !== old, before);
  };
  const save = (link) => Promise.all([page.waitForEvent("download"), link.first().click()]);
  const listed = () => until(() => document.querySelector("#changes > label").hidden);
  const chooser = page.waitForEvent("filechooser");
  await page.getByRole("button", { name: "Choose a folder" }).click();

  const times = {};
  times["first result"] = await seconds(async () => {
    await (await chooser).setFiles(folder);
    await until(() => document.querySelector("#save a"));
  });
  times["then the list of changes"] = await seconds(listed);
  times["an answer, until the counts show it"] = await seconds(() =>
    answer('#questions input[name^="frequency"]:not([value="keep"])'),
  );
  times["then saving the mended logbook"] = await seconds(() => save(page.locator("#save a")));
  await listed();
  times["a search"] = await seconds(async () => {
    await page.getByLabel("Search by call or date").fill("no such call");
    await page.getByText("No such QSO.").waitFor();
  });
  await answer('#questions input[name^="frequency"][value="keep"]');
  times["after another answer, saving the ZIP"] = await seconds(() =>
    save(page.locator('#save a[download$=".zip"]')),
  );
  return times;
}

const runs = [];
for (let run = 0; run < RUNS; run++) {
  const command = await seconds(() => rfix("batch", "-q", folder, "-o", join(scratch, `${run}`)));
  const browser = await launchChromium();
  const page = await browser.newPage();
  page.setDefaultTimeout(PATIENCE);
  await page.goto(PAGE);
  await page.getByText("Ready.", { exact: true }).waitFor();
  runs.push({ "the command": command, ...(await visit(page)), megabytes: peakMegabytes() });
  await browser.close();
}
const figure = (name) => median(runs.map((run) => run[name]));
for (const name of Object.keys(runs[0])) console.log(figure(name).toFixed(1).padStart(7), name);
const ratio = (name, other) => (figure(name) / figure(other)).toFixed(2);
console.log(`first result / command: ${ratio("first result", "the command")} (at most 1.5)`);
for (const name of Object.keys(runs[0]).filter((each) => each.includes("saving"))) {
  console.log(`${name} / first result: ${ratio(name, "first result")} (at most 0.5)`);
}
