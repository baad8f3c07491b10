// Frequency against time, a panel for each band. A run is a level line, and search-and-pounce a
// slope. QSOs that are still without a frequency lie in a lane of their own below the panel.

import { el, number } from "./dom";
import type { Details, Qso } from "./types";

type State = Qso["state"];

const MARGIN = { left: 52, right: 36, bottom: 40 };
const TITLE = 20;
const FIELD = 74;
const LANE = 16;
const PANEL = TITLE + FIELD + LANE;
const MINUTE = 60_000; // milliseconds
const HOUR = 60; // minutes
const TIME_STEPS = [1, 5, 15, 30, ...[1, 2, 3, 6, 12, 24, 168, 720, 8760].map((n) => n * HOUR)];
const HINT = "To read a QSO, point at it, tap it, or use the arrow keys.";
const REACH = 24; // pixels from a point within which a finger or the mouse means it
const KEYS: Record<string, number> = {
  ArrowLeft: -1,
  ArrowRight: 1,
  PageUp: -20,
  PageDown: 20,
  Home: Number.NEGATIVE_INFINITY,
  End: Number.POSITIVE_INFINITY,
};
const LEGEND: [State, string, string][] = [
  ["fixed", "●", "restored"],
  ["right", "●", "known already"],
  ["absent", "○", "not in your logbook"],
  ["left", "✕", "left alone"],
];

interface Point {
  qso: Qso;
  minute: number;
  x: number;
  y: number;
}

export function plot({ qsos, bands: worked }: Details): HTMLElement | undefined {
  const bands = worked.filter((band) => qsos.some((qso) => qso.band === band && qso.khz));
  const points = qsos
    .filter((qso) => bands.includes(qso.band))
    .map((qso) => ({
      qso,
      minute: Date.parse(`${qso.utc.replace(" ", "T")}Z`) / MINUTE,
      x: 0,
      y: 0,
    }));
  if (points.length === 0) return undefined;
  const count = (state: State) => qsos.filter((qso) => qso.state === state).length;
  const states = LEGEND.filter(([state]) => count(state) > 0);
  const told = states.map(([state, , words]) => `${number(count(state))} ${words}`);
  const label = `Frequency against time on ${bands.join(", ")}: ${told.join(", ")}.`;
  const canvas = el("canvas", { role: "img", "aria-label": label, tabindex: "0" });
  canvas.style.height = `${bands.length * PANEL + MARGIN.bottom}px`;
  const reading = el("p", { class: "quiet reading", "aria-live": "polite" }, HINT);
  const ring = el("span", { class: "ring", hidden: "" });
  const keys = states.map(([state, mark], at) =>
    el("span", {}, el("span", { class: state }, mark), ` ${told[at]}`),
  );

  const redraw = () => draw(canvas, bands, points);
  new ResizeObserver(redraw).observe(canvas);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw);
  let current = -1;
  const read = (at: number) => {
    const point = points[at];
    current = at;
    ring.hidden = !point;
    reading.textContent = point ? inWords(point.qso) : HINT;
    ring.style.translate = `${point?.x ?? 0}px ${point?.y ?? 0}px`;
  };
  canvas.onpointermove = canvas.onpointerdown = ({ offsetX, offsetY }) => {
    const distance = (point: Point) => Math.hypot(point.x - offsetX, point.y - offsetY);
    const nearest = points.reduce((best, each) => (distance(each) < distance(best) ? each : best));
    read(distance(nearest) < REACH ? points.indexOf(nearest) : -1);
  };
  canvas.onkeydown = (event) => {
    const step = KEYS[event.key];
    if (step === undefined) return;
    event.preventDefault();
    read(Math.max(0, Math.min(points.length - 1, current + step)));
  };
  const legend = el("div", { class: "row legend quiet", "aria-hidden": "true" }, ...keys);
  return el("div", {}, legend, el("div", { class: "plot" }, canvas, ring), reading);
}

const inWords = ({ utc, call, band, outcome, khz }: Qso) =>
  `${call}, ${utc}, ${khz ? `${khz} kHz` : band}: ${outcome}`;

