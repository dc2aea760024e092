// One loaded page for many tests, since Python takes seconds to start, and the command beside it.

import { spawnSync } from "node:child_process";
import { resolve } from "node:path";
import { test as base, expect, type Page } from "@playwright/test";

export class Visitor {
  constructor(readonly page: Page) {}

  async settled(): Promise<void> {
    await this.page.waitForSelector("[data-state=done]");
  }

  async type(summand: string): Promise<void> {
    await this.page.locator("#range").evaluate((range) => range.closest("form")?.reset());
    await this.page.fill("#sum", summand);
    await this.page.press("#sum", "Enter");
  }

  async ask(summand: string): Promise<void> {
    await this.type(summand);
    await this.settled();
  }

  async follow(fragment: string): Promise<void> {
    await this.page.evaluate(async (hash) => {
      history.replaceState(null, "", "#");
      location.hash = hash;
      await new Promise((heard) => addEventListener("hashchange", heard, { once: true }));
    }, fragment);
    await this.settled();
  }

  async click(name: string): Promise<void> {
    await this.page.getByRole("button", { name, exact: true }).click();
    await this.settled();
  }

  /** Expect the answer that the command gives to these arguments, all of it typeset. */
  async sees(...args: string[]): Promise<void> {
    expect(await this.page.locator("#error").innerText()).toBe("");
    expect(await this.page.getAttribute("#answer", "data-text")).toBe(command(...args));
    expect(await this.page.locator("#answer math").count()).toBeGreaterThan(0);
    expect(await this.page.locator(".untypeset").allInnerTexts()).toEqual([]);
  }
}

/** Return what `faulhaber sum` prints. $PYTHON must have the package's dependencies. */
export function command(...args: string[]): string {
  const env = { ...process.env, PYTHONPATH: resolve(import.meta.dirname, "../../src") };
  const words = ["-m", "faulhaber", "sum", ...args];
  const done = spawnSync(process.env.PYTHON ?? "python3", words, { env, encoding: "utf8" });
  if (done.status !== 0) throw new Error(`The command failed: ${done.error ?? done.stderr}`);
  return done.stdout.replace(/\n$/, "");
}

export const test = base.extend<{ visitor: Visitor }, { loaded: Page }>({
  loaded: [
    async ({ browser }, use, { project }) => {
      const permissions = ["clipboard-read", "clipboard-write"];
      const page = await browser.newPage({ baseURL: project.use.baseURL, permissions });
      await page.goto("./");
      await use(page);
    },
    { scope: "worker" },
  ],
  // A crash behind an answer shows only on the console.
  visitor: async ({ loaded }, use) => {
    const complaints: unknown[] = [];
    loaded.on("pageerror", (error) => complaints.push(error));
    loaded.on("console", (line) => complaints.push(line.text()));
    await use(new Visitor(loaded));
    loaded.removeAllListeners("pageerror").removeAllListeners("console");
    expect(complaints).toEqual([]);
  },
});
