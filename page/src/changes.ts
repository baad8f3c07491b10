// The list of all changes. Only one page of it is ever in the document; the worker has the rest.

import { button, el, number, row, table } from "./dom";
import type { Call, Change, Changes } from "./types";

const HEADS = ["UTC", "Call", "Band", "Before", "After", "What happened", "File and line"];

export class ChangeList {
  readonly element: HTMLElement;
  private readonly search = el("input", { type: "search", placeholder: "K1ABC or 2004-05" });
  private readonly onlyLeft = el("input", { type: "checkbox" });
  private readonly body = el("tbody");
  private readonly box = table("All changes", HEADS, this.body, "qsos");
  private readonly position = el("span", { class: "quiet", "aria-live": "polite" });
  private readonly back = [
    button("First", () => this.fetch(0)),
    button("Previous", () => this.fetch(this.shown.start - this.shown.size)),
  ];
  private readonly on = [
    button("Next", () => this.fetch(this.shown.start + this.shown.size)),
    button("Last", () => this.fetch(lastStart(this.shown))),
  ];
  private shown: Changes = { rows: [], start: 0, total: 0, size: 1 };
  private wanted: number | undefined; // the first row of the page to be fetched next
  private isFetching = false;

  constructor(private readonly call: Call) {
    this.search.oninput = this.onlyLeft.onchange = () => this.fetch(0);
    this.element = el(
      "div",
      {},
      el(
        "div",
        { class: "row filters" },
        el("label", {}, "Search by call or date ", this.search),
        el("label", {}, this.onlyLeft, " Only those that were left"),
      ),
      this.box,
      el("div", { class: "row" }, ...this.back, ...this.on, this.position),
    );
  }

  /** After an answer, the list stays where it was. */
  async refresh(): Promise<void> {
    const top = this.box.scrollTop;
    await this.fetch(this.shown.start);
    if (this.shown.total > 0 && this.shown.rows.length === 0)
      await this.fetch(lastStart(this.shown));
    this.box.scrollTop = top;
  }

  /** One request at a time, so that quick typing does not pile them up. */
  private async fetch(start: number): Promise<void> {
    this.wanted = start;
    if (this.isFetching) return;
    this.isFetching = true;
    while (this.wanted !== undefined) {
      const from = this.wanted;
      this.wanted = undefined;
      const found = await this.call("changes", this.search.value, this.onlyLeft.checked, from);
      if (!("error" in found)) this.show(found);
    }
    this.isFetching = false;
  }

  private show(changes: Changes): void {
    const { rows, start, total, size } = changes;
    const end = start + rows.length;
    this.shown = changes;
    this.body.replaceChildren(...rows.map(changeRow));
    this.box.scrollTop = 0;
    this.box.hidden = total === 0;
    this.position.textContent =
      total === 0
        ? "No such QSO. Your logbook and entries were searched, and no logs."
        : `${number(start + 1)} to ${number(end)} of ${number(total)}`;
    for (const each of this.back) each.disabled = start === 0;
    for (const each of this.on) each.disabled = end === total;
    for (const each of [...this.back, ...this.on]) each.hidden = total <= size;
  }
}

const lastStart = ({ total, size }: Changes) => size * Math.floor((total - 1) / size);

function changeRow({ utc, call, band, before, after, what, state, place }: Change) {
  return row([utc, call, band, before || "–", after || "–", what, place], state);
}
