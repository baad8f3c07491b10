// The steps for the user's own logbook program, each with the file that it needs; and other files.

import { alarm, arrange, button, byId, card, el, folded, kept, number } from "./dom";
import type { Links } from "./links";
import type { Download, Offers, Overview, Step } from "./types";

const FEW = 12; // repaired copies; more are folded away

export class SaveCard {
  readonly element: HTMLElement;
  private readonly cautions = el("div");
  private readonly main = el("div", { class: "row" });
  private readonly steps = el("ol", { class: "steps" });
  private readonly answers = el("div", { class: "row" });
  private readonly more = el("div", { class: "row small" });
  private readonly copies = el("div", { class: "row small" });
  private readonly fold = folded("", this.copies);
  private readonly further = el("div", {}, el("h3", {}, "Further files"), this.more, this.fold);
  private readonly known = new Map<string, HTMLElement>();

  constructor(
    private readonly links: Links,
    private readonly confirmNoWal: (database: string) => void,
  ) {
    this.element = card(
      "save",
      "Save",
      this.cautions,
      this.main,
      this.steps,
      byId<HTMLTemplateElement>("programs").content.cloneNode(true),
      el("h3", {}, "To go on another day"),
      this.answers,
      this.further,
    );
    this.element.tabIndex = -1;
    this.element.hidden = true;
  }

  reveal(): void {
    this.element.focus({ preventScroll: true });
    this.element.scrollIntoView();
  }

  /** With no logbook, the repaired copies are what the user came for. */
  show({ steps, copies, answers, more }: Offers, overview: Overview): void {
    const [few, rest] = copies.length <= FEW ? [copies, []] : [[], copies];
    const [first, later] = overview.logbook.chosen ? [[], few] : [few, []];
    const { error } = overview.aboutOptions;
    this.cautions.replaceChildren(
      ...overview.lackWal.map((database) => this.askForWal(database)),
      ...(error ? [el("p", { class: "notice" }, error)] : []),
    );
    arrange(this.main, this.all(first, true));
    arrange(
      this.steps,
      steps.map((step) => this.step(step)),
    );
    arrange(this.answers, this.all(answers));
    arrange(this.more, this.all([...more, ...later]));
    arrange(this.copies, this.all(rest));
    this.further.hidden = more.length === 0;
    this.fold.hidden = rest.length === 0;
    this.fold.children[0]?.replaceChildren(`Repaired copies of ${number(rest.length)} other files`);
    this.element.hidden = false;
  }

  private askForWal(database: string): HTMLElement {
    const text =
      `The newest QSOs of ${database} may be in a file ${database}-wal. Look in the database's ` +
      "folder. If that file is there, add it; without it, those QSOs would be lost.";
    const none = button(`There is no ${database}-wal`, () => {
      this.confirmNoWal(database);
      this.reveal();
    });
    const add = button(`Add ${database}-wal`, () => byId("files").click());
    return el("div", {}, alarm(text), el("p", { class: "row" }, add, none));
  }

  private step(step: Step): HTMLElement {
    return kept(this.known, JSON.stringify(step), () => {
      const links = step.links.map((each) => this.links.make(each, !step.isWarning));
      return el("li", {}, step.text, links.length > 0 && el("div", { class: "row" }, ...links));
    });
  }

  private all(downloads: Download[], isMain = false): HTMLElement[] {
    return downloads.map((each) =>
      kept(this.known, JSON.stringify([each, isMain]), () => this.links.make(each, isMain)),
    );
  }
}
