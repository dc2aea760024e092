// The controls that lead from an answer to the other answers of the same sum.

import { RANGE } from "./address.ts";
import { button, type Child, element } from "./dom.ts";
import type { Offers, Question } from "./protocol.ts";

const capitalised = (word: string) => word.charAt(0).toUpperCase() + word.slice(1);

/** Return the question without the kind of answer that it asks for. */
export function sumOf(question: Question): Question {
  const range = Object.fromEntries(RANGE.map((name) => [name, question[name]]));
  return { summand: question.summand, ...range };
}

function row(title: string, ...controls: Child[]): HTMLElement {
  const group = element("div", { role: "group", ariaLabel: title }, ...controls);
  return element("div", { className: "offer" }, element("span", {}, title), group);
}

/** Return a field that runs `submit` on Enter. Its name finds it again after a redraw. */
function field(name: string, label: string, value: string, submit: () => void): HTMLInputElement {
  const input = element("input", { name, value, ariaLabel: label, spellcheck: false });
  input.autocapitalize = "off";
  input.onkeydown = (event) => {
    if (event.key === "Enter") submit();
  };
  return input;
}

export function controls(offers: Offers, asked: Question, ask: (next: Question) => void) {
  const plain = sumOf(asked);
  const letters = Object.entries(offers.values).map(([letter, value]) =>
    field(letter, `Value of ${letter}`, value, () => withValues({})),
  );

  function withValues(kind: Partial<Question>): void {
    const given = letters.filter(({ value }) => value.trim());
    ask({ ...plain, values: Object.fromEntries(given.map((x) => [x.name, x.value])), ...kind });
  }

  /** Return a button and the number that goes with it. */
  function counted(label: string, name: "mod" | "digits" | "terms", unit: string, usual: string) {
    const go = () => {
      const kind = { [name]: input.value };
      if (name === "terms") ask({ ...plain, ...kind });
      else withValues(kind);
    };
    const input = field(`-${name}`, unit, asked[name] ?? usual, go);
    return element("span", { className: "joined" }, button(label, go, name in asked), input);
  }

  const other = asked.form ?? asked.mod ?? asked.digits ?? asked.terms ?? asked.explain;
  const valued = !letters.length || Object.keys(asked.values ?? {}).length > 0;
  const has = (kind: Offers["kinds"][number]) => offers.kinds.includes(kind);
  const more = () => withValues({ digits: String(2 * (Number(asked.digits) || 30)) });
  const forms = offers.forms.map((form) =>
    button(capitalised(form), () => ask({ ...plain, form }), form === asked.form),
  );
  const numbers = [
    ...letters.map((input) => element("label", {}, element("var", {}, input.name), "=", input)),
    button("Value", () => withValues({}), valued && !other),
    has("residue") && counted("Residue", "mod", "Modulus", "10^9+7"),
    has("digits") && counted("Digits", "digits", "Number of digits", "50"),
    asked.digits !== undefined && button("More digits", more),
  ];
  const further = [
    has("series") && counted("Series", "terms", "Number of terms", "5"),
    has("proof") && button("Proof", () => ask({ ...plain, explain: true }), !!asked.explain),
    button("Check", () => ask({ ...asked, check: true }), !!asked.check),
  ];
  return [
    ...(forms.length ? [row("Form", ...forms)] : []),
    row("Number", ...numbers.filter((control) => control !== false)),
    row("More", ...further.filter((control) => control !== false)),
  ];
}
