// What changed: the list of all changes, the years and the contests, and the messages.

import { ChangeList } from "./changes";
import { ContestTable } from "./contests";
import { messages } from "./details";
import { alarm, capital, card, el, folded, many, number } from "./dom";
import type { Links } from "./links";
import { fileTable } from "./logbook";
import type { Call, Contest, Review } from "./types";
import { years } from "./years";

const FEW = 12; // contests; a longer table starts folded

export class ReviewCard {
  readonly element: HTMLElement;
  private readonly list: ChangeList;
  private readonly content = el("div", { hidden: "" });
  private readonly rest = el("div");
  private readonly bar = el("progress", { max: "100", value: "0" });
  private readonly busy = el("label", { class: "quiet" }, "Listing the changes…", this.bar);
  private version = 0;

  constructor(
    private readonly call: Call,
    private readonly links: Links,
    private readonly hasLogbook: boolean,
  ) {
    this.list = new ChangeList(call);
    this.content.append(this.list.element, this.rest);
    this.element = card("changes", "What changed", this.busy, this.content);
  }

  /** It ends early if a newer version is asked for. */
  async refresh(version: number): Promise<void> {
    if (version === this.version) return;
    this.version = version;
    this.content.inert = true;
    this.busy.hidden = false;
    let review = await this.call("review");
    while ("percent" in review && version === this.version) {
      this.bar.value = review.percent;
      review = await this.call("review");
    }
    if ("percent" in review || version !== this.version) return;
    await this.list.fetch(0);
    const parts = "error" in review ? [alarm(`${capital(review.error)}.`)] : this.parts(review);
    this.rest.replaceChildren(...parts);
    this.content.inert = this.content.hidden = false;
    this.busy.hidden = true;
  }

  private parts({ contests: rows, problems, others }: Review): HTMLElement[] {
    const contests = rows.filter((row) => row.isContest);
    const logs = rows.filter((row) => !row.isContest);
    const count = problems.reduce((sum, kind) => sum + kind.count, 0);
    const kinds = problems.map((kind) =>
      folded(`${capital(kind.title)} (${number(kind.count)})`, messages(kind.messages)),
    );
    const whereElse = "messages.csv has them all, and the values on which your files disagree.";
    return [
      ...this.table("Contest", contests, rows),
      ...this.table("Other log", logs, rows),
      count > 0 &&
        folded(
          `Problems and notes, the worst first (${number(count)})`,
          el("div", { class: "inner" }, ...kinds, el("p", { class: "quiet" }, whereElse)),
        ),
      others.length > 0 &&
        folded(`Files with no QSOs (${number(others.length)})`, fileTable("Other files", others)),
    ].filter((part) => !!part);
  }

  /** The worker knows a row by its place among `all`. */
  private table(what: string, rows: Contest[], all: Contest[]): HTMLElement[] {
    if (rows.length === 0) return [];
    const details = (contest: Contest) => this.call("details", all.indexOf(contest));
    const table = new ContestTable(what, rows, { links: this.links, details });
    const whole = folded(many(rows.length, what.toLowerCase()), table.element);
    whole.open = all.length <= FEW;
    if (all.length === 1 && !this.hasLogbook) table.openFirst();
    const reveal = (contest: Contest) => {
      whole.open = true;
      table.reveal(contest);
    };
    return rows[1]?.isContest ? [years(rows, reveal), whole] : [whole];
  }
}
