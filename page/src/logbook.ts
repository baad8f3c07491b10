// Which file is the logbook, and what became of its QSOs.

import { button, byId, card, el, folded, many, number, row, table } from "./dom";
import type { FileRemark, LogbookChoice, LogbookFile, Overview } from "./types";

export type ChooseLogbook = (id: string, name: string, isLikely: boolean) => void;

export function logbookCard(overview: Overview, counts: HTMLElement, choose: ChooseLogbook) {
  const { chosen, isInDoubt, passedOver } = overview.logbook;
  const doubt = "Several files could be your logbook. Check this one before you import anything.";
  const none = "If you have one, add its ADIF export or its database. rfix then mends it too.";
  return card(
    "logbook",
    chosen ? `Your logbook is ${chosen.name}` : "No file is taken as your logbook",
    el("p", { class: "quiet" }, chosen ? `${chosen.facts}.` : none),
    isInDoubt && el("p", { class: "notice doubt" }, doubt),
    passedOver !== "" &&
      el("p", { class: "notice" }, `${passedOver} is not your logbook, since you chose this one.`),
    chooser(overview.logbook, choose),
    counts,
    unused(overview.unused),
  );
}

function chooser({ id, chosen, isInDoubt, likely, others }: LogbookChoice, choose: ChooseLogbook) {
  const option = (file: LogbookFile, isLikely: boolean) => {
    const input = el("input", { type: "radio", name: id, value: file.value });
    input.checked = !isInDoubt && file.value === chosen?.value;
    input.onchange = () => choose(id, file.value, isLikely);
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
    el(
      "div",
      { class: "row" },
      button("Add my logbook", () => byId("files").click()),
    ),
  );
  whole.open = isInDoubt;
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
  const whole = folded(title, fileTable("Files that could not be used", files));
  whole.className = "notice";
  whole.open = files.length <= 3;
  return whole;
}

export function fileTable(title: string, files: FileRemark[]): HTMLElement {
  const body = el("tbody", {}, ...files.map(({ file, remark }) => row([file, remark])));
  return table(title, ["File", "What became of it"], body);
}

export function countsOf({ counts: { fixed, right, left } }: Overview): HTMLElement[] {
  const figure = (count: number, words: string, kind: string) =>
    el("li", { class: kind }, el("b", {}, number(count)), ` ${words}`);
  return [
    figure(fixed, "restored", "fixed"),
    figure(right, "already right", "right"),
    figure(left, "left as they were", left > 0 ? "left" : "right"),
    figure(fixed + right + left, "QSOs in all", "total"),
  ];
}
