// What the page's tests share. RFIX names the command to compare with.

import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const root = new URL("../../", import.meta.url);

export const at = (path) => fileURLToPath(new URL(path, root));
export const PAGE = new URL("dist/rfix.html", root).href;
export const PATIENCE = Number(process.env.PATIENCE ?? 240_000); // milliseconds
export const scratch = mkdtempSync(join(tmpdir(), "rfix-page-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

const command = process.env.RFIX ?? at(".venv/bin/rfix");
export const PYTHON = join(command, "../python");
export const rfix = (...words) => execFileSync(command, words, { stdio: "pipe", maxBuffer: 1e8 });

export async function until(condition, why = () => condition) {
  for (const end = Date.now() + PATIENCE; Date.now() < end; await sleep(100)) {
    const result = await condition();
    if (result) return result;
  }
  throw new Error(`it never came true: ${await why()}`);
}

export function onPath(program) {
  const places = process.env.PATH.split(delimiter).map((folder) => join(folder, program));
  return places.find(existsSync);
}

export const launchChromium = (args = []) =>
  chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath("chromium"), args });

/** An invented archive of twenty years, in a new folder. A doubtful one has every kind of question. */
export function archive(contests, isDoubtful = false) {
  const folder = join(scratch, `archive-${contests}`);
  const words = [
    "-m",
    "archives",
    isDoubtful ? "write-doubtful" : "write",
    folder,
    String(contests),
  ];
  execFileSync(PYTHON, words, { cwd: at("tests") });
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
  execFileSync(PYTHON, ["-c", script, path]);
  return path;
}

/** A database with KLog's tables. Its first QSO is in the NAQP log of the fixtures. */
export function klogDatabase(path) {
  const tables = `
    CREATE TABLE band (id INTEGER PRIMARY KEY, name); INSERT INTO band VALUES (7, '20M');
    CREATE TABLE mode (id INTEGER PRIMARY KEY, name, submode); INSERT INTO mode VALUES (3, 'SSB', 'SSB');
    CREATE TABLE log (id INTEGER PRIMARY KEY, call, qso_date, bandid, modeid, freq VARCHAR, freq_rx VARCHAR);
    INSERT INTO log VALUES (1, 'K1AAA', '2004-01-17 18:00:00', 7, 3, '14', '14');
    INSERT INTO log VALUES (2, 'K2BBB', '2009-05-01 10:00:00', 7, 3, '14.211', '14.211');`;
  const script = "import sqlite3, sys; sqlite3.connect(sys.argv[1]).executescript(sys.argv[2])";
  execFileSync(PYTHON, ["-c", script, path, tables]);
  return path;
}
