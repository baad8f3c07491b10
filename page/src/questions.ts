// The questions, and the QSOs to add. Both are lists of groups; they differ in their controls.

import type { UserChoices } from "./choices";
import { arrange, button, card, el, kept, many, number } from "./dom";
import { sideBySide } from "./records";
import type { Call, Group, Overview, Question } from "./types";

const FEW = 8; // questions in a card; with more, its groups start folded

interface Services {
  call: Call;
  choices: UserChoices;
  update(): void;
}

/** A button that answers a whole group: its label, and its choice for a question, if any. */
type ForAll = [label: string, choiceFor: (question: Question) => string | undefined];

interface Form {
  control(question: Question, call: Call, answer: (choice: string) => void): HTMLElement;
  show(element: HTMLElement, question: Question): void;
  forAll: ForAll[];
}

const ifOffered = (wanted: string) => (question: Question) =>
  question.choices.find(({ value }) => value === wanted)?.value;

/** Between two other files only the user can choose. */
function theOtherFile({ choices }: Question): string | undefined {
  return choices.length === 2 && choices[0]?.value === "keep" ? choices[1]?.value : undefined;
}

const inputs = (element: HTMLElement) => [...element.querySelectorAll("input")];

const RADIO_BUTTONS: Form = {
  control(question, call, answer) {
    const choices = question.choices.map(({ value, effect }) => {
      const input = el("input", { type: "radio", name: question.id, value });
      input.onchange = () => answer(value);
      const isDefault = value === question.default;
      const note =
        isDefault && el("span", { class: "quiet" }, " (this holds if you do not answer)");
      return el("label", { class: "choice" }, input, el("span", {}, effect, note));
    });
    return el(
      "fieldset",
      { class: "question" },
      el("legend", {}, el("span", { class: "quiet" }, question.title), el("br"), question.sentence),
      sideBySide(question, call),
      ...choices,
    );
  },
  show(element, question) {
    for (const input of inputs(element)) input.checked = input.value === question.answer;
  },
  forAll: [
    ["Yes to all", ifOffered("yes")],
    ["Correct all", ifOffered("correct")],
    ["No to all", ifOffered("no")],
    ["Leave all as they are", ifOffered("keep")],
    ["Take the other file's for all", theOtherFile],
  ],
};

const TICK_BOXES: Form = {
  control(question, call, answer) {
    const input = el("input", { type: "checkbox", name: question.id, value: "yes" });
    input.onchange = () => answer(input.checked ? "yes" : "no");
    const sentence = el("span", { class: "quiet" }, ` ${question.sentence}`);
    return el(
      "div",
      { class: "addition" },
      el("label", { class: "choice" }, input, el("span", {}, `${question.title}.`, sentence)),
      sideBySide(question, call),
    );
  },
  show(element, question) {
    for (const input of inputs(element)) {
      input.checked = (question.answer || question.default) === "yes";
    }
  },
  forAll: [
    ["Tick all", ifOffered("yes")],
    ["Tick none", ifOffered("no")],
  ],
};

/** Its elements are kept from one answer to the next, so that the focus stays where it is. */
class GroupView {
  readonly element: HTMLElement;
  private readonly title = el("h3");
  private readonly buttons: HTMLElement[];
  private readonly summary = el("summary");
  private readonly list = el("div");
  private readonly fold = el("details", {}, this.summary, this.list);
  private readonly controls = new Map<string, HTMLElement>();

  constructor(
    private group: Group,
    isOpen: boolean,
    private readonly form: Form,
    private readonly services: Services,
  ) {
    this.buttons = form.forAll.map(([label, choiceFor]) =>
      button(label, () => {
        for (const question of this.group.questions) {
          const choice = choiceFor(question);
          if (choice) services.choices.answerWithAll(question, choice);
        }
        services.update();
      }),
    );
    const head = el(
      "div",
      { class: "row head" },
      this.title,
      el("div", { class: "row" }, ...this.buttons),
    );
    const attributes = { class: "group", role: "group", "aria-label": group.heading };
    this.element = el("div", attributes, head, this.fold);
    this.fold.open = isOpen;
    this.fold.ontoggle = () => this.show(this.group);
  }

  show(group: Group): HTMLElement {
    const { heading, qsos, questions } = group;
    const answered = questions.filter((question) => question.answer).length;
    this.group = group;
    this.title.textContent = `${heading}: ${many(qsos, "QSO")}`;
    this.summary.textContent = `${many(questions.length, "question")}, ${number(answered)} answered`;
    this.buttons.forEach((each, at) => {
      each.hidden =
        questions.length < 2 || !questions.some((one) => this.form.forAll[at]?.[1](one));
    });
    if (this.fold.open)
      arrange(
        this.list,
        questions.map((question) => this.control(question)),
      );
    return this.element;
  }

  private control(question: Question): HTMLElement {
    const { call, choices, update } = this.services;
    const answer = (choice: string) => {
      choices.answer(question, choice);
      update();
    };
    const key = `${question.id} ${question.title} ${question.sentence}`;
    const element = kept(this.controls, key, () => this.form.control(question, call, answer));
    this.form.show(element, question);
    return element;
  }
}

class Groups {
  readonly element = el("div");
  private readonly views = new Map<string, GroupView>();

  constructor(
    private readonly form: Form,
    private readonly services: Services,
  ) {}

  show(groups: Group[]): void {
    const areFew = groups.flatMap((group) => group.questions).length <= FEW;
    const view = (group: Group) =>
      kept(this.views, group.heading, () => new GroupView(group, areFew, this.form, this.services));
    arrange(
      this.element,
      groups.map((group) => view(group).show(group)),
    );
  }
}

export class Questions {
  readonly cards: [HTMLElement, HTMLElement];
  private readonly questions: Groups;
  private readonly additions: Groups;
  private readonly waiting = el("p", { class: "quiet" });
  private readonly toAdd = el("p", { "aria-live": "polite" });

  constructor(services: Services) {
    this.questions = new Groups(RADIO_BUTTONS, services);
    this.additions = new Groups(TICK_BOXES, services);
    this.cards = [
      card("questions", "Questions", this.waiting, this.questions.element),
      card("additions", "QSOs to add", this.toAdd, this.additions.element),
    ];
  }

  show({ questions, additions, missing }: Overview): void {
    const all = questions.flatMap((group) => group.questions);
    const answered = all.filter((question) => question.answer).length;
    this.waiting.textContent =
      `${number(answered)} of ${number(all.length)} answered. ` +
      "The files cannot decide these. You need not answer: no QSO in doubt is added without you. " +
      "A button for all leaves the answers that you gave singly.";
    this.toAdd.replaceChildren(
      el("b", {}, many(missing, "QSO")),
      ` that your logbook lacks ${missing === 1 ? "is" : "are"} ticked, and will be in missing.adi.`,
    );
    this.questions.show(questions);
    this.additions.show(additions);
    this.cards[0].hidden = questions.length === 0;
    this.cards[1].hidden = additions.length === 0;
  }
}
