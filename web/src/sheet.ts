// Everything below the field: the sum as it was read, its answer, and what goes with them.

import { button, byId, element } from "./dom.ts";
import { message } from "./messages.ts";
import { controls } from "./offers.ts";
import { partialSums } from "./partial.ts";
import type { Offers, Outcome, PartialSums, Question } from "./protocol.ts";
import { typeset } from "./typeset.ts";

const FORMATS: Record<string, string> = { text: "Text", latex: "LaTeX", python: "Python", c: "C" };

function title({ explain, terms, mod, digits, form }: Question): string {
  if (explain) return "Proof";
  if (mod) return `Modulo ${mod}`;
  if (digits) return `To ${digits} digits`;
  return terms ? "Series" : form ? `Answer, ${form} form` : "Answer";
}

/** Show an outcome. The controls and the partial sums stay if they are of the same sum. */
export function showOutcome(outcome: Outcome, question: Question, sameSum: boolean): void {
  const { sum, answer, error, verdict, failure } = outcome;
  byId("sheet").hidden = false;
  byId("reading").hidden = !sum;
  byId("read").replaceChildren(...(sum ? typeset(sum) : []));
  byId("result").hidden = !answer;
  byId("kind").textContent = title(question);
  byId("answer").replaceChildren(...(answer ? typeset(answer) : []));
  if (answer) byId("answer").dataset.text = answer.text;
  else delete byId("answer").dataset.text;
  const wrong = error ?? (failure && `the check disagrees: ${failure}`);
  byId("error").replaceChildren(...(wrong ? [message(wrong, "error")] : []));
  byId("notes").replaceChildren(
    ...(verdict ? [message(verdict, "verdict")] : []),
    ...outcome.notes.map((note) => message(note, "note")),
  );
  byId("copies").replaceChildren();
  if (answer) showCopies({ text: answer.text });
  if (!sameSum || !sum) for (const id of ["offers", "partial"]) byId(id).replaceChildren();
}

async function copy(text: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    // A page that comes by plain HTTP from another machine has no clipboard.
    const [area, focused] = [element("textarea", { value: text }), document.activeElement];
    byId("copies").append(area);
    area.select();
    const copied = document.execCommand("copy");
    area.remove();
    if (focused instanceof HTMLElement) focused.focus();
    if (!copied) throw new Error("The browser refused to copy.");
  }
}

export function showCopies(copies: Record<string, string>): void {
  for (const [format, text] of Object.entries(copies)) {
    const label = FORMATS[format] ?? format;
    const flash = (word: string) => {
      made.textContent = word;
      setTimeout(() => made.replaceChildren(label), 1200);
    };
    const made = button(label, () =>
      copy(text).then(
        () => flash("Copied"),
        () => flash("Not copied"),
      ),
    );
    made.ariaLabel = `Copy as ${label}`;
    byId("copies").append(made);
  }
}

export function showOffers(offers: Offers, question: Question, ask: (next: Question) => void) {
  const panel = byId("offers");
  const stops = () => [...panel.querySelectorAll<HTMLElement>("button, input")];
  const key = (node: Element | null) => node?.getAttribute("name") ?? node?.textContent;
  const focused = panel.contains(document.activeElement) ? key(document.activeElement) : null;
  panel.replaceChildren(...controls(offers, question, ask));
  stops()
    .find((stop) => key(stop) === focused)
    ?.focus({ preventScroll: true });
}

export function showPartialSums(partial: PartialSums): void {
  byId("partial").replaceChildren(...partialSums(partial));
}
