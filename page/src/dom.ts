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

export function card(id: string, title: Child, ...content: Child[]): HTMLElement {
  return el("section", { class: "card", id }, el("h2", {}, title), ...content);
}

export function folded(title: string, ...content: Child[]): HTMLDetailsElement {
  return el("details", {}, el("summary", {}, title), ...content);
}

export function alarm(text: string): HTMLElement {
  return el("p", { class: "error", role: "alert" }, text);
}

/** Like replaceChildren, but what is there already is not moved, and so keeps the focus. */
export function arrange(parent: HTMLElement, children: HTMLElement[]): void {
  const wanted = new Set<Element>(children);
  for (const child of [...parent.children]) if (!wanted.has(child)) child.remove();
  const focused = document.activeElement;
  children.forEach((child, at) => {
    if (parent.children[at] !== child) parent.insertBefore(child, parent.children[at] ?? null);
  });
  if (focused instanceof HTMLElement && focused !== document.activeElement) focused.focus();
}

/** The value that the map has for this key, made first if need be. */
export function kept<Value>(map: Map<string, Value>, key: string, make: () => Value): Value {
  if (!map.has(key)) map.set(key, make());
  return map.get(key) as Value;
}

export const number = (value: number) => value.toLocaleString("en");
export const many = (count: number, noun: string) =>
  `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
/** The program's name, and a file's, stay as they are. */
export const capital = (text: string) =>
  /^\S*(rfix|\.)/.test(text) ? text : text.charAt(0).toUpperCase() + text.slice(1);
