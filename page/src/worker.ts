// Runs rfix in Pyodide, away from the page so that it stays responsive.

import type { loadPyodide, PyodideAPI } from "pyodide";
import { moduleUrl, unpacked } from "./assets";
import type { FromWorker, ToWorker } from "./types";

const ENTRY = `
import sys
sys.path[:0] = ["/app", "/app/libraries.zip"]
from rfix.page.inputs import Given
from rfix.page.visit import Session
session = Session()

def start(files, *more):
    given = [Given(f.folder, f.path, f.modified, f.turn, f.bytes.to_bytes()) for f in files]
    files.length = 0  # the worker's own copies are needed no longer
    return session.start(given, *more)

call = session.call
`;
// While the user picks his files. Most logbooks have a foreign name, and chardet is slow to load.
const WARM_UP = `
from rfix.files.text import decode
decode("é".encode())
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
  const libraries = await unpacked(assets["libraries.zip"]).arrayBuffer();
  pyodide.FS.writeFile("/app/libraries.zip", new Uint8Array(libraries));
  pyodide.runPython(ENTRY);
  python = pyodide;
}

/** Both functions give JSON, or the bytes of a file. */
function run(name: "start" | "call", what: unknown, values: unknown): void {
  const isAwaited = name === "start" || what === "download"; // the rest is done in the background
  let due = 0;
  const tell = (progress: string, percent: number) => {
    if (!isAwaited || performance.now() < due) return;
    due = performance.now() + PROGRESS_INTERVAL;
    send({ progress, percent });
  };
  const work = python.globals.get(name);
  const result = work(what, JSON.stringify(values), tell);
  work.destroy();
  if (typeof result === "string") {
    send({ result: JSON.parse(result) });
    return;
  }
  const bytes = result.toJs();
  result.destroy();
  send({ result: bytes }, [bytes.buffer]);
}

globalThis.onmessage = async ({ data }: MessageEvent<ToWorker>) => {
  try {
    if ("job" in data) {
      run("start", data.job.files, data.job.choices);
    } else if ("call" in data) {
      run("call", data.call, data.values);
    } else {
      await start(data.assets);
      send({ ready: true });
      python.runPython(WARM_UP);
    }
  } catch {
    send({ broken: true });
  }
};
