// Loading, cancelling, crashing and going offline. Each test has a visit of its own.

import { expect, test } from "@playwright/test";
import { Visitor } from "./visitor.ts";

const SLOW = "sum=k^(-1/3)&stop=10^12&digits=20000";

test("a first visit shows progress, asks no other host, and lasts offline", async ({
  page,
  context,
  baseURL,
}) => {
  const visitor = new Visitor(page);
  const asked: string[] = [];
  context.on("request", (request) => asked.push(request.url()));
  await page.goto("index.html#sum=k%5E3");
  await expect(page.locator("#progress")).toBeVisible();
  await visitor.settled();
  await visitor.sees("k^3");
  await page.evaluate(() => navigator.serviceWorker.ready);
  expect(asked).toContain(`${baseURL}packages.bin`);
  expect(asked.filter((url) => !url.startsWith(`${baseURL}`))).toEqual([]);

  await context.setOffline(true);
  await context.route("**", (route) => route.abort());
  await page.goto("./#sum=k^9");
  await visitor.settled();
  await visitor.sees("k^9");
});

test("long work gives way to Cancel, and to a newer question", async ({ page }) => {
  const visitor = new Visitor(page);
  await page.goto(`./#${SLOW}`);
  await page.getByText("Working…").waitFor();
  await visitor.click("Cancel");
  await expect(page.locator("#sheet")).toBeHidden();
  await page.reload();
  await page.getByText("Working…").waitFor();
  await visitor.ask("k^2");
  await visitor.sees("k^2");
});

test.describe("with the downloads intercepted", () => {
  test.use({ serviceWorkers: "block" });

  test("an abort of FLINT loses one question alone", async ({ page, context }) => {
    // No question is known to abort, so this worker's Python does it for the summand "abort".
    const python = `
import json, flint
loads = json.loads
json.loads = lambda text: flint.nmod_poly([0, 1], 7).inverse_series_trunc(3) if 'abort' in text else loads(text)`;
    await context.route("**/worker.js", async (route) => {
      const response = await route.fetch();
      const more = JSON.stringify(python).slice(1, -1);
      const body = (await response.text()).replace("os.RTLD_GLOBAL)", `$&${more}`);
      await route.fulfill({ response, body });
    });
    const visitor = new Visitor(page);
    await page.goto("./");
    await visitor.ask("abort");
    await expect(page.locator("#error")).toContainText("the work broke off");
    await visitor.ask("k^2");
    await visitor.sees("k^2");
  });

  test("a failed download is reported, and tried again", async ({ page, context }) => {
    const visitor = new Visitor(page);
    await context.route("**/pyodide.asm.wasm", (route) => route.abort(), { times: 1 });
    await page.goto("./");
    await expect(page.locator("#error")).toContainText("could not start");
    await visitor.ask("k^2");
    await visitor.sees("k^2");
  });
});
