// What came back: first what to do next, then the years, the contests, and the other files.

import { ContestTable, type Services } from "./contests";
import { messages } from "./details";
import { button, el, number, row, table } from "./dom";
import type { Action, Overview, Step } from "./types";
import { years } from "./years";

export function results(overview: Overview, services: Services): HTMLElement[] {
  const { contests } = overview;
  const list = contests.length > 0 ? new ContestTable(contests, services) : undefined;
  const files = otherFiles(overview);
  const actions: Record<Action, () => HTMLElement> = {
    follow: () => button("Follow the clock", services.followClock),
    files: () => button("Show which", () => files?.scrollIntoView()),
    attention: () =>
      button("Show which", () => {
        list?.narrow(true);
        list?.element.scrollIntoView();
      }),
  };
  const step = ({ text, download, action }: Step) => {
    const control = download ? services.link(download, true) : action && actions[action]();
    return el("li", { class: "row" }, el("span", {}, text), control);
  };
  const next = el(
    "section",
    { class: "card" },
    el("h2", {}, "What to do next"),
    el("ol", { class: "steps" }, ...overview.steps.map(step)),
    el("div", { class: "row" }, ...overview.downloads.map((each) => services.link(each))),
  );
  const picture = list && contests.length > 1 && years(contests, (at) => list.reveal(at));
  return [next, picture, list?.element, files].filter((each) => !!each);
}

function otherFiles({ messages: general, others }: Overview): HTMLElement | undefined {
  if (general.length + others.length === 0) return undefined;
  const listed = (title: string, files: Overview["others"]) => {
    const body = el("tbody");
    for (const { file, remark } of files) body.append(row([file, remark]));
    return table(title, ["File", "What became of it"], body);
  };
  const unused = others.filter((each) => each.isTrouble);
  const rest = others.filter((each) => !each.isTrouble);
  const summary = el("summary", {}, `Files with no QSOs (${number(rest.length)})`);
  return el(
    "section",
    { class: "card" },
    el("h2", {}, "About the files"),
    unused.length > 0 && listed("Files that could not be used", unused),
    messages(general),
    rest.length > 0 && el("details", {}, summary, listed("Files with no QSOs", rest)),
  );
}
