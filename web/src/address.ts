// A question as the fragment of an address: #sum=k^3&stop=100&let.x=2&check=1.

import type { Question } from "./protocol.ts";

export const RANGE = ["start", "stop", "step", "repeat", "index", "backwards"] as const;
const TEXTS = [...RANGE, "form", "mod", "digits", "terms"] as const;
const FLAGS = ["explain", "check"] as const;
// People write addresses too, so + is a plus, and & is itself unless a known name follows.
const SEPARATOR = new RegExp(`&(?=(?:sum|${[...TEXTS, ...FLAGS].join("|")}|let\\.[^=&]+)=)`);

function decoded(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (run) => {
    try {
      return decodeURIComponent(run);
    } catch {
      return run;
    }
  });
}

export function toFragment(question: Question): string {
  const pairs = [
    ["sum", question.summand],
    ...TEXTS.map((name) => [name, question[name]]),
    ...FLAGS.map((name) => [name, question[name] ? "1" : ""]),
    ...Object.entries(question.values ?? {}).map(([letter, value]) => [`let.${letter}`, value]),
  ];
  const encoded = (text = "") => encodeURIComponent(text.toWellFormed());
  const given = pairs.filter(([, value]) => value);
  return `#${given.map((pair) => pair.map(encoded).join("=")).join("&")}`;
}

export function fromFragment(fragment: string): Question | undefined {
  const given = new Map<string, string>();
  for (const pair of fragment.slice(1).split(SEPARATOR)) {
    const [name = "", ...value] = pair.split("=");
    if (value.join("=")) given.set(decoded(name), decoded(value.join("=")));
  }
  const summand = given.get("sum");
  if (!summand) return undefined;
  const question: Question = { summand };
  for (const name of TEXTS) if (given.has(name)) question[name] = given.get(name);
  for (const name of FLAGS) if (given.has(name)) question[name] = true;
  const values = [...given].filter(([name]) => name.startsWith("let."));
  question.values = Object.fromEntries(values.map(([name, value]) => [name.slice(4), value]));
  return question;
}
