// The years at a glance: a line for each, and on it a mark for each contest, sized by its QSOs.

import { titleOf } from "./contests";
import { el, number } from "./dom";
import type { Contest } from "./types";

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const MARGIN = { left: 42, right: 10, top: 20 };
const LINE = 17; // pixels for a year
const RADIUS = { least: 3, most: 7.5 };
const NARROW = 480; // below this width, months have room for their initials only

function svg(tag: string, attributes: Record<string, string | number>, text = ""): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.textContent = text;
  return element;
}

export function years(contests: Contest[], reveal: (contest: Contest) => void): HTMLElement {
  const active = [...new Set(contests.map(yearOf))].sort();
  const attention = contests.filter((contest) => contest.left > 0).length;
  const span = active.length > 1 ? `${active[0]} to ${active.at(-1)}` : `${active[0]}`;
  const label = `${contests.length} contests, ${span}; ${attention} have QSOs that were left.`;
  const height = MARGIN.top + active.length * LINE + 4;
  const picture = svg("svg", { class: "years", role: "img", "aria-label": label, height });
  const legend = el(
    "div",
    { class: "row legend quiet", "aria-hidden": "true" },
    el("span", {}, el("span", { class: "fixed" }, "●"), " done"),
    attention > 0 &&
      el("span", {}, el("span", { class: "attention" }, "◆"), " some QSOs were left"),
    el("span", {}, "Larger means more QSOs. Click one to open it."),
  );
  const frame = el("div", {}, picture);
  new ResizeObserver(() => draw(picture, frame.clientWidth, contests, active, reveal)).observe(
    frame,
  );
  return el("section", {}, el("h3", {}, `Your contests, ${span}`), legend, frame);
}

const yearOf = (contest: Contest) => Number(contest.date.slice(0, 4));

function draw(
  picture: SVGElement,
  width: number,
  contests: Contest[],
  active: number[],
  reveal: (contest: Contest) => void,
): void {
  const xOf = (months: number) =>
    MARGIN.left + ((width - MARGIN.left - MARGIN.right) * months) / 12;
  const yOf = (year: number) => MARGIN.top + (active.indexOf(year) + 0.5) * LINE;
  const months = MONTHS.map((name, at) =>
    svg(
      "text",
      { x: xOf(at + 0.5), y: 12, "text-anchor": "middle" },
      width < NARROW ? name[0] : name,
    ),
  );
  const lines = active.flatMap((year) => [
    svg("text", { x: 0, y: yOf(year) + 4 }, String(year)),
    svg("line", { x1: xOf(0), x2: xOf(12), y1: yOf(year), y2: yOf(year) }),
  ]);
  const largest = Math.max(...contests.map((contest) => contest.qsos));
  const marks = contests.map((contest) => {
    const [month, day] = contest.date.split("-").slice(1).map(Number);
    const x = xOf((month ?? 1) - 1 + (day ?? 1) / 32);
    const radius = RADIUS.least + (RADIUS.most - RADIUS.least) * Math.sqrt(contest.qsos / largest);
    const element = mark(x, yOf(yearOf(contest)), radius, contest.left > 0);
    element.append(svg("title", {}, `${titleOf(contest)}: ${number(contest.qsos)} QSOs`));
    element.onclick = () => reveal(contest);
    return element;
  });
  const onTop = marks.filter((each) => each.classList.contains("attention"));
  picture.replaceChildren(...months, ...lines, ...marks, ...onTop);
}

/** The shape differs too, for those who cannot tell the colours apart. */
function mark(x: number, y: number, radius: number, hasLeft: boolean): SVGElement {
  if (!hasLeft) return svg("circle", { class: "mark", cx: x, cy: y, r: radius });
  const r = radius + 2;
  const points = `${x - r},${y} ${x},${y - r} ${x + r},${y} ${x},${y + r}`;
  return svg("polygon", { class: "mark attention", points });
}
