// npm run measure: the page against the command on an archive of 320 contests. Linux only.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { archive, launchChromium, PAGE, rfix, scratch } from "./common.js";

const RUNS = 3;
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

const [command, inPage, memory] = [[], [], []];
for (let run = 0; run < RUNS; run++) {
  command.push(await seconds(() => rfix("batch", "-q", folder, "-o", join(scratch, `${run}`))));
  const browser = await launchChromium();
  const page = await browser.newPage();
  page.setDefaultTimeout(900_000);
  await page.goto(PAGE);
  await page.getByText("Ready.").waitFor();
  const chooser = page.waitForEvent("filechooser");
  await page.getByRole("button", { name: "Choose a folder" }).click();
  const job = async () => {
    await (await chooser).setFiles(folder);
    await page.waitForFunction(() => document.querySelector("#results > *"), 0, { polling: 250 });
  };
  inPage.push(await seconds(job));
  memory.push(peakMegabytes());
  console.log(await page.locator(".steps li").first().innerText());
  await browser.close();
}
const [ours, theirs] = [median(inPage), median(command)];
console.log(`page ${ours.toFixed(1)} s, command ${theirs.toFixed(1)} s`);
console.log(`${(ours / theirs).toFixed(1)} times (at most 3), ${median(memory).toFixed(0)} MB`);
