// Lines of prose and LaTeX as MathML, with long numbers folded.

import temml from "temml";
import { element } from "./dom.ts";
import type { Line, Printed } from "./protocol.ts";

// In characters. A number outside a fraction can wrap, and so is folded later.
const LONGEST_WRAPPED = 400;
const LONGEST_UNWRAPPED = 60;
const LONGEST_TYPESET = 20_000;
const MATHML = "http://www.w3.org/1998/Math/MathML";

/** Return the LaTeX in runs between which a line may break, and whether digits were left out. */
function fold(latex: string): { runs: string[]; folded: boolean } {
  const wraps = !/[{}]|\\left/.test(latex.replace(/\^\{-?\d{1,20}\}|\\mathrm\{i\}/g, ""));
  let folded = false;
  const short = latex.replace(/(\.?)(\d{25,})/g, (number, point: string, digits: string) => {
    if (digits.length <= (wraps ? LONGEST_WRAPPED : LONGEST_UNWRAPPED)) {
      const fives = point ? /\d{5}(?=\d)/g : /\d(?=(\d{5})+$)/g;
      return wraps ? number.replace(fives, "$&\\,\n") : number;
    }
    folded = true;
    const ends = `${digits.slice(0, 10)}\\ldots ${digits.slice(-10)}`;
    return `${point}\\underbrace{${ends}}_{\\text{${digits.length.toLocaleString("en")} digits}}`;
  });
  return { runs: wraps ? short.split("\n") : [short], folded };
}

function asText(text: string): Element {
  const math = document.createElementNS(MATHML, "math");
  math.appendChild(document.createElementNS(MATHML, "mtext")).textContent = text;
  return math;
}

function mathematics(latex: string): HTMLElement {
  const holder = element("span", { className: "math" });
  const neat = latex
    .replace(/\\(sum|lim)_/g, "\\$1\\limits_") // Only inline mathematics wraps, and it sets them aside.
    .replace(/\\left\(([^()\\]*)\\right\)/g, "($1)"); // A bracket that may stretch is set loosely.
  try {
    temml.render(neat, holder, { throwOnError: true, wrap: "tex" });
  } catch {
    holder.className = "math untypeset";
    holder.replaceChildren(asText(latex));
  }
  return holder;
}

/** Return the lines. Where they are cut short, the whole text follows, closed. */
export function typeset({ text, lines }: Printed): HTMLElement[] {
  let room = LONGEST_TYPESET;
  let cut = false;
  const titled = lines.some((line) => !line.length);

  function piece(part: Line[number]): Node | string {
    if (typeof part === "string") return part;
    const { runs, folded } = fold(part.latex);
    room -= runs.join("").length;
    cut ||= folded || room < 0;
    return element("span", {}, ...(room < 0 ? [asText("…")] : runs.map(mathematics)));
  }

  const shown = lines.flatMap((line, i): HTMLElement[] => {
    if (!line.length || room < 0) return [];
    if (titled && !lines[i - 1]?.length) return [element("h3", {}, ...line.map(piece))];
    const indented = typeof line[0] === "string" && line[0].startsWith("  ");
    const className = indented ? "equation" : i || titled ? "remark" : "lead";
    return [element("div", { className }, ...line.map(piece))];
  });
  return cut ? [...shown, whole(text, room < 0)] : shown;
}

function whole(text: string, open: boolean): HTMLElement {
  const size = text.length.toLocaleString("en");
  const area = element("textarea", { readOnly: true, rows: 8, ariaLabel: "The whole text" });
  const summary = element("summary", {}, `Show all ${size} characters`);
  const details = element("details", { className: "whole" }, summary, area);
  details.ontoggle = () => {
    area.value ||= text; // A million digits take seconds to lay out.
  };
  details.open = open && text.length < 10 * LONGEST_TYPESET;
  return details;
}
