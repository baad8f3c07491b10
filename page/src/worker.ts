// Runs rfix in Pyodide, away from the page so that it stays responsive.

import type { loadPyodide, PyodideAPI } from "pyodide";
import { moduleUrl, unpacked } from "./assets";
import type { FromWorker, Job, Outcome, ToWorker } from "./types";

const ENTRY = `
import sys
sys.path.insert(0, "/app")
from rfix._page.session import Session
session = Session()

def run(names, contents, times, *more):
    files = {name: content.to_bytes() for name, content in zip(names, contents)}
    contents.length = 0  # the worker's own copies are needed no longer
    return session.run(files, dict(zip(names, times)), *more)
`;
const PROGRESS_INTERVAL = 100; // milliseconds

const send = (message: FromWorker, transfer: ArrayBuffer[] = []) =>
  postMessage(message, { transfer });
let python: PyodideAPI;

async function start(assets: Record<string, string>): Promise<void> {
  // Pyodide fetches its parts, and gets them from the page. With any other type, it would hang.
  globalThis.fetch = async (url) => {
    const { body } = unpacked(assets[String(url).split("/").pop() ?? ""]);
    return new Response(body, { headers: { "Content-Type": "application/wasm" } });
  };
  const loader: { loadPyodide: typeof loadPyodide } = await import(
    await moduleUrl(assets["pyodide.mjs"])
  );
  const pyodide = await loader.loadPyodide({
    indexURL: "https://rfix.invalid/",
    lockFileContents: await unpacked(assets["pyodide-lock.json"]).text(),
    createPyodideModule: (await import(await moduleUrl(assets["pyodide.asm.mjs"]))).default,
  });
  const sources: Record<string, string> = await unpacked(assets["rfix.json"]).json();
  for (const [name, text] of Object.entries(sources)) {
    const path = `/app/rfix/${name}`;
    pyodide.FS.mkdirTree(path.slice(0, path.lastIndexOf("/")));
    pyodide.FS.writeFile(path, text);
  }
  pyodide.runPython(ENTRY);
  python = pyodide;
}

function run({ files, power, followsClock }: Job): Outcome {
  let due = 0;
  const tell = (progress: string, percent: number) => {
    if (performance.now() < due) return;
    due = performance.now() + PROGRESS_INTERVAL;
    send({ progress, percent });
  };
  const names = [...files.keys()];
  const contents = Array.from(files.values(), (each) => each.bytes);
  const times = Array.from(files.values(), (each) => each.modified);
  files.clear();
  const job = python.globals.get("run");
  const result = job(names, contents, times, power, followsClock, tell);
  try {
    const [overview, downloads] = result.toJs({ dict_converter: (pairs: []) => new Map(pairs) });
    return { overview: JSON.parse(overview), downloads };
  } finally {
    result.destroy();
    job.destroy();
  }
}

globalThis.onmessage = async ({ data }: MessageEvent<ToWorker>) => {
  try {
    if ("job" in data) {
      const outcome = run(data.job);
      send(
        { outcome },
        [...outcome.downloads.values()].map((bytes) => bytes.buffer),
      );
    } else if ("open" in data) {
      send({ details: JSON.parse(python.runPython(`session.details(${data.open})`)) });
    } else {
      await start(data.assets);
      send({ ready: true });
    }
  } catch {
    send({ broken: true });
  }
};
