// Notes and errors. The package words them for the command, whose options are controls here.

import { type Child, element } from "./dom.ts";

const CONTROLS: Record<string, string> = {
  from: "From",
  to: "To",
  step: "Step",
  repeat: "Repeat",
  index: "Index",
  backwards: "Backward ranges",
  let: "Value",
  form: "Form",
  mod: "Residue",
  digits: "Digits",
  terms: "Series",
  explain: "Proof",
  check: "Check",
};
const OPTION = new RegExp(`(?<![\\w-])--(${Object.keys(CONTROLS).join("|")})\\b`);

function withControls(text: string): Child[] {
  return text
    .split(OPTION)
    .map((part, i) => (i % 2 ? element("b", {}, `${CONTROLS[part]}`) : part));
}

export function message(text: string, className: string): HTMLElement {
  const made = element("div", { className });
  const lines = text.split("\n");
  const caret = lines.findIndex((line, i) => i > 0 && /^ +\^+$/.test(line));
  for (const [i, line] of lines.entries()) {
    if (i === caret - 1) made.append(marked(line, lines[caret] ?? ""));
    else if (i !== caret) made.append(element("p", {}, ...withControls(line)));
  }
  return made;
}

/** Return the quoted source, with a mark in place of the carets under it. */
function marked(source: string, carets: string): HTMLElement {
  const characters = [...source]; // Python counts code points.
  const slice = (from: number, to?: number) => characters.slice(from, to).join("");
  const first = carets.indexOf("^");
  const mark = element("mark", {}, slice(first, carets.length) || " ");
  return element("pre", {}, slice(2, first), mark, slice(carets.length));
}
