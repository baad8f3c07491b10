// What changed: the list of all changes, the years and the contests, and the messages.

import { ChangeList } from "./changes";
import { ContestTable } from "./contests";
import { messages } from "./details";
import { alarm, arrange, capital, card, el, folded, kept, many, number } from "./dom";
import type { Links } from "./links";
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
  // What is kept from one answer to the next.
  private readonly tables = new Map<string, ContestTable>();
  private readonly folds = new Map<string, HTMLDetailsElement>();
  private rows: Contest[] = []; // the worker knows a row by its place among these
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
    this.rows = [];
    this.content.ariaBusy = "true";
    this.busy.hidden = false;
    let review = await this.call("review");
    while ("percent" in review && version === this.version) {
      this.bar.value = review.percent;
      review = await this.call("review");
    }
    if ("percent" in review || version !== this.version) return;
    await this.list.refresh();
    if (version !== this.version) return;
    const parts =
      "error" in review ? [alarm(`${capital(review.error)}.`)] : await this.parts(review);
    if (version !== this.version) return;
    arrange(this.rest, parts);
    this.content.ariaBusy = "false";
    this.content.hidden = false;
    this.busy.hidden = true;
  }

  private async parts({ contests: rows, problems, everyday }: Review): Promise<HTMLElement[]> {
    this.rows = rows;
    const count = problems.reduce((sum, kind) => sum + kind.count, 0);
    const kinds = problems.map(({ title, count, messages: some }) =>
      this.fold(title, `${capital(title)} (${number(count)})`, messages(some) ?? el("div")),
    );
    const whereElse = el("p", { class: "quiet" }, "messages.csv has them all.");
    const { fixed, right, left } = everyday;
    const inNoRow =
      `Your logbook has ${many(fixed + right + left, "more QSO")} that no contest's file has: ` +
      `${number(fixed)} restored, ${number(right)} already right, ${number(left)} left.`;
    const tables = await Promise.all([
      this.table(
        "Contest",
        rows.filter((row) => row.isContest),
      ),
      this.table(
        "Other log",
        rows.filter((row) => !row.isContest),
      ),
    ]);
    return [
      ...tables.flat(),
      fixed + right + left > 0 && rows.length > 0 && el("p", { class: "quiet" }, inNoRow),
      count > 0 &&
        this.fold(
          "problems",
          `Problems and notes, the worst first (${number(count)})`,
          el("div", { class: "inner" }, ...kinds, whereElse),
        ),
    ].filter((part) => !!part);
  }

  private fold(key: string, title: string, content: HTMLElement, isOpen = false) {
    const whole = kept(this.folds, key, () => Object.assign(folded(""), { open: isOpen }));
    const summary = whole.children[0] as HTMLElement;
    summary.textContent = title;
    arrange(whole, [summary, content]);
    return whole;
  }

  private async table(what: string, rows: Contest[]): Promise<HTMLElement[]> {
    if (rows.length === 0) return [];
    const details = async (contest: Contest) =>
      this.rows.includes(contest)
        ? this.call("details", this.rows.indexOf(contest))
        : { error: "this is being worked out anew" };
    const table = kept(
      this.tables,
      what,
      () => new ContestTable(what, { links: this.links, details }),
    );
    await table.show(rows, this.rows.length === 1 && !this.hasLogbook);
    const title = many(rows.length, what.toLowerCase());
    const whole = this.fold(what, title, table.element, this.rows.length <= FEW);
    const reveal = (contest: Contest) => {
      whole.open = true;
      table.reveal(contest);
    };
    return rows[1]?.isContest ? [years(rows, reveal), whole] : [whole];
  }
}
