// Join the field, the address, the worker and the sheet.

import { fromFragment, RANGE, toFragment } from "./address.ts";
import { button, byId, element } from "./dom.ts";
import { Engine } from "./engine.ts";
import { EXAMPLES } from "./examples.ts";
import { sumOf } from "./offers.ts";
import type { Question, Reply } from "./protocol.ts";
import { showCopies, showOffers, showOutcome, showPartialSums } from "./sheet.ts";

const form = byId<HTMLFormElement>("question");
const field = byId<HTMLTextAreaElement>("sum");
const option = (name: string) => form.elements.namedItem(name) as HTMLInputElement;

let asked: Question = { summand: "" };
let shownSum = "";
let loaded: number | undefined = 0; // The fraction that has arrived, until Python runs.
/** A question is waiting for its answer, then answered, and done when nothing more will come. */
let state: "waiting" | "answered" | "done" = "done";

function showState(next = state): void {
  state = next;
  document.body.dataset.state = state;
  const starting = loaded !== undefined && loaded >= 1 ? "Starting Python…" : "Loading Python…";
  const text = loaded !== undefined ? starting : state === "waiting" ? "Working…" : "";
  if (byId("doing").textContent !== text) byId("doing").textContent = text;
  byId("status").hidden = !text;
  byId("cancel").hidden = state !== "waiting";
  const bar = byId<HTMLProgressElement>("progress");
  if (loaded !== undefined && loaded < 1) bar.value = loaded;
  else bar.removeAttribute("value");
}

function hear(reply: Reply): void {
  if ("copies" in reply) showCopies(reply.copies);
  else if ("offers" in reply) showOffers(reply.offers, asked, ask);
  else if ("partial" in reply) showPartialSums(reply.partial);
  else {
    const sum = toFragment(sumOf(asked));
    showOutcome(reply, asked, sum === shownSum);
    shownSum = sum;
    if (typeof reply.place === "number") pointAt(reply.place);
    showState("answered");
  }
}

function pointAt(place: number): void {
  if (field.value !== asked.summand) return;
  const offset = [...field.value].slice(0, place).join("").length;
  field.focus();
  field.setSelectionRange(offset, offset);
}

function giveUp(error: string): void {
  showOutcome({ sum: null, notes: [], error }, asked, false);
  showState("done");
}

const engine = new Engine({
  reply: hear,
  finished: () => showState("done"),
  loading(fraction) {
    loaded = fraction;
    showState();
  },
  ready() {
    loaded = undefined;
    showState();
    // Only now, so that the offline copy comes from the browser's cache.
    navigator.serviceWorker?.register("offline.js").catch(console.warn);
  },
  failed(reason, wasLoaded) {
    console.warn(reason);
    const cause = reason.trim().split("\n").at(-1);
    if (!wasLoaded) {
      loaded = undefined;
      giveUp(`Python could not start (${cause}).\nCheck the connection, and ask again.`);
    } else if (state === "waiting") {
      giveUp(`the work broke off (${cause}).\nIt may need more memory than this browser gives.`);
    } else showState("done");
  },
});

function fitField(): void {
  field.style.height = "0";
  field.style.height = `${field.scrollHeight}px`;
}

/** Ask without a new entry in the history. */
function restore(question: Question): void {
  asked = question;
  field.value = question.summand;
  for (const name of RANGE) option(name).value = question[name] ?? "";
  byId<HTMLDetailsElement>("range").open ||= RANGE.some((name) => question[name]);
  fitField();
  delete byId("answer").dataset.text;
  showState("waiting");
  engine.ask(question);
}

function ask(question: Question): void {
  const fragment = toFragment(question);
  if (fragment !== location.hash) history.pushState(null, "", fragment);
  restore(question);
}

function cancel(): void {
  if (state !== "waiting") return;
  engine.cancel();
  byId("sheet").hidden = true;
  showState("done");
  field.focus();
}

function followAddress(): void {
  const question = fromFragment(location.hash);
  if (question) restore(question);
}

form.onsubmit = (event) => {
  event.preventDefault();
  const question: Question = { summand: field.value };
  for (const name of RANGE) question[name] = option(name).value.trim() || undefined;
  if (question.summand.trim()) ask(question);
};
field.oninput = fitField;
field.onkeydown = (event) => {
  if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  form.requestSubmit();
};
byId("cancel").onclick = cancel;
addEventListener("keydown", (event) => event.key === "Escape" && cancel());
addEventListener("hashchange", followAddress);
addEventListener("resize", fitField);

for (const [reader, sums] of Object.entries(EXAMPLES)) {
  const buttons = sums.map((summand) =>
    button(summand, () => {
      ask({ summand });
      scrollTo({ top: 0 });
    }),
  );
  byId("examples").append(element("section", {}, element("h2", {}, reader), ...buttons));
}
byId<HTMLButtonElement>("submit").disabled = false;
followAddress();
