// What came back, as elements.

import { changes } from "./changes";
import { el, row, table } from "./dom";
import { plot } from "./plot";
import type { Bytes, Contest, Download, Message, View } from "./types";

const MOST_OPEN = 3; // with more contests than this, each is opened by a click

type Linker = (download: Download, isMain?: boolean) => HTMLElement;

let urls: string[] = [];

export function forgetDownloads(): void {
  for (const url of urls) URL.revokeObjectURL(url);
  urls = [];
}

export function results(view: View, files: Map<string, Bytes>): HTMLElement[] {
  const link: Linker = ({ path, label }, isMain = false) => {
    const name = path.slice(path.lastIndexOf("/") + 1);
    const type = "application/octet-stream";
    const href = URL.createObjectURL(new Blob([files.get(path) ?? ""], { type }));
    urls.push(href);
    const attributes = { href, download: name, class: isMain ? "button primary" : "button" };
    return el("a", attributes, `${label} `, el("small", {}, name));
  };
  const overview = el(
    "section",
    { class: "card", "aria-label": "All results" },
    el("h2", {}, view.summary),
    el("p", { class: "quiet" }, view.detail),
    el("div", { class: "row" }, ...view.downloads.map((each, at) => link(each, at === 0))),
  );
  const isOpen = view.contests.length <= MOST_OPEN;
  const cards = view.contests.map((each) => card(each, link, isOpen));
  return [overview, ...cards, ...(view.others.length > 0 ? [others(view)] : [])];
}

function card(contest: Contest, link: Linker, isOpen: boolean): HTMLElement {
  const more = el("details", {}, el("summary", {}, "Details"));
  const fill = () => {
    more.ontoggle = null;
    more.append(details(contest));
  };
  more.open = isOpen;
  if (isOpen) fill();
  else more.ontoggle = fill;
  const logs = contest.logs.length > 0 ? [`with ${contest.logs.join(", ")}`] : [];
  return el(
    "article",
    { class: "card", "aria-label": contest.title },
    el("h3", {}, contest.title),
    el("p", { class: "quiet" }, [...contest.about, ...logs].join(" · ")),
    el("p", { class: `verdict ${contest.tone}` }, contest.verdict),
    contest.check && el("p", {}, `${contest.check.verdict} ${contest.score?.verdict ?? ""}`),
    el("div", { class: "row" }, ...contest.downloads.map((each) => link(each))),
    more,
  );
}

function details(contest: Contest): HTMLElement {
  const part = (title: string, content: HTMLElement | false | undefined) =>
    content && el("section", {}, el("h4", {}, title), content);
  const score = contest.score?.table;
  return el(
    "div",
    {},
    part("Frequency against time", plot(contest)),
    part("What was left alone, and why", messages(contest.messages)),
    part("Restored, but worth a look", messages(contest.nearMatches)),
    part("What the check found", messages(contest.check?.messages ?? [])),
    part("Score", !!score && el("pre", { class: "scroll", tabindex: "0" }, score)),
    part("Cautions about the score", messages(contest.score?.messages ?? [])),
    part("Old and new values", contest.qsos.length > 0 && changes(contest)),
  );
}

function messages(all: Message[]): HTMLElement | undefined {
  const item = ({ place, text, isNote }: Message) =>
    el("li", { class: isNote ? "quiet" : "" }, place !== "" && el("b", {}, `${place}: `), text);
  if (all.length === 0) return undefined;
  return el("ul", { class: "messages", tabindex: "0" }, ...all.map(item));
}

function others({ others }: View): HTMLElement {
  const body = el("tbody");
  for (const { file, what, remark } of others) body.append(row([file, what, remark]));
  const title = "Logs and other files";
  const heads = ["File", "What it is", "What became of it"];
  return el("section", { class: "card" }, el("h3", {}, title), table(title, heads, body));
}
