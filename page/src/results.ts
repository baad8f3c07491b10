// The user's path through one job's result: the logbook, the questions, the changes, and saving.

import type { UserChoices } from "./choices";
import { alarm, button, byId, capital, el, many, number } from "./dom";
import { Links } from "./links";
import { countsOf, type FileActions, logbookCard } from "./logbook";
import { Questions } from "./questions";
import { ReviewCard } from "./review";
import { SaveCard } from "./saving";
import { say } from "./status";
import type { Call, Overview } from "./types";

const SMALL = 30_000; // QSOs whose review takes so little time that "Done" can wait for it

export class Results {
  readonly elements: HTMLElement[];
  private readonly links: Links;
  private readonly counts = el("div", { "aria-live": "polite" });
  private readonly running = el("span", { class: "running", "aria-hidden": "true" });
  private readonly trouble = el("div");
  private readonly questions: Questions;
  private readonly review: ReviewCard;
  private readonly saving: SaveCard;
  private changes = 0; // how often the user has changed something

  constructor(
    first: Overview,
    private readonly call: Call,
    private readonly choices: UserChoices,
    actions: FileActions,
  ) {
    this.links = new Links(call, () => choices.markAsSaved());
    this.questions = new Questions({ call, choices, update: () => this.update() });
    this.review = new ReviewCard(call, this.links, first.logbook.chosen !== null);
    this.saving = new SaveCard(this.links, (database) => {
      choices.confirmNoWal(database);
      this.update();
    });
    const chooseLogbook = (id: string, name: string, isLikely: boolean) => {
      if (name !== first.logbook.chosen?.value) return actions.chooseLogbook(id, name, isLikely);
      document.querySelector(".doubt")?.remove();
      choices.answer({ id, key: "" }, name);
      this.update();
    };
    this.elements = [
      el(
        "p",
        { class: "bar" },
        this.running,
        button("Go to Save", () => this.saving.reveal()),
      ),
      ...first.notices.map((text) => el("p", { class: "notice" }, text)),
      logbookCard(first, choices.rejected, this.counts, { ...actions, chooseLogbook }),
      ...this.questions.cards,
      this.review.element,
      this.trouble,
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
    showAboutOptions({ error: "", note: "" });
  }

  private async show(overview: Overview): Promise<void> {
    const change = this.changes;
    const { fixed, right, left } = overview.counts;
    showAboutOptions(overview.aboutOptions);
    this.trouble.replaceChildren();
    this.counts.replaceChildren(...countsOf(overview));
    this.running.textContent =
      `${many(fixed, "QSO")} restored, ${number(left)} left` +
      (overview.logbook.chosen ? `, ${number(overview.missing)} to add` : "");
    this.questions.show(overview);
    const offers = await this.call("offers");
    if (change !== this.changes) return;
    if ("error" in offers) return this.fail(offers.error);
    this.saving.show(offers, overview);
    const reviewed = this.review.refresh(overview.review);
    if (fixed + right + left <= SMALL) await reviewed;
    if (change === this.changes) say("Done.");
  }

  /** The files would not be what the page shows, so none can be saved. */
  private fail(reason: string): void {
    say("");
    this.trouble.replaceChildren(alarm(`${capital(reason)}.`));
    this.trouble.scrollIntoView();
    this.saving.element.hidden = true;
  }
}

function showAboutOptions({ error, note }: Overview["aboutOptions"]): void {
  byId("power").ariaInvalid = String(error !== "");
  byId("about-options").replaceChildren(
    ...(error ? [alarm(error)] : []),
    ...(note ? [el("p", { class: "notice" }, note)] : []),
  );
}
