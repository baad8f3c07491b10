// The table of contests. It sorts, can be narrowed, and each row opens into its details.

import { details } from "./details";
import { alarm, button, capital, el, number } from "./dom";
import type { Links } from "./links";
import type { Contest, Details, Failure } from "./types";

const FIRST_SHOWN = 50; // more would push what follows out of anybody's reach

interface Services {
  links: Links;
  details(contest: Contest): Promise<Details | Failure>;
}

interface Column {
  head: string;
  key: "date" | "name" | "station" | "qsos" | "fixed" | "left";
  kind: string;
}

const COLUMNS: Column[] = [
  { head: "Date", key: "date", kind: "date" },
  { head: "", key: "name", kind: "name" },
  { head: "Call", key: "station", kind: "wide-only" },
  { head: "QSOs", key: "qsos", kind: "count" },
  { head: "Restored", key: "fixed", kind: "count wide-only" },
  { head: "Left", key: "left", kind: "count" },
];

interface Row {
  contest: Contest;
  body: HTMLElement;
  isOpen(): boolean;
  open(wanted: boolean): Promise<void>;
}

export const titleOf = ({ name, date }: Contest) => `${name}, ${date.slice(0, 4)}`;

const keyOf = ({ name, date, station }: Contest) => `${date} ${name} ${station}`;

/** It keeps its order and its open rows from one answer to the next. */
export class ContestTable {
  readonly element: HTMLElement;
  private readonly table: HTMLElement;
  private readonly heads: HTMLElement[];
  private readonly all = button("All", () => this.narrow(false));
  private readonly only = button("", () => this.narrow(true));
  private readonly filters = el("div", { class: "row" }, this.all, this.only);
  private readonly more = button("", () => this.showAll());
  private rows: Row[] = [];
  private order = { key: "date" as Column["key"], sign: 1 };
  private isNarrowed = false;
  private limit = FIRST_SHOWN;

  /** `what` is the heading of the names' column. */
  constructor(
    what: string,
    private readonly services: Services,
  ) {
    this.heads = COLUMNS.map((column, at) => {
      const sorter = button(column.head || what, () => this.sort(column, at));
      return el("th", { scope: "col", class: column.kind }, sorter);
    });
    this.heads[0]?.setAttribute("aria-sort", "ascending");
    const head = el("thead", {}, el("tr", {}, ...this.heads));
    this.table = el("table", { class: "contests", "aria-label": `${what}s` }, head);
    this.element = el("div", {}, this.filters, this.table, el("div", { class: "row" }, this.more));
  }

  /** The old rows stay until the open ones are made anew, so that the page does not jump. */
  async show(contests: Contest[], opensAll: boolean): Promise<void> {
    const open = new Set(this.rows.filter((row) => row.isOpen()).map((row) => keyOf(row.contest)));
    const isWanted = (row: Row) => open.has(keyOf(row.contest)) || (opensAll && !this.rows[0]);
    const rows = contests.map((contest) => makeRow(contest, this.services));
    await Promise.all(rows.filter(isWanted).map((row) => row.open(true)));
    const focused = this.rows.find((row) => row.body.contains(document.activeElement));
    for (const row of this.rows) row.body.remove();
    this.rows = rows;
    const withLeft = contests.filter((contest) => contest.left > 0).length;
    this.only.textContent = `With QSOs left (${number(withLeft)})`;
    this.filters.hidden = withLeft === 0 || contests.length < 2;
    this.narrow(this.isNarrowed && !this.filters.hidden);
    const again = rows.find((row) => focused && keyOf(row.contest) === keyOf(focused.contest));
    again?.body.querySelector("button")?.focus({ preventScroll: true });
  }

  private narrow(isNarrowed: boolean): void {
    this.isNarrowed = isNarrowed;
    this.arrange();
  }

  reveal(contest: Contest): void {
    const row = this.rows.find((each) => each.contest === contest);
    if (!row) return;
    this.isNarrowed &&= contest.left > 0;
    this.showAll();
    row.open(true);
    row.body.querySelector("button")?.focus({ preventScroll: true });
    row.body.scrollIntoView();
  }

  private showAll(): void {
    this.limit = Number.POSITIVE_INFINITY;
    this.arrange();
  }

  /** Counts start with the largest, and text with the first. A second click turns that round. */
  private sort({ key, kind }: Column, at: number): void {
    const before = this.heads[at]?.getAttribute("aria-sort");
    const isDescending = before ? before === "ascending" : kind.includes("count");
    for (const head of this.heads) head.removeAttribute("aria-sort");
    this.heads[at]?.setAttribute("aria-sort", isDescending ? "descending" : "ascending");
    this.order = { key, sign: isDescending ? -1 : 1 };
    this.arrange();
  }

  private arrange(): void {
    const { key, sign } = this.order;
    const sorted = [...this.rows].sort(
      ({ contest: a }, { contest: b }) =>
        sign * (Number(a[key] > b[key]) - Number(a[key] < b[key])),
    );
    const wanted = sorted.filter((row) => !this.isNarrowed || row.contest.left > 0);
    const shown = new Set(wanted.slice(0, this.limit));
    for (const row of sorted) row.body.hidden = !shown.has(row);
    this.table.append(...sorted.map((row) => row.body));
    this.all.ariaPressed = String(!this.isNarrowed);
    this.only.ariaPressed = String(this.isNarrowed);
    this.more.textContent = `Show all ${number(wanted.length)}`;
    this.more.hidden = shown.size === wanted.length;
  }
}

function makeRow(contest: Contest, services: Services): Row {
  const opener = el("button", { type: "button", class: "opener" }, contest.date);
  const cells = COLUMNS.slice(1).map((column) => cell(contest, column));
  const summary = el("tr", { class: "summary" }, el("td", {}, opener), ...cells);
  const content = el(
    "td",
    { class: "opened" },
    el("p", { class: contest.left > 0 ? "verdict attention" : "verdict" }, contest.verdict),
    el("p", { class: "quiet" }, `From ${contest.files.join(", ")}`),
  );
  const below = el("tr", {}, content);
  let isFilled = false;
  const open = async (wanted: boolean) => {
    below.hidden = !wanted;
    opener.ariaExpanded = String(wanted);
    summary.classList.toggle("is-open", wanted);
    if (!wanted || isFilled) return;
    isFilled = true;
    // A narrow screen hides some columns, and a cell that spans those would bring them back.
    new ResizeObserver(() => {
      content.colSpan = [...summary.cells].filter((each) => each.offsetWidth > 0).length || 1;
    }).observe(summary);
    const found = await services.details(contest);
    if ("error" in found) content.append(alarm(`${capital(found.error)}.`));
    else content.append(details(found, services.links));
  };
  open(false);
  summary.onclick = () => open(Boolean(below.hidden));
  return { contest, body: el("tbody", {}, summary, below), isOpen: () => !below.hidden, open };
}

function cell(contest: Contest, { key, kind }: Column): HTMLElement {
  const value = contest[key];
  const text = typeof value === "number" && value > 0 ? number(value) : String(value || "–");
  const flag = { class: "flag", role: "img", "aria-label": "some QSOs were left" };
  const isFlagged = key === "name" && contest.left > 0;
  return el("td", { class: kind }, isFlagged && el("span", flag, "◆ "), text);
}
