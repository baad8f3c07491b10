// Ties the controls to the engine: any change of files or settings starts the job again.

import { embedded, unpacked } from "./assets";
import { Collection } from "./collection";
import { button, byId, el } from "./dom";
import { Engine } from "./engine";
import { forgetDownloads, linker } from "./links";
import { chosen, dropped, type Named } from "./picking";
import { results } from "./results";

const TYPING_PAUSE = 500; // milliseconds

const picker = byId<HTMLInputElement>("files");
// Held here, since a browser may collect an input that is not in the page before it has answered.
const folderPicker = el("input", { type: "file", webkitdirectory: "" });
const power = byId<HTMLInputElement>("power");
const follow = byId<HTMLInputElement>("follow");
const progress = byId<HTMLProgressElement>("progress");
const collection = new Collection();
let showsExample = false;
let mayLackFiles = false; // a dropped folder was listed in a way that leaves some out
let typing = 0; // the timer that waits for the power to be typed in full

/** The bar never moves by itself: drawing that takes most of a slow browser's time. */
function say(text: string, isWorking = false, percent = 0): void {
  byId("status").textContent = text;
  progress.hidden = !isWorking;
  progress.value = percent / 100;
}

function show(...content: HTMLElement[]): void {
  byId("results").replaceChildren(...content);
}

function fail(reason: string): void {
  say("");
  show(el("p", { class: "error", role: "alert" }, reason));
}

function showNotices(): void {
  const notices = [...collection.remarks.values()].map((text) =>
    el("p", { class: "notice" }, text),
  );
  if (mayLackFiles) {
    const text =
      "Some files may be missing: from a dropped folder this browser leaves out certain names, " +
      "such as NAQPSS~1.CBR. Choosing the folder gets them all. ";
    notices.push(el("p", { class: "notice" }, text, button("Choose that folder", chooseFolder)));
  }
  byId("notices").replaceChildren(...notices);
}

const capital = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

const engine: Engine = new Engine({
  ready: () => collection.files.size === 0 && say("Ready."),
  progress: (task, percent) => say(capital(task), true, percent),
  failure: fail,
  outcome({ overview, downloads }) {
    if ("error" in overview) return fail(`${capital(overview.error)}.`);
    const link = linker(downloads, overview.names);
    show(...results(overview, { link, details: (row) => engine.details(row), followClock }));
    downloads.clear(); // each link has its own copy
    say("Done. Files that you add now join these.");
  },
});

function clearResults(): void {
  clearTimeout(typing);
  forgetDownloads();
  show();
}

function run(): void {
  const hasFiles = collection.files.size > 0;
  const hasAnything = hasFiles || collection.remarks.size > 0 || mayLackFiles;
  document.body.classList.toggle("has-files", hasFiles);
  byId("clear").hidden = !hasAnything;
  clearResults();
  showNotices();
  say(hasFiles ? "Starting…" : "", hasFiles);
  const job = {
    files: new Map(collection.files),
    power: power.value,
    followsClock: follow.checked,
  };
  if (hasFiles) engine.request(job);
  else engine.stop();
}

async function add(files: Named[], isExample = false): Promise<void> {
  if (files.length === 0 && !mayLackFiles) return;
  if (showsExample || isExample) collection.clear();
  showsExample = isExample;
  clearResults();
  byId("clear").hidden = false;
  say("Reading your files…", true);
  if (await collection.add(files)) run();
}

function chooseFolder(): void {
  folderPicker.click();
}

function followClock(): void {
  follow.checked = true;
  run();
}

picker.onchange = () => {
  add(chosen(picker.files));
  picker.value = "";
};
folderPicker.onchange = () => {
  mayLackFiles = false;
  add(chosen(folderPicker.files));
  folderPicker.value = "";
};
byId("folder").onclick = chooseFolder;
byId("example").onclick = async () => {
  const texts: Record<string, string> = await unpacked(embedded()["example.json"]).json();
  const files = Object.entries(texts).map(([name, text]): Named => [name, new File([text], name)]);
  mayLackFiles = false;
  add(files, true);
};
byId("clear").onclick = () => {
  collection.clear();
  mayLackFiles = false;
  run();
  picker.focus();
};
// Not only when the field is left: by then a click may be on its way to a stale download.
power.oninput = () => {
  if (collection.files.size === 0) return;
  clearResults();
  say("Starting…", true);
  typing = window.setTimeout(run, TYPING_PAUSE);
};
follow.onchange = run;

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
    fail("That could not be read. Use Choose a folder.");
  }
};

say("Loading… You can choose your files already.", true);
