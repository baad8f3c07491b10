// Runs rfix in Pyodide, away from the page so that it stays responsive.

import type { loadPyodide, PyodideAPI } from "pyodide";
import { moduleUrl, unpacked } from "./assets";
import type { FromWorker, Job, Outcome, ToWorker } from "./types";

declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

const ENTRY = `
import sys
sys.path.insert(0, "/app")
from rfix._page import view
lambda names, read, *more: view.run(list(names), lambda name: read(name).to_bytes(), *more)
`;
const PROGRESS_INTERVAL = 100; // milliseconds

const send = (message: FromWorker) => postMessage(message);
let rfix: ReturnType<PyodideAPI["runPython"]>;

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
  rfix = pyodide.runPython(ENTRY);
}

function run({ files, power, followsClock }: Job): Outcome {
  let due = 0;
  const tell = (progress: string) => {
    if (performance.now() < due) return;
    due = performance.now() + PROGRESS_INTERVAL;
    send({ progress });
  };
  const read = (name: string) =>
    new Uint8Array(new FileReaderSync().readAsArrayBuffer(files.get(name) ?? new Blob()));
  const result = rfix([...files.keys()], read, power, followsClock, tell);
  try {
    const [view, downloads] = result.toJs({ dict_converter: (pairs: []) => new Map(pairs) });
    return { view: JSON.parse(view), downloads };
  } finally {
    result.destroy();
  }
}

globalThis.onmessage = async ({ data }: MessageEvent<ToWorker>) => {
  try {
    if ("job" in data) return send({ outcome: run(data.job) });
    await start(data.assets);
    send({ ready: true });
  } catch (error) {
    send({ failure: String(error).trim().split("\n").pop() ?? "", hasStarted: Boolean(rfix) });
  }
};
