// The questions, and the QSOs to add. Both are lists of groups; they differ in their controls.

import { arrange, button, card, el, kept, many, number } from "./dom";
import { sideBySide } from "./records";
import type { Call, Group, Overview, Question } from "./types";

export type Answer = (answers: [id: string, choice: string][]) => void;

interface Services {
  call: Call;
  answer: Answer;
}

interface Form {
  control(question: Question, services: Services): HTMLElement;
  show(element: HTMLElement, question: Question): void;
  /** The buttons that answer a whole group: each one's label, and its choice for a question. */
  forAll(sample: Question): [string, (question: Question) => string | undefined][];
}

const inputs = (element: HTMLElement) => [...element.querySelectorAll("input")];

const RADIO_BUTTONS: Form = {
  control(question, { call, answer }) {
    const choices = question.choices.map(({ value, effect }) => {
      const input = el("input", { type: "radio", name: question.id, value });
      input.onchange = () => answer([[question.id, value]]);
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
  forAll({ choices }) {
    if (choices[0]?.value === "yes") {
      return [
        ["Yes to all", () => "yes"],
        ["No to all", () => "no"],
      ];
    }
    return [
      ["Leave all as they are", () => "keep"],
      // Between two other files only the user can choose.
      ["Take the other file's for all", (each) => onlyOne(each.choices.filter(isAFile))?.value],
    ];
  },
};

const isAFile = ({ value }: { value: string }) => value !== "keep";
const onlyOne = <Item>(items: Item[]) => (items.length === 1 ? items[0] : undefined);

const TICK_BOXES: Form = {
  control(question, { call, answer }) {
    const input = el("input", { type: "checkbox", name: question.id, value: "yes" });
    input.onchange = () => answer([[question.id, input.checked ? "yes" : "no"]]);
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
  forAll: () => [
    ["Tick all", () => "yes"],
    ["Tick none", () => "no"],
  ],
};

/** Elements are kept from one answer to the next, so that the focus stays where it is. */
class Groups {
  readonly element = el("div");
  private readonly groups = new Map<string, { whole: HTMLElement; head: HTMLElement }>();
  private readonly controls = new Map<string, HTMLElement>();
  private current = new Map<string, Group>();

  constructor(
    private readonly form: Form,
    private readonly services: Services,
  ) {}

  show(groups: Group[]): void {
    this.current = new Map(groups.map((group) => [group.heading, group]));
    arrange(
      this.element,
      groups.map((group) => this.group(group)),
    );
  }

  private group(group: Group): HTMLElement {
    const { whole, head } = kept(this.groups, group.heading, () => this.frame(group));
    const [title, buttons] = head.children as unknown as [HTMLElement, HTMLElement];
    title.textContent = `${group.heading}: ${many(group.qsos, "QSO")}`;
    buttons.hidden = group.questions.length < 2;
    arrange(whole, [head, ...group.questions.map((question) => this.control(question))]);
    return whole;
  }

  private frame({ heading, questions: [sample] }: Group) {
    const buttons = (sample ? this.form.forAll(sample) : []).map(([label, choiceFor]) =>
      button(label, () => {
        const all = this.current.get(heading)?.questions ?? [];
        const answers = all.map((each): [string, string] => [each.id, choiceFor(each) ?? ""]);
        this.services.answer(answers.filter(([, choice]) => choice !== ""));
      }),
    );
    const head = el(
      "div",
      { class: "row head" },
      el("h3"),
      el("div", { class: "row" }, ...buttons),
    );
    return { whole: el("div", { class: "group", role: "group", "aria-label": heading }), head };
  }

  private control(question: Question): HTMLElement {
    const key = `${question.id} ${question.title} ${question.sentence}`;
    const element = kept(this.controls, key, () => this.form.control(question, this.services));
    this.form.show(element, question);
    return element;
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
      "The files cannot decide these. You need not answer: no QSO in doubt is added without you.";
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
