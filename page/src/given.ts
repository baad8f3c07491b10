// The list of the files that were given: what each was taken for, and a button to remove it.

import { button, byId, el, many, number } from "./dom";
import type { Given, TakenFor } from "./types";

const FEW = 8; // files; a longer list starts folded

export type Remove = (keys: string[]) => void;

export function removeButton(name: string, keys: string[], remove: Remove): HTMLElement {
  const element = button(`Remove ${name}`, () => remove(keys));
  element.className = "plain";
  return element;
}

export class GivenList {
  private readonly fold = byId<HTMLDetailsElement>("given");
  private readonly summary = el("summary");
  private readonly list = el("ul");
  private takenFor: Record<string, TakenFor> | undefined;
  private wasOpened = false; // by the user

  constructor(
    private readonly files: Map<string, Given>,
    private readonly remove: Remove,
  ) {
    this.fold.append(this.summary, this.list);
    this.summary.onclick = () => {
      this.wasOpened = !this.fold.open;
    };
    this.fold.ontoggle = () => this.fill();
  }

  /** `takenFor` is known once the job is done. */
  show(takenFor?: Record<string, TakenFor>): void {
    const { size } = this.files;
    const empty = [...this.files.keys()].filter((key) => takenFor && !takenFor[key]?.hasQsos);
    const hold = `${number(empty.length)} of them ${empty.length === 1 ? "holds" : "hold"} no QSOs`;
    this.takenFor = takenFor;
    this.summary.textContent = `You have given ${many(size, "file")}${empty[0] ? `; ${hold}` : ""}`;
    this.fold.hidden = size === 0;
    this.fold.open = this.wasOpened || size <= FEW;
    this.fill();
  }

  focus(): void {
    this.summary.focus();
  }

  /** Only while it is open, since an archive has thousands. Those given last come first. */
  private fill(): void {
    const all = this.fold.open ? [...this.files].sort(([, a], [, b]) => b.turn - a.turn) : [];
    const folders = new Set(all.map(([, { folder }]) => folder).filter(Boolean));
    const whole = [...folders].map((name) => {
      const keys = all.filter(([, { folder }]) => folder === name).map(([key]) => key);
      return this.item(name, `folder of ${many(keys.length, "file")}`, keys);
    });
    const single = all.map(([key, { path }]) =>
      this.item(path, this.takenFor ? (this.takenFor[key]?.what ?? "not used") : "", [key]),
    );
    // The focus would be lost with a button that is replaced.
    const items = [...whole, ...single];
    if (this.list.textContent !== items.map((each) => each.textContent).join("")) {
      this.list.replaceChildren(...items);
    }
  }

  private item(name: string, what: string, keys: string[]): HTMLElement {
    const told = el("span", {}, name, el("span", { class: "quiet" }, what && `: ${what}`));
    return el("li", {}, told, removeButton(name, keys, this.remove));
  }
}
