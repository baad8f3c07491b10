// The user's path through one job's result: the logbook, the questions, the changes, and saving.

import type { UserChoices } from "./choices";
import { alarm, capital, el, many, number } from "./dom";
import { Links } from "./links";
import { type ChooseLogbook, countsOf, logbookCard } from "./logbook";
import { Questions } from "./questions";
import { ReviewCard } from "./review";
import { SaveCard } from "./saving";
import { say } from "./status";
import type { Call, Overview } from "./types";

const SMALL = 30_000; // QSOs whose review takes so little time that "Done" can wait for it

export class Results {
  readonly elements: HTMLElement[];
  private readonly links: Links;
  private readonly counts = el("ul", { class: "counts", "aria-live": "polite" });
  private readonly running = el("p", { class: "running", "aria-hidden": "true" });
  private readonly trouble = el("div");
  private readonly questions: Questions;
  private readonly review: ReviewCard;
  private readonly saving: SaveCard;
  private readonly keys = new Map<string, string>();
  private changes = 0; // how often the user has changed something

  constructor(
    first: Overview,
    private readonly call: Call,
    private readonly choices: UserChoices,
    chooseLogbook: ChooseLogbook,
  ) {
    this.links = new Links(call, () => {
      choices.areUnsaved = false;
    });
    this.questions = new Questions({ call, answer: (answers) => this.answer(answers) });
    this.review = new ReviewCard(call, this.links, first.logbook.chosen !== null);
    this.saving = new SaveCard(this.links);
    this.elements = [
      this.trouble,
      ...first.notices.map((text) => el("p", { class: "notice" }, text)),
      logbookCard(first, this.counts, (id, name, isLikely) => {
        if (name !== first.logbook.chosen?.value) return chooseLogbook(id, name, isLikely);
        document.querySelector(".doubt")?.remove();
        this.answer([[id, name]]);
      }),
      el("div", {}, this.running, ...this.questions.cards),
      this.review.element,
      this.saving.element,
    ];
    this.show(first);
  }

  /** An answer or an option has changed. */
  async update(): Promise<void> {
    const change = ++this.changes;
    this.links.forget();
    const overview = await this.call("choose", this.choices.all());
    if (change !== this.changes) return;
    if ("error" in overview) this.fail(overview.error);
    else this.show(overview);
  }

  discard(): void {
    this.links.forget();
  }

  private answer(answers: [string, string][]): void {
    for (const [id, choice] of answers) this.choices.answer(id, choice, this.keys.get(id));
    this.update();
  }

  private async show(overview: Overview): Promise<void> {
    const change = this.changes;
    const { fixed, right, left } = overview.counts;
    for (const group of [...overview.questions, ...overview.additions]) {
      for (const { id, key } of group.questions) this.keys.set(id, key);
    }
    this.trouble.replaceChildren();
    this.counts.replaceChildren(...countsOf(overview));
    this.running.textContent =
      `${many(fixed, "QSO")} restored, ${number(left)} left` +
      (overview.logbook.chosen ? `, ${number(overview.missing)} to add` : "");
    this.running.hidden = overview.questions.length + overview.additions.length === 0;
    this.questions.show(overview);
    const offers = await this.call("offers");
    if (change !== this.changes) return;
    if ("error" in offers) return this.fail(offers.error);
    this.saving.show(offers, overview.logbook.chosen !== null);
    const reviewed = this.review.refresh(overview.review);
    if (fixed + right + left <= SMALL) await reviewed;
    if (change === this.changes) say("Done. Files that you add now join these.");
  }

  /** The files would not be what the page shows, so none can be saved. */
  private fail(reason: string): void {
    say("");
    this.trouble.replaceChildren(alarm(`${capital(reason)}.`));
    this.saving.element.hidden = true;
  }
}
