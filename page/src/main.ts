// Ties the controls to the engine. New files, or another logbook, start the job again.

import { embedded, unpacked } from "./assets";
import { UserChoices } from "./choices";
import { Collection } from "./collection";
import { alarm, button, byId, capital, el } from "./dom";
import { Engine } from "./engine";
import { GivenList } from "./given";
import { type FileActions, focusLogbookChoice } from "./logbook";
import { chosen, dropped, type Named } from "./picking";
import { Results } from "./results";
import { say } from "./status";
import type { LogbookFile } from "./types";

const TYPING_PAUSE = 500; // milliseconds

const picker = byId<HTMLInputElement>("files");
// Held here, since a browser may collect an input that is not in the page before it has answered.
const folderPicker = el("input", { type: "file", webkitdirectory: "" });
const logbookPicker = byId<HTMLInputElement>("logbook-files");
const collection = new Collection();
const givenList = new GivenList(collection.files, remove);
const actions: FileActions = { chooseLogbook, addLogbook: () => logbookPicker.click(), remove };
let choices = new UserChoices();
let results: Results | undefined;
let logbook: LogbookFile | null = null; // that of the last result
let showsExample = false;
let mayLackFiles = false; // a dropped folder was listed in a way that leaves some out
let hasChosenLogbook = false; // the job for that is under way
let typing = 0; // the timer that waits for the power to be typed in full

function show(...content: HTMLElement[]): void {
  byId("results").replaceChildren(...content);
}

function fail(reason: string): void {
  clearResults();
  say("");
  const wayOut = "You can remove a file from the list above, or add others. Your answers stay. ";
  show(
    alarm(reason),
    el("p", { class: "notice" }, wayOut, button("Add my logbook", actions.addLogbook)),
  );
}

function showNotices(): void {
  const notices = [...collection.remarks.values()].map((text) =>
    el("p", { class: "notice" }, text),
  );
  if (showsExample) {
    const text = "This is an example, with invented QSOs. Your own files will replace it.";
    notices.push(el("p", { class: "notice" }, text));
  }
  if (mayLackFiles) {
    const text =
      "Some files may be missing: from a dropped folder this browser leaves out certain names, " +
      "such as NAQPSS~1.CBR. Choosing the folder gets them all. ";
    notices.push(el("p", { class: "notice" }, text, button("Choose that folder", chooseFolder)));
  }
  byId("notices").replaceChildren(...notices);
}

const engine: Engine = new Engine({
  ready: () => collection.files.size === 0 && say("Ready."),
  progress: (task, percent) => say(capital(task), true, percent),
  failure: fail,
  outcome(overview) {
    if ("error" in overview) return fail(`${capital(overview.error)}.`);
    logbook = overview.logbook.chosen;
    givenList.show(overview.files);
    results = new Results(overview, engine.call, choices, actions);
    show(...results.elements);
    if (hasChosenLogbook) focusLogbookChoice();
    hasChosenLogbook = false;
  },
});

function clearResults(): void {
  clearTimeout(typing);
  results?.discard();
  results = undefined;
  show();
}

function run(): void {
  const hasFiles = collection.files.size > 0;
  const hasAnything = hasFiles || collection.remarks.size > 0 || mayLackFiles;
  document.body.classList.toggle("has-files", hasFiles);
  byId("clear").hidden = !hasAnything;
  clearResults();
  showNotices();
  givenList.show();
  say(hasFiles ? "Starting…" : "", hasFiles);
  if (hasFiles) engine.request({ files: [...collection.files.values()], choices: choices.all() });
  else engine.stop();
}

function startAgain(): void {
  collection.clear();
  choices = new UserChoices();
  logbook = null;
  showsExample = hasChosenLogbook = false;
}

async function add(files: Named[], as: "files" | "example" | "logbook" = "files"): Promise<void> {
  if (files.length === 0 && !mayLackFiles) return;
  if (showsExample || as === "example") {
    if (!choices.mayBeLost()) return;
    startAgain();
  }
  showsExample = as === "example";
  clearResults();
  engine.abandon();
  byId("clear").hidden = false;
  say("Reading your files…", true);
  const keys = await collection.add(files, choices.nextTurn());
  if (!keys) return;
  choices.askAgainForWal(keys);
  if (as === "logbook") {
    choices.rejected = logbook;
    choices.addLogbook(keys);
  }
  run();
}

function remove(keys: string[]): void {
  collection.remove(keys);
  run();
  if (collection.files.size > 0) givenList.focus();
  else picker.focus();
}

function chooseFolder(): void {
  folderPicker.click();
}

/** The logbook has a part in every pairing, so this takes a new job. */
function chooseLogbook(id: string, name: string, isLikely: boolean): void {
  choices.rejected = logbook;
  choices.chooseLogbook(id, name, isLikely);
  hasChosenLogbook = true;
  run();
}

/** A result takes an option at once. A job that is under way, or has failed, is started again. */
function changeOption(): void {
  if (collection.files.size === 0) return;
  say("Starting…", true);
  if (results) {
    results.update();
    return;
  }
  engine.abandon();
  clearResults();
  typing = window.setTimeout(run, TYPING_PAUSE);
}

picker.onchange = () => {
  add(chosen(picker.files));
  picker.value = "";
};
logbookPicker.onchange = () => {
  add(chosen(logbookPicker.files), "logbook");
  logbookPicker.value = "";
};
folderPicker.onchange = () => {
  mayLackFiles = false;
  add(chosen(folderPicker.files));
  folderPicker.value = "";
};
byId("folder").onclick = chooseFolder;
byId("example").onclick = async () => {
  const texts: Record<string, string> = await unpacked(embedded()["example.json"]).json();
  const files = Object.entries(texts).map(
    ([path, text]): Named => ["example", path, new File([text], path, { lastModified: 0 })],
  );
  mayLackFiles = false;
  add(files, "example");
};
byId("clear").onclick = () => {
  if (!choices.mayBeLost()) return;
  startAgain();
  mayLackFiles = false;
  run();
  picker.focus();
};
// Not only when the field is left: by then a click may be on its way to a stale download.
byId("power").oninput = byId("fill").onchange = changeOption;
window.onbeforeunload = (event) => {
  if (choices.areUnsaved) event.preventDefault();
};

document.ondragover = (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
};
document.ondragleave = () => document.body.classList.remove("dragging");
document.ondrop = async (event) => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  if (!event.dataTransfer) return;
  try {
    const { files, mayLackSome } = await dropped(event.dataTransfer);
    mayLackFiles ||= mayLackSome;
    await add(files);
  } catch {
    say("That could not be read. Use Choose a folder.");
  }
};

say("Loading… You can choose your files already.", true);
