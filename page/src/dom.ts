// Building elements. A string is always added as text, so nothing from a log can become markup.

type Child = Node | string | false | undefined;

export function el<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children.filter((child) => child !== false && child !== undefined));
  return element;
}

export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

export function button(label: string, action: () => void): HTMLButtonElement {
  const element = el("button", { type: "button" }, label);
  element.onclick = action;
  return element;
}

/** A table in a box that scrolls, which the keyboard can reach. */
export function table(label: string, heads: string[], body: HTMLElement, kind = ""): HTMLElement {
  const head = el("tr", {}, ...heads.map((text) => el("th", { scope: "col" }, text)));
  const whole = el("table", { class: kind, "aria-label": label }, el("thead", {}, head), body);
  return el("div", { class: "scroll", tabindex: "0", role: "group", "aria-label": label }, whole);
}

export function row(cells: string[], kind = ""): HTMLElement {
  return el("tr", { class: kind }, ...cells.map((text) => el("td", {}, text)));
}

export const number = (value: number) => value.toLocaleString("en");
