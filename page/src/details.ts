// What a contest's row opens into.

import { el } from "./dom";
import type { Links } from "./links";
import { plot } from "./plot";
import type { Details, Message } from "./types";

export function details(found: Details, links: Links): HTMLElement {
  const part = (heading: string, content: HTMLElement | false | undefined) =>
    content && el("section", {}, el("h3", {}, heading), content);
  const noEntry = "It has no check or score, since none of its files is a Cabrillo entry.";
  const { check, score, downloads } = found;
  return el(
    "div",
    {},
    el("div", { class: "row" }, ...downloads.map((each) => links.make(each))),
    el("p", {}, check ? `${check.verdict} ${score?.verdict}` : noEntry),
    part("Frequency against time", plot(found)),
    part("What was left alone, and why", messages(found.messages)),
    part("Restored, but worth a look", messages(found.nearMatches)),
    part("What the check found", messages(check?.messages ?? [])),
    part("Score", !!score?.text && el("pre", { class: "scroll", tabindex: "0" }, score.text)),
    part("Cautions about the score", messages(score?.messages ?? [])),
  );
}

export function messages(all: Message[]): HTMLElement | undefined {
  const item = ({ place, text, isNote }: Message) =>
    el("li", { class: isNote ? "quiet" : "" }, place !== "" && el("b", {}, `${place}: `), text);
  if (all.length === 0) return undefined;
  return el("ul", { class: "messages", tabindex: "0" }, ...all.map(item));
}
