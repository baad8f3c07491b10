// A user's slips, and what the page must keep and say. Each runs in all three engines.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { at, klogDatabase, PYTHON, until } from "./common.js";

const CALLS = ["K1AAA", "K2BBB", "K3CCC", "K4DDD", "K5EEE", "K6FFF"];
const DAYS = ["01", "08", "15"];
const callsOf = (day) => CALLS.map((call) => call + "XYZ"[DAYS.indexOf(day)]);

/** TRLog's log of a day in November 2003. */
const log = (day, calls = callsOf(day)) =>
  calls
    .map((call, n) => ` 20CW  ${day}-Nov-03 12:0${n} .02${n}  ${call.padEnd(15)}599  599  05\n`)
    .join("");

const tag = ([name, value]) => `<${name}:${value.length}>${value}`;
const record = (CALL, QSO_DATE, TIME_ON, BAND = "20M") =>
  `${Object.entries({ CALL, QSO_DATE, TIME_ON, BAND, MODE: "CW" }).map(tag).join(" ")} <EOR>\n`;

/** It has those days' QSOs at that hour, and one much later. */
function logbook(days, hour = "12", program = "Logbook") {
  const own = days.flatMap((day) =>
    callsOf(day).map((call, n) => record(call, `200311${day}`, `${hour}0${n}`)),
  );
  return `${tag(["PROGRAMID", program])} <EOH>\n${own.join("")}${record("W9ZZZ", "20050101", "1000")}`;
}

/** What a user does and sees. `browser` has choose(paths, input), type, click and evaluate. */
export function userOf(browser, folder) {
  const run = (work, ...values) => browser.evaluate(`(${work})(...${JSON.stringify(values)})`);
  const text = (selector) =>
    // biome-ignore lint/performance/useDomNodeTextContent: only what is shown counts
    run((one) => document.querySelector(one)?.innerText.replace(/\s+/g, " ") ?? "", selector);
  const user = {
    run,
    text,
    type: browser.type,
    async sees(wanted, selector = "main") {
      const has = (shown) => (wanted.test ? wanted.test(shown) : shown.includes(wanted));
      const why = async () => `${wanted} is not in: ${await text(selector)}`;
      await until(async () => has(await text(selector)), why);
    },
    done: () => user.sees("Done.", "#status"),
    count: (selector) => run((all) => document.querySelectorAll(all).length, selector),
    /** Writes the files and adds them. */
    async gives(files, input = "#files") {
      const paths = Object.entries(files).map(([name, content]) => {
        const path = join(folder, name);
        fs.mkdirSync(dirname(path), { recursive: true });
        if (content !== null) fs.writeFileSync(path, content);
        return path;
      });
      await browser.choose(paths, input);
    },
    presses: (label) =>
      until(() =>
        run((wanted) => {
          const all = [...document.querySelectorAll("button, summary")];
          const found = all.find((each) => each.offsetWidth && each.textContent.startsWith(wanted));
          found?.focus();
          found?.click();
          return Boolean(found);
        }, label),
      ),
    ticks: (selector) =>
      run((one) => {
        document.querySelector(one).focus();
        document.querySelector(one).click();
      }, selector),
    /** From now on he answers the page's dialogs so. */
    agrees: (answer) =>
      run((reply) => {
        window.confirm = () => reply;
      }, answer),
    folder,
  };
  return user;
}

const threeLateContests = {
  ...Object.fromEntries(DAYS.map((day) => [`${day}.dat`, log(day)])),
  "mine.adi": logbook(DAYS, "13"),
};

