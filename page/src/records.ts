// The records that a question is about, side by side, with their differences marked.

import { button, el, many, number } from "./dom";
import type { Call, QsoRecord, Question } from "./types";

const PARTS = ["utc", "call", "band", "mode", "khz"] as const;

export function sideBySide({ id, records, qsos, title }: Question, call: Call): HTMLElement {
  const list = el("ul", { class: "records", "aria-label": `QSOs of ${title}` });
  list.append(...records.map(pair));
  const more = button(`Show ${records.length > 0 ? "all " : ""}${many(qsos, "QSO")}`, async () => {
    const all = await call("records", id);
    if ("error" in all) return;
    list.replaceChildren(...all.map(pair));
    if (all.length < qsos) list.append(el("li", {}, `and ${number(qsos - all.length)} more`));
    list.tabIndex = 0;
    list.focus();
    more.remove();
  });
  more.className = "plain";
  return el("div", { class: "compared" }, list, records.length < qsos && more);
}

function pair(records: QsoRecord[]): HTMLElement {
  const differing = PARTS.filter((part) => new Set(records.map((each) => each[part])).size > 1);
  const side = (record: QsoRecord) => {
    const parts = PARTS.filter((part) => record[part]).flatMap((part) => {
      const text = part === "khz" ? `${record.khz} kHz` : record[part];
      return [el(differing.includes(part) ? "mark" : "span", {}, text), " "];
    });
    return el("div", {}, ...parts, el("small", {}, record.file));
  };
  return el("li", {}, ...records.map(side));
}
