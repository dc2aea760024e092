// What the page and its worker say to each other. faulhaber/api/page.py writes the replies.

/** The fields of faulhaber.api.request.Request that the page sets. */
export interface Question {
  summand: string;
  start?: string;
  stop?: string;
  step?: string;
  repeat?: string;
  index?: string;
  backwards?: string;
  values?: Record<string, string>;
  form?: string;
  mod?: string;
  digits?: string;
  terms?: string;
  explain?: boolean;
  check?: boolean;
}

export type Line = (string | { latex: string })[];

export interface Printed {
  text: string;
  lines: Line[];
}

export interface Outcome {
  sum: Printed | null;
  notes: string[];
  answer?: Printed;
  error?: string;
  /** Where in the summand the error is, in code points. */
  place?: number | null;
  verdict?: string;
  failure?: string | null;
}

export interface Offers {
  values: Record<string, string>;
  forms: string[];
  kinds: ("residue" | "digits" | "series" | "proof")[];
}

export interface PartialSums {
  heading: string;
  fixed: Record<string, string>;
  rows: { label: string; text: string; height: number | null }[];
}

/** An outcome comes first, and the rest follow unless a newer question is waiting. */
export type Reply =
  Outcome | { copies: Record<string, string> } | { offers: Offers } | { partial: PartialSums };

export interface ToWorker {
  id: number;
  question: Question;
}

export type FromWorker =
  | { type: "loading"; fraction: number }
  | { type: "ready" }
  | { type: "started" | "finished"; id: number }
  | { type: "reply"; id: number; reply: Reply }
  | { type: "crashed"; reason: string };
