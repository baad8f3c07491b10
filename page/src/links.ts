// The links that save a result. A file is made when its link is first clicked.

import { capital, el } from "./dom";
import { say } from "./status";
import type { Call, Download } from "./types";

// Browsers offer no "Save link as" for this. With "#" they would save the page as the logbook.
const NOT_MADE = "javascript:";

export class Links {
  private readonly made = new Set<HTMLAnchorElement>();
  private generation = 0;

  constructor(
    private readonly call: Call,
    private readonly answersAreSaved: () => void,
  ) {}

  make({ path, name, label, hasAnswers }: Download, isMain = false): HTMLAnchorElement {
    const attributes = {
      href: NOT_MADE,
      download: name,
      class: `button${isMain ? " primary" : ""}`,
    };
    const link = el("a", attributes, `${label}\u2002`, el("small", {}, name));
    link.onclick = (event) => {
      if (this.made.has(link)) {
        if (hasAnswers) this.answersAreSaved();
        return;
      }
      event.preventDefault();
      if (link.ariaBusy !== "true") this.fill(link, path);
    };
    return link;
  }

  /** An answer or an option has changed, so the files must be made again. */
  forget(): void {
    this.generation++;
    for (const link of this.made) {
      URL.revokeObjectURL(link.href);
      link.href = NOT_MADE;
    }
    this.made.clear();
  }

  private async fill(link: HTMLAnchorElement, path: string): Promise<void> {
    const generation = this.generation;
    link.ariaBusy = "true";
    say(`Making ${link.download}…`, true);
    const bytes = await this.call("download", path);
    link.ariaBusy = "false";
    if (generation !== this.generation) return this.fill(link, path);
    if ("error" in bytes) return say(`${link.download} was not made. ${capital(bytes.error)}.`);
    link.href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
    this.made.add(link);
    say(`Done. If your browser has not saved ${link.download}, click its link again.`);
    link.click();
  }
}
