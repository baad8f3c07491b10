// What the page's tests share. RFIX names the command to compare with.

import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const root = new URL("../../", import.meta.url);

export const at = (path) => fileURLToPath(new URL(path, root));
export const PAGE = new URL("dist/rfix.html", root).href;
export const scratch = mkdtempSync(join(tmpdir(), "rfix-page-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

const command = process.env.RFIX ?? at(".venv/bin/rfix");
export const rfix = (...words) => execFileSync(command, words, { stdio: "pipe", maxBuffer: 1e8 });

export function onPath(program) {
  const places = process.env.PATH.split(delimiter).map((folder) => join(folder, program));
  return places.find(existsSync);
}

export const launchChromium = (args = []) =>
  chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath("chromium"), args });

/** An invented archive of twenty years, in a new folder. */
export function archive(contests) {
  const folder = join(scratch, `archive-${contests}`);
  const words = ["-m", "archives", "write", folder, String(contests)];
  execFileSync(join(command, "../python"), words, { cwd: at("tests") });
  return folder;
}

/** N1MM's database as a logger that was cut off leaves it: JA9NEW is only in its journal. */
export function databaseInUse(folder) {
  const path = join(folder, "ham.db");
  mkdirSync(folder);
  copyFileSync(at("fixtures/n1mm/ham.db"), path);
  const script = `import os, sqlite3, sys
logger = sqlite3.connect(sys.argv[1], isolation_level=None)
logger.execute("PRAGMA journal_mode = WAL")
logger.execute("UPDATE DXLOG SET Call = 'JA9NEW' WHERE Call = 'JA1AAA'")
os._exit(0)`;
  execFileSync(join(command, "../python"), ["-c", script, path]);
  return path;
}
