// What a contest's row opens into.

import { changes } from "./changes";
import { el } from "./dom";
import { plot } from "./plot";
import type { Details, Message } from "./types";

export function details(found: Details, title: string): HTMLElement {
  const part = (heading: string, content: HTMLElement | false | undefined) =>
    content && el("section", {}, el("h3", {}, heading), content);
  const { check, score, qsos } = found;
  const hasFrequencies = qsos.some((qso) => qso.khz);
  return el(
    "div",
    {},
    check && el("p", {}, `${check.verdict} ${score?.verdict ?? ""}`),
    part("Frequency against time", plot(found)),
    part("What was left alone, and why", messages(found.messages)),
    part("Restored, but worth a look", messages(found.nearMatches)),
    part("Where the files disagree", messages(found.gaveWay)),
    part("What the check found", messages(check?.messages ?? [])),
    part("Score", !!score?.table && el("pre", { class: "scroll", tabindex: "0" }, score.table)),
    part("Cautions about the score", messages(score?.messages ?? [])),
    part("Old and new values", hasFrequencies && changes(qsos, title)),
  );
}

export function messages(all: Message[]): HTMLElement | undefined {
  const item = ({ place, text, isNote }: Message) =>
    el("li", { class: isNote ? "quiet" : "" }, place !== "" && el("b", {}, `${place}: `), text);
  if (all.length === 0) return undefined;
  return el("ul", { class: "messages", tabindex: "0" }, ...all.map(item));
}
