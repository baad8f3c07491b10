// Puts the page, the rfix package and Pyodide into the one file dist/rfix.html.

import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";

const MOST_BYTES = 13_000_000;
const PYODIDE = [
  "pyodide.mjs",
  "pyodide.asm.mjs",
  "pyodide.asm.wasm",
  "python_stdlib.zip",
  "pyodide-lock.json",
];

/** @param {string} path from this folder */
const at = (path) => fileURLToPath(new URL(path, import.meta.url));

/** @param {string} entry */
function bundle(entry) {
  const options = { bundle: true, write: false, target: "es2022" };
  const { outputFiles } = buildSync({ ...options, entryPoints: [at(entry)], format: "esm" });
  return outputFiles?.[0]?.text ?? "";
}

/**
 * Text files by their paths, as JSON.
 * @param {string} folder
 * @param {RegExp} unwanted
 */
function folderAsJson(folder, unwanted) {
  const paths = readdirSync(at(folder), { recursive: true, encoding: "utf8" })
    .map((path) => path.replaceAll("\\", "/"))
    .filter((path) => !unwanted.test(path) && statSync(at(`${folder}/${path}`)).isFile())
    .sort();
  const texts = paths.map((path) => [path, readFileSync(at(`${folder}/${path}`), "utf8")]);
  return JSON.stringify(Object.fromEntries(texts));
}

/**
 * @param {string} name
 * @param {string | Buffer} content
 */
function embedded(name, content) {
  const packed = gzipSync(content, { level: 9 }).toString("base64");
  return `<script type="application/octet-stream" data-asset="${name}">${packed}</script>`;
}

const assets = [
  ...PYODIDE.map((name) => embedded(name, readFileSync(at(`node_modules/pyodide/${name}`)))),
  embedded("libraries.zip", readFileSync(at("node_modules/libraries.zip"))),
  // The commands and export stay out.
  embedded("rfix.json", folderAsJson("../rfix", /^cli|^commands\/export|__pycache__|__main__/)),
  embedded("example.json", folderAsJson("../fixtures/example", /^\./)),
  embedded("worker.js", bundle("src/worker.ts")),
];
/** @type {Record<string, string | undefined>} */
const parts = {
  style: `<style>${readFileSync(at("style.css"), "utf8")}</style>`,
  script: `<script type="module">${bundle("src/main.ts")}</script>`,
  assets: assets.join("\n"),
  version: readFileSync(at("../rfix/__init__.py"), "utf8").match(/__version__ = "(.*)"/)?.[1],
  pyodide: JSON.parse(readFileSync(at("node_modules/pyodide/package.json"), "utf8")).version,
};
const page = readFileSync(at("index.html"), "utf8").replace(
  /<!--(\w+)-->/g,
  (_, name) => parts[name] ?? "",
);
const size = Buffer.byteLength(page);
if (size > MOST_BYTES) throw new Error(`the page has ${size} bytes, too many to mail`);
mkdirSync(at("../dist"), { recursive: true });
writeFileSync(at("../dist/rfix.html"), page);
console.log(`dist/rfix.html: ${(size / 1e6).toFixed(1)} MB`);