function extent(values: number[], least: number): [number, number] {
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  const pad = Math.max((high - low) * 0.02, (least - (high - low)) / 2);
  return [low - pad, high + pad];
}

function draw(canvas: HTMLCanvasElement, bands: string[], points: Point[]): void {
  const { clientWidth: width, clientHeight: height } = canvas;
  const pen = canvas.getContext("2d");
  if (!pen || width === 0) return;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.textBaseline = "middle";
  const style = getComputedStyle(canvas);
  const colour = (name: string) => style.getPropertyValue(`--${name}`);
  const write = (text: string, x: number, y: number, align: CanvasTextAlign, bold = false) => {
    pen.font = `${bold ? 600 : 400} 12px system-ui, sans-serif`;
    pen.fillStyle = colour(bold ? "text" : "quiet");
    pen.textAlign = align;
    pen.fillText(text, x, y);
  };

  const inner = width - MARGIN.left - MARGIN.right;
  const minutes = points.map((point) => point.minute);
  const [start, end] = extent(minutes, 10);
  const xOf = (minute: number) => MARGIN.left + (inner * (minute - start)) / (end - start);
  const ticks = timeTicks(start, end, inner / 76);
  let day = "";
  for (const [minute, text] of ticks) {
    const date = new Date(minute * MINUTE).toISOString().slice(0, 10);
    write(text, xOf(minute), height - 28, "center");
    if (text.includes(":") && date !== day) write(date, xOf(minute), height - 12, "center");
    day = date;
  }
  write("UTC", 0, height - 28, "left");

  bands.forEach((band, index) => {
    const top = index * PANEL + TITLE;
    const own = points.filter((point) => point.qso.band === band);
    const measured = own.map((point) => point.qso.khz).filter(Boolean);
    const [low, high] = measured.length > 0 ? extent(measured, 10) : [0, 1];
    const yOf = (khz: number) => top + 4 + ((FIELD - 8) * (high - khz)) / (high - low);
    pen.fillStyle = colour("wash");
    pen.fillRect(MARGIN.left, top, inner, FIELD);
    pen.fillStyle = colour("line");
    for (const [minute] of ticks) pen.fillRect(Math.round(xOf(minute)), top, 1, FIELD);
    write(`${band}, kHz`, MARGIN.left, top - 8, "left", true);
    for (const khz of measured.length > 0 ? [Math.ceil(low), Math.floor(high)] : []) {
      write(String(khz), MARGIN.left - 6, yOf(khz), "right");
    }
    for (const point of own) {
      point.x = xOf(point.minute);
      point.y = point.qso.khz ? yOf(point.qso.khz) : top + FIELD + LANE / 2;
    }
  });
  const radius = points.length > 3000 ? 1.1 : 2.2;
  for (const [state] of LEGEND) {
    pen.fillStyle = pen.strokeStyle = colour(state);
    for (const point of points) if (point.qso.state === state) mark(pen, point, radius);
  }
}

function mark(pen: CanvasRenderingContext2D, { qso, x, y }: Point, radius: number): void {
  pen.beginPath();
  if (qso.state !== "left") {
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.lineWidth = 1;
    if (qso.state === "absent") pen.stroke();
    else pen.fill();
    return;
  }
  for (const slant of [4, -4]) {
    pen.moveTo(x - 4, y - slant);
    pen.lineTo(x + 4, y + slant);
  }
  pen.lineWidth = 2;
  pen.stroke();
}

function timeTicks(start: number, end: number, most: number): [number, string][] {
  const year = 8760 * HOUR;
  const step =
    TIME_STEPS.find((each) => (end - start) / each <= most) ??
    year * Math.ceil((end - start) / most / year);
  const ticks: [number, string][] = [];
  for (let minute = Math.ceil(start / step) * step; minute <= end; minute += step) {
    const iso = new Date(minute * MINUTE).toISOString();
    const day = step >= 720 * HOUR ? iso.slice(0, 7) : iso.slice(5, 10);
    ticks.push([minute, step >= 24 * HOUR ? day : iso.slice(11, 16)]);
  }
  return ticks;
}