export const SLIPS = {
  async "a contest tells what became of the logbook's records"(user) {
    await user.gives({
      "LOG.DAT": log("01"),
      "mine.adi": logbook(["01"]).replaceAll("20M", "40M"),
    });
    await user.presses("2003-11-01");
    await user.sees("All 6 QSOs were left alone. The log has 6 QSOs on another band");
    await user.sees("since none of its files is a Cabrillo entry");
    await user.sees("(14020 kHz in LOG.DAT)");
    await user.ticks('input[value="correct"]');
    await user.sees("6 QSOs got another time, mode or band");
    await user.sees("6 of 6 QSOs got their frequency back", ".opened");
  },

  async "two logs of one name, and an empty one, are all kept; each can be removed"(user) {
    await user.gives({ "a/contest.log": log("01", CALLS) });
    await user.sees("6 QSOs in all");
    await user.gives({ "b/contest.log": log("08", CALLS.toReversed()) });
    await user.sees("12 QSOs in all");
    await user.gives({ "c/contest.log": "" });
    await user.sees("You have given 3 files; 1 of them holds no QSOs");
    await user.sees("contest (2).log: TRLog log, 6 QSOs");
    await user.presses("Remove contest.log");
    await user.sees("6 QSOs in all");
  },

  async "answers outlast a button for all, an older questions.csv and a removal"(user) {
    await user.gives(threeLateContests);
    await user.sees("0 QSOs restored");
    const id = await user.run(() => document.querySelector("#questions input").name);
    await user.ticks(`input[name="${id}"][value="no"]`);
    await user.presses("Yes to all");
    await user.sees("12 QSOs restored");
    await user.gives({ "questions.csv": `id,answer\n${id},yes\n` });
    await user.sees("1 answer taken");
    await user.sees("12 QSOs restored");
    await user.presses("Remove 15.dat");
    await user.sees("6 QSOs restored");
    await user.presses("No to all");
    await user.sees("0 QSOs restored");
  },

  async "an answer keeps the open contest and the focus"(user) {
    await user.gives(threeLateContests);
    await user.presses("2003-11-08");
    await user.sees("All 6 QSOs were left alone", ".is-open + tr");
    await user.ticks('#questions fieldset:nth-of-type(2) input[value="yes"]');
    await user.sees("6 of 6 QSOs got their frequency back", ".is-open + tr");
    assert.equal(await user.run(() => document.activeElement.value), "yes");
    await user.run(() => {
      const press = (key) => new KeyboardEvent("keydown", { key });
      for (const key of ["End", "ArrowLeft"])
        document.querySelector("canvas").dispatchEvent(press(key));
    });
    await user.sees("K5EEEY, 2003-11-08 12:04, 14024 kHz: restored", ".reading");
    await user.presses("Go to Save");
    assert.equal(await user.run(() => document.activeElement.id), "save");
  },

  async "the example says so, and its answers are not thrown away unasked"(user) {
    await user.presses("Try an example");
    await user.sees("This is an example");
    await user.done();
    await user.presses("Next");
    await user.sees("101 to 200");
    await user.ticks('input[value="keep"]');
    await user.sees("762 QSOs restored");
    await user.done();
    await user.sees("101 to 200");
    await user.agrees(false);
    await user.gives({ "LOG.DAT": log("01") });
    await user.type("#power", "lots");
    await user.sees("Power takes watts", "#settings");
    await user.sees("762 QSOs restored");
    await user.sees("90 QSOs to add", "#save");
  },

  async "a database in WAL mode is offered only when its -wal is accounted for"(user) {
    const path = klogDatabase(join(user.folder, "logbook.dat"));
    const script = "import sqlite3, sys; sqlite3.connect(sys.argv[1]).execute(sys.argv[2])";
    execFileSync(PYTHON, ["-c", script, path, "PRAGMA journal_mode = WAL"]);
    const naqp = fs.readFileSync(at("fixtures/trlog/naqp-ssb/LOG.DAT"));
    await user.gives({ "logbook.dat": null, "LOG.DAT": naqp });
    await user.sees("may be in a file logbook.dat-wal", "#save");
    await user.sees("do not apply to your logbook's database", "#settings");
    assert.equal(await user.count('#save a:not([download="questions.csv"])'), 0);
    await user.presses("There is no logbook.dat-wal");
    await user.sees("Your mended logbook", ".steps");
    await user.gives({ "logbook.dat": null });
    await user.sees("may be in a file logbook.dat-wal", "#save");
    await user.gives({ "LOG.DAT": null }, "#logbook-files");
    await user.sees(/LOG.DAT is no ADIF file .* Your logbook is logbook.dat/);
  },

  async "Add my logbook makes it that, even after a damaged database"(user) {
    const whole = fs.readFileSync(klogDatabase(join(user.folder, "whole.dat")));
    await user.gives({ "logbook.dat": whole.subarray(0, 9000), "LOG.DAT": log("01") });
    await user.sees("damaged", "#results");
    await user.gives({ "club.adi": logbook(["08", "15"]) });
    await user.sees("Your logbook is club.adi");
    await user.gives({ "mine.adi": logbook(["01"], "12", "CQRLOG") }, "#logbook-files");
    await user.sees("Your logbook is mine.adi");
    await user.sees("club.adi is not your logbook", "#logbook");
    await user.presses("Remove club.adi");
    await user.sees("6 QSOs restored, 1 left, 0 to add");
    await user.sees(/^The changes as SQL/, "#save .primary");
    assert.equal(await user.count('#save .primary, a[download="missing.adi"]'), 1);
  },

  async "a log and its entry give a Cabrillo and an ADIF file, checked and searchable"(user) {
    const read = (name) => fs.readFileSync(at(`fixtures/trlog/naqp-ssb/${name}`), "latin1");
    const entry = read("band-only.cbr").replace("QSO: 14000", "QSO: 14255");
    await user.gives({ "LOG.DAT": read("LOG.DAT"), "in.cbr": entry });
    await user.sees(/Repaired Cabrillo in.cbr.*All QSOs as ADIF logbook.adi/, "#save");
    await user.sees(/robot.*(scores|No score)/, ".opened");
    await user.type('input[type="search"]', "k1aaa 17.01.2004");
    await user.sees(/K1AAA 20m .*right already/, ".qsos");
  },
};
