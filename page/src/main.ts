// Ties the controls to the engine: any change of files or settings starts the job again.

import { embedded, unpacked } from "./assets";
import { byId, el } from "./dom";
import { Engine } from "./engine";
import { Collection, chosen, dropped, type Named } from "./files";
import { forgetDownloads, results } from "./results";

const picker = byId<HTMLInputElement>("files");
const power = byId<HTMLInputElement>("power");
const follow = byId<HTMLInputElement>("follow");
const progress = byId<HTMLProgressElement>("progress");
const collection = new Collection();
let showsExample = false;
let typing = 0; // the timer that waits for the power to be typed in full

function say(text: string, isWorking = false): void {
  byId("status").textContent = text;
  progress.hidden = !isWorking;
  const percent = /(\d+)%$/.exec(text);
  if (percent) progress.value = Number(percent[1]) / 100;
  else progress.removeAttribute("value");
}

function show(...content: HTMLElement[]): void {
  byId("results").replaceChildren(...content);
}

function fail(reason: string): void {
  say("");
  show(el("p", { class: "error", role: "alert" }, reason));
}

const capital = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

const engine = new Engine({
  ready: () => say("Ready."),
  progress: (task) => say(capital(task), true),
  failure: fail,
  outcome({ view, downloads }) {
    const names = [...collection.tooLarge].join(", ");
    const skipped = names && ` Not read, as larger than 256 MB: ${names}.`;
    if ("error" in view) return fail(`${capital(view.error)}.${skipped}`);
    show(...results(view, downloads));
    say(`Done. Files that you add now join these.${skipped}`);
  },
});

function run(): void {
  const hasFiles = collection.files.size + collection.tooLarge.size > 0;
  document.body.classList.toggle("has-files", hasFiles);
  byId("clear").hidden = !hasFiles;
  forgetDownloads();
  show();
  say(hasFiles ? "Starting…" : "", hasFiles);
  clearTimeout(typing);
  const job = { files: collection.files, power: power.value, followsClock: follow.checked };
  engine.request(hasFiles ? job : undefined);
}

function add(files: Named[], isExample = false): void {
  if (files.length === 0) return;
  if (showsExample || isExample) collection.clear();
  showsExample = isExample;
  collection.add(files);
  run();
}

picker.onchange = () => {
  add(chosen(picker.files));
  picker.value = "";
};
byId("folder").onclick = () => {
  const folderPicker = el("input", { type: "file", webkitdirectory: "" });
  folderPicker.onchange = () => add(chosen(folderPicker.files));
  folderPicker.click();
};
byId("example").onclick = async () => {
  const texts: Record<string, string> = await unpacked(embedded()["example.json"]).json();
  const files = Object.entries(texts).map(([name, text]): Named => [name, new File([text], name)]);
  add(files, true);
};
byId("clear").onclick = () => {
  collection.clear();
  run();
  picker.focus();
};
// Not only when the field is left: by then a click may be on its way to a stale download.
power.oninput = () => {
  clearTimeout(typing);
  if (collection.files.size === 0) return;
  show();
  typing = window.setTimeout(run, 500);
};
follow.onchange = run;

document.ondragover = (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
};
document.ondragleave = () => document.body.classList.remove("dragging");
document.ondrop = (event) => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  if (event.dataTransfer) {
    dropped(event.dataTransfer).then(add, () =>
      fail("That could not be read. Use Choose a folder."),
    );
  }
};

say("Loading… You can choose your files already.", true);
