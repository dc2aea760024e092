// The page's end of the worker: ask, cancel, and start again after a crash.

import type { FromWorker, Question, Reply, ToWorker } from "./protocol.ts";

// A busy worker cannot be interrupted. It is replaced if a question waits so many milliseconds.
const PATIENCE = 3000;

export interface Listener {
  loading(fraction: number): void;
  ready(): void;
  reply(reply: Reply): void;
  finished(): void;
  /** The question is lost. `loaded` tells a crash of the work from a failure to start. */
  failed(reason: string, loaded: boolean): void;
}

export class Engine {
  private worker: Worker | undefined;
  private loaded = false;
  private id = 0;
  private unstarted: ToWorker | undefined;
  private timer: number | undefined;

  constructor(private readonly listener: Listener) {
    this.restart();
  }

  ask(question: Question): void {
    this.unstarted = { id: ++this.id, question };
    this.awaitStart();
    if (this.worker) this.worker.postMessage(this.unstarted);
    else this.restart();
  }

  cancel(): void {
    this.unstarted = undefined;
    this.restart();
  }

  private stop(): void {
    clearTimeout(this.timer);
    if (this.worker) this.worker.onmessage = this.worker.onerror = null;
    this.worker?.terminate();
    this.worker = undefined;
    this.loaded = false;
  }

  private restart(): void {
    this.stop();
    this.worker = new Worker("worker.js", { type: "module" });
    this.worker.onmessage = (event: MessageEvent<FromWorker>) => this.hear(event.data);
    this.worker.onerror = (event) => this.crashed(event.message ?? "worker.js did not load");
    this.listener.loading(0);
    if (this.unstarted) this.worker.postMessage(this.unstarted);
  }

  private hear(message: FromWorker): void {
    if (message.type === "loading") {
      this.listener.loading(message.fraction);
    } else if (message.type === "ready") {
      this.loaded = true;
      this.awaitStart();
      this.listener.ready();
    } else if (message.type === "crashed") {
      this.crashed(message.reason);
    } else if (message.id !== this.id) {
      return;
    } else if (message.type === "reply") {
      this.listener.reply(message.reply);
    } else if (message.type === "started") {
      clearTimeout(this.timer);
      this.unstarted = undefined;
    } else {
      this.listener.finished();
    }
  }

  private awaitStart(): void {
    clearTimeout(this.timer);
    if (this.loaded && this.unstarted)
      this.timer = window.setTimeout(() => this.restart(), PATIENCE);
  }

  private crashed(reason: string): void {
    const { loaded, unstarted } = this;
    if (loaded) this.restart();
    else this.stop();
    if (!(loaded && unstarted)) this.listener.failed(reason, loaded);
  }
}
