// Which file is the logbook, and what became of its QSOs.

import { button, card, el, folded, many, number, row, table } from "./dom";
import { type Remove, removeButton } from "./given";
import type { FileRemark, LogbookChoice, LogbookFile, Overview } from "./types";

/** What the user can do to the files from within a result. Each starts a new job. */
export interface FileActions {
  chooseLogbook(id: string, name: string, isLikely: boolean): void;
  addLogbook(): void;
  remove: Remove;
}

/** `rejected` was the logbook before. `counts` is filled after each answer. */
export function logbookCard(
  { logbook, unused: notUsed }: Overview,
  rejected: LogbookFile | null,
  counts: HTMLElement,
  actions: FileActions,
) {
  const { chosen, isInDoubt, passedOver, likely, others } = logbook;
  const doubt = "Several files could be your logbook. Check this one before you import anything.";
  const none = "If you have one, add its ADIF export or its database. rfix then mends it too.";
  const unwanted = [...likely, ...others].filter(
    ({ value }) => value !== chosen?.value && [rejected?.value, passedOver?.value].includes(value),
  );
  return card(
    "logbook",
    chosen ? `Your logbook is ${chosen.name}` : "No file is taken as your logbook",
    el("p", { class: "quiet" }, chosen ? `${chosen.facts}.` : none),
    isInDoubt && el("p", { class: "notice doubt" }, doubt),
    ...unwanted.map((file) => offerToRemove(file, actions.remove)),
    chooser(logbook, actions),
    counts,
    unused(notUsed),
  );
}

function offerToRemove({ name, keys }: LogbookFile, remove: Remove): HTMLElement {
  const text = `${name} is not your logbook. Its QSOs count as yours until you remove it. `;
  return el("p", { class: "notice" }, text, keys.length > 0 && removeButton(name, keys, remove));
}

function chooser({ id, chosen, isInDoubt, likely, others }: LogbookChoice, actions: FileActions) {
  const option = (file: LogbookFile, isLikely: boolean) => {
    const input = el("input", { type: "radio", name: id, value: file.value });
    input.checked = !isInDoubt && file.value === chosen?.value;
    input.onchange = () => actions.chooseLogbook(id, file.value, isLikely);
    const facts = el("span", { class: "quiet" }, ` ${file.facts}`);
    return el("label", { class: "choice" }, input, el("span", {}, file.name, facts));
  };
  const unlikely = others.map((file) => option(file, false));
  const list = el(
    "fieldset",
    {},
    el("legend", {}, "Which file is your logbook as it is today?"),
    ...likely.map((file) => option(file, true)),
    others.length > 0 && folded(`Other ADIF files (${number(others.length)})`, ...unlikely),
  );
  const whole = folded(
    chosen ? "Change that" : "Choose a logbook",
    likely.length + others.length > 0 && list,
    el("div", { class: "row" }, button("Add my logbook", actions.addLogbook)),
  );
  whole.open = isInDoubt || !chosen;
  return whole;
}

/** So that the keyboard goes on where it was before the job. */
export function focusLogbookChoice(): void {
  for (const fold of document.querySelectorAll<HTMLDetailsElement>("#logbook details")) {
    fold.open ||= fold.querySelector("input:checked") !== null;
  }
  document.querySelector<HTMLElement>("#logbook input:checked")?.focus();
}

function unused(files: FileRemark[]): HTMLElement | undefined {
  if (files.length === 0) return undefined;
  const title = `${many(files.length, "file")} that may hold QSOs could not be used`;
  const whole = folded(title, fileTable(files));
  whole.className = "notice";
  whole.open = files.length <= 3;
  return whole;
}

function fileTable(files: FileRemark[]): HTMLElement {
  const body = el("tbody", {}, ...files.map(({ file, remark }) => row([file, remark])));
  return table("Files that could not be used", ["File", "What became of it"], body);
}

export function countsOf({ counts, corrected, duplicates }: Overview): HTMLElement[] {
  const { fixed, right, left } = counts;
  const figure = (count: number, words: string, kind: string) =>
    el("li", { class: kind }, el("b", {}, number(count)), ` ${words}`);
  const figures = el(
    "ul",
    { class: "counts" },
    figure(fixed, "restored", "fixed"),
    figure(right, "already right", "right"),
    figure(left, "left as they were", left > 0 ? "left" : "right"),
    figure(fixed + right + left, "QSOs in all", "total"),
  );
  const more = [
    corrected > 0 && `${many(corrected, "QSO")} got another time, mode or band.`,
    duplicates > 0 && `Your logbook has ${many(duplicates, "QSO")} twice: see duplicates.csv.`,
  ];
  return [figures, ...more.filter((text) => text !== false).map((text) => el("p", {}, text))];
}
