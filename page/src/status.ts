// The line that says what the page is doing. While it is busy, it stays in view.

import { byId } from "./dom";

/** The bar never moves by itself: drawing that takes most of a slow browser's time. */
export function say(text: string, isWorking = false, percent = 0): void {
  const progress = byId<HTMLProgressElement>("progress");
  byId("status").textContent = text;
  byId("state").classList.toggle("is-working", isWorking);
  progress.hidden = !isWorking;
  progress.value = percent / 100;
}
