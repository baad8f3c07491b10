// The files to save, and then the steps for the user's own logbook program.

import { arrange, byId, card, el, folded, kept, number } from "./dom";
import type { Links } from "./links";
import type { Download, Offers } from "./types";

const FEW = 12; // repaired copies; more are folded away

export class SaveCard {
  readonly element: HTMLElement;
  private readonly main = el("div", { class: "row" });
  private readonly steps = el("ol", { class: "steps" });
  private readonly more = el("div", { class: "row small" });
  private readonly copies = el("div", { class: "row small" });
  private readonly fold = folded("", this.copies);
  private readonly known = new Map<string, HTMLElement>();

  constructor(private readonly links: Links) {
    this.element = card(
      "save",
      "Save",
      this.main,
      el("h3", {}, "Then, in your logbook program"),
      this.steps,
      byId<HTMLTemplateElement>("programs").content.cloneNode(true),
      el("h3", {}, "Further files"),
      this.more,
      this.fold,
    );
    this.element.hidden = true;
  }

  /** With no logbook, the repaired copies are what the user came for. */
  show({ main, copies, more, steps }: Offers, hasLogbook: boolean): void {
    const [few, rest] = copies.length <= FEW ? [copies, []] : [[], copies];
    const first = hasLogbook ? main : [...few, ...main];
    const isMain = (at: number) => at === 0 || (hasLogbook && at === 1);
    arrange(
      this.main,
      first.map((each, at) => this.link(each, isMain(at))),
    );
    arrange(this.more, this.all([...more, ...(hasLogbook ? few : [])]));
    arrange(this.copies, this.all(rest));
    this.steps.replaceChildren(...steps.map((text) => el("li", {}, text)));
    this.fold.hidden = rest.length === 0;
    this.fold.children[0]?.replaceChildren(`Repaired copies of ${number(rest.length)} other files`);
    this.element.hidden = false;
  }

  private all(downloads: Download[]): HTMLElement[] {
    return downloads.map((each) => this.link(each, false));
  }

  private link(download: Download, isMain: boolean): HTMLElement {
    const key = JSON.stringify([download, isMain]);
    return kept(this.known, key, () => this.links.make(download, isMain));
  }
}
