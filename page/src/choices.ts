// What the user has decided in this window.

import { byId } from "./dom";
import type { Choices, LogbookFile, Question } from "./types";

export class UserChoices {
  /** The file that was the logbook until the user chose another. */
  rejected: LogbookFile | null = null;
  private answers: Choices["answers"] = {};
  private givenForAll = new Set<string>(); // the ids of the answers that a group's button gave
  private logbook = ""; // one that is not among the likely files
  private added: string[] = []; // the keys of the files that came with "Add my logbook"
  private noWal: string[] = [];
  private turn = 0;
  private saved = 0;

  /** Files and answers are numbered as they come, so that the later of two answers can win. */
  nextTurn(): number {
    return ++this.turn;
  }

  get areUnsaved(): boolean {
    return Object.values(this.answers).some(([, turn]) => turn > this.saved);
  }

  markAsSaved(): void {
    this.saved = this.turn;
  }

  answer({ id, key }: Pick<Question, "id" | "key">, choice: string): void {
    this.answers[id] = [choice, this.nextTurn(), key];
    this.givenForAll.delete(id);
  }

  /** It never replaces an answer that was given singly, here or in a questions.csv. */
  answerWithAll(question: Question, choice: string): void {
    const isAnswered = question.answer !== "" || question.id in this.answers;
    if (isAnswered && !this.givenForAll.has(question.id)) return;
    this.answer(question, choice);
    this.givenForAll.add(question.id);
  }

  chooseLogbook(id: string, name: string, isLikely: boolean): void {
    this.logbook = isLikely ? "" : name;
    this.added = [];
    if (isLikely) this.answer({ id, key: "" }, name);
  }

  addLogbook(keys: string[]): void {
    this.logbook = "";
    this.added = keys;
  }

  confirmNoWal(name: string): void {
    this.noWal.push(name);
  }

  /** A database that is given anew may have a -wal file now. */
  askAgainForWal(keys: string[]): void {
    this.noWal = this.noWal.filter((name) => !keys.includes(`/${name}`));
  }

  /** False if the user wants to keep answers that are not saved. */
  mayBeLost(): boolean {
    return !this.areUnsaved || confirm("Your answers are not saved. Throw them away?");
  }

  all(): Choices {
    return {
      answers: { ...this.answers },
      saved: this.saved,
      logbook: this.logbook,
      added: this.added,
      noWal: this.noWal,
      power: byId<HTMLInputElement>("power").value,
      fill: byId<HTMLInputElement>("fill").checked,
    };
  }
}
