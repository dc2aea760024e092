// Answer the page's questions, and drop what is left of one as soon as a newer one arrives.

import type { FromWorker, ToWorker } from "../protocol.ts";
import { startPython } from "./python.ts";

interface PageModule {
  replies(question: string): Iterable<string> & { destroy(): void };
  rehearsal(): Iterator<void>;
}

const send = (message: FromWorker) => postMessage(message);
const crash = (error: unknown) => send({ type: "crashed", reason: String(error) });

/** Let waiting messages in. A timer would do, but browsers slow timers down. */
function pause(): Promise<unknown> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = resolve;
    port2.postMessage(null);
  }).finally(() => port1.close());
}

const ready = startPython((fraction) => send({ type: "loading", fraction })).then((pyodide) => {
  const { replies, rehearsal }: PageModule = pyodide.pyimport("faulhaber.api.page");
  send({ type: "ready" });
  return { replies, rehearsal };
});

let newest = 0;
let answering: Promise<void> | undefined;

async function answer({ id, question }: ToWorker): Promise<void> {
  newest = id;
  const { replies } = await ready;
  if (id !== newest) return;
  send({ type: "started", id });
  const stream = replies(JSON.stringify(question));
  for (const text of stream) {
    if (text) send({ type: "reply", id, reply: JSON.parse(text) });
    await pause();
    if (id !== newest) break;
  }
  stream.destroy();
  send({ type: "finished", id });
}

async function rehearseWhenIdle(): Promise<void> {
  const steps = (await ready).rehearsal();
  let awaited: typeof answering;
  do {
    awaited = answering;
    await awaited;
    await pause();
  } while (awaited !== answering || !steps.next().done);
}

addEventListener("message", (event: MessageEvent<ToWorker>) => {
  answering = answer(event.data).catch(crash);
});
rehearseWhenIdle().catch(crash);
