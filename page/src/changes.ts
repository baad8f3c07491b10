// The table of old and new values. Only one page of it is ever in the document.

import { button, el, number, row, table } from "./dom";
import type { Qso } from "./types";

const PAGE = 100;

export function changes(qsos: Qso[], title: string): HTMLElement {
  const body = el("tbody");
  const position = el("span", { class: "quiet", "aria-live": "polite" });
  const left = qsos.filter((qso) => qso.state === "left");
  const heads = ["UTC", "Call", "Band", "Old, kHz", "New, kHz", "Outcome", "File and line"];
  const box = table(`Old and new values of ${title}`, heads, body, "qsos");
  box.classList.toggle("marks-left", left.length < qsos.length / 2); // red must be the exception
  let shown = qsos;
  let start = 0;

  const show = (rows: Qso[], from: number) => {
    [shown, start] = [rows, from];
    body.replaceChildren(...rows.slice(from, from + PAGE).map(qsoRow));
    const end = Math.min(from + PAGE, rows.length);
    position.textContent = `${number(from + 1)} to ${number(end)} of ${number(rows.length)}`;
    first.disabled = back.disabled = from === 0;
    next.disabled = last.disabled = end === rows.length;
    all.ariaPressed = String(rows === qsos);
    onlyLeft.ariaPressed = String(rows === left);
    box.scrollTop = 0;
  };
  const all = button("All", () => show(qsos, 0));
  const onlyLeft = button(`Left alone (${number(left.length)})`, () => show(left, 0));
  const first = button("First", () => show(shown, 0));
  const back = button("Previous", () => show(shown, start - PAGE));
  const next = button("Next", () => show(shown, start + PAGE));
  const last = button("Last", () => show(shown, PAGE * Math.floor((shown.length - 1) / PAGE)));
  show(qsos, 0);
  return el(
    "div",
    {},
    left.length > 0 && el("div", { class: "row" }, all, onlyLeft),
    box,
    qsos.length > PAGE && el("div", { class: "row" }, first, back, next, last, position),
  );
}

function qsoRow({ place, utc, call, band, before, after, outcome, state }: Qso): HTMLElement {
  return row([utc, call, band, before || "–", after || "–", outcome, place], state);
}
