// What the user has decided in this window.

import { byId } from "./dom";
import type { Choices } from "./types";

export class UserChoices {
  areUnsaved = false;
  private answers: Choices["answers"] = {};
  private logbook = ""; // one that is not among the likely files
  private turn = 0;

  /** Files and answers are numbered as they come, so that the later of two answers can win. */
  nextTurn(): number {
    return ++this.turn;
  }

  answer(id: string, choice: string, key = ""): void {
    this.answers[id] = [choice, this.nextTurn(), key];
    this.areUnsaved = true;
  }

  chooseLogbook(id: string, name: string, isLikely: boolean): void {
    this.logbook = isLikely ? "" : name;
    if (isLikely) this.answer(id, name);
  }

  /** An empty answer also takes back the one in a questions.csv. */
  forgetLogbook(id: string): void {
    this.logbook = "";
    if (id in this.answers) this.answers[id] = ["", this.nextTurn(), ""];
  }

  clear(): void {
    this.answers = {};
    this.logbook = "";
    this.areUnsaved = false;
  }

  /** False if the user wants to keep answers that are not saved. */
  mayBeLost(): boolean {
    return !this.areUnsaved || confirm("Your answers are not saved. Throw them away?");
  }

  all(): Choices {
    return {
      answers: { ...this.answers },
      logbook: this.logbook,
      power: byId<HTMLInputElement>("power").value,
      fill: byId<HTMLInputElement>("fill").checked,
    };
  }
}
