// What a visitor can do with the field and with an answer.

import { expect } from "@playwright/test";
import { command, test } from "./visitor.ts";

test("one click leads to each other answer, and Back returns", async ({ visitor }) => {
  await visitor.ask("k^5");
  await visitor.click("Faulhaber");
  await visitor.sees("k^5", "--form", "faulhaber");
  await visitor.click("Proof");
  await visitor.sees("k^5", "--explain");
  await visitor.click("Series");
  await visitor.sees("k^5", "--terms", "5");
  await visitor.page.getByLabel("Value of n").fill("10^9");
  await visitor.click("Value");
  await visitor.sees("k^5", "--to", "10^9");
  await visitor.click("Residue");
  await visitor.sees("k^5", "--to", "10^9", "--mod", "10^9+7");
  await visitor.click("Digits");
  await visitor.click("More digits");
  await visitor.sees("k^5", "--to", "10^9", "--digits", "100");
  await visitor.click("Check");
  await expect(visitor.page.locator(".verdict")).toBeVisible();
  await visitor.page.goBack();
  await expect(visitor.page.locator(".verdict")).toBeHidden();
  await visitor.settled();
});

test("only the answers that exist are offered", async ({ visitor }) => {
  await visitor.ask("sum(k^(-1/3), k, 1, 10^12)");
  const offered = await visitor.page.locator("#offers button").allInnerTexts();
  expect(offered).toEqual(["Value", "Digits", "Check"]);
});

test("a refusal for size names the controls that help, and they do", async ({ visitor }) => {
  await visitor.ask("sum(2^k, k, 1, 10^10)");
  await expect(visitor.page.locator("#error")).toContainText(/memory.*Residue/s);
  await visitor.click("Residue");
  await visitor.sees("2^k", "--to", "10^10", "--mod", "10^9+7");
});

test("partial sums come as a table and a plot", async ({ visitor }) => {
  await visitor.ask("sum(1/2^k, k, 0, 3)");
  expect(await visitor.page.locator("td").allInnerTexts()).toEqual(["1", "3/2", "7/4", "15/8"]);
  await expect(visitor.page.locator("#partial circle")).toHaveCount(4);
});

test("an answer is copied in each format, and a folded number whole", async ({ visitor }) => {
  const copied = async (label: string) => {
    const clipboard = () => visitor.page.evaluate(() => navigator.clipboard.readText());
    await visitor.page.evaluate(() => navigator.clipboard.writeText("old"));
    await visitor.click(`Copy as ${label}`);
    await expect.poll(clipboard).not.toBe("old");
    return clipboard();
  };
  await visitor.ask("k^4");
  for (const label of ["Text", "LaTeX", "Python", "C"]) {
    expect((await copied(label)).trim()).toBe(
      command("k^4", "--format", label.toLowerCase()).trim(),
    );
  }
  await visitor.ask("sum(k^1000, k, 1, 10^18)");
  const shown = await visitor.page.locator("#answer").textContent();
  expect(shown).toMatch(/^\d{10}….{10,20}18,015.digits.{0,40}$/);
  expect(await copied("Text")).toBe(command("k^1000", "--to", "10^18"));
});

test("an error marks its place, and puts the cursor there", async ({ visitor }) => {
  await visitor.ask("𝑘^2 + ? + 1");
  await expect(visitor.page.locator("#error mark")).toHaveText("?");
  await expect(visitor.page.locator("#sum")).toHaveJSProperty("selectionStart", 7);
  expect(await visitor.page.getAttribute("#answer", "data-text")).toBeNull();
});

test("a choice in the reading is noted", async ({ visitor }) => {
  await visitor.ask("k^1/2");
  await expect(visitor.page.locator("#notes")).toContainText("is read as (k^1)/2");
  await expect(visitor.page.locator("#read math")).toContainText("∑");
});

test("markup stays text, typed or in the address", async ({ visitor }) => {
  const markup = '<i id="made">"k"</i>';
  await visitor.ask(markup);
  await expect(visitor.page.locator("#error")).toContainText('<i id="made">');
  for (const name of ["sum", "sum=k&mod", "sum=k&form", "sum=k&let.n"]) {
    await visitor.follow(`${name}=${encodeURIComponent(markup)}`);
    await expect(visitor.page.locator("#error .error")).toBeVisible();
    expect(await visitor.page.locator("#made").count()).toBe(0);
  }
});

test("an address may be written by hand", async ({ visitor }) => {
  await visitor.follow("sum=k+k % 2&stop=5+5");
  await visitor.sees("k + k % 2", "--to", "10");
});

test("the keyboard does it all", async ({ visitor }) => {
  const { page } = visitor;
  await visitor.ask("k");
  await page.fill("#sum", "k^2");
  await page.keyboard.press("Shift+Enter");
  await page.keyboard.type("+ 1");
  await page.keyboard.press("Enter");
  await visitor.settled();
  await visitor.sees("k^2\n+ 1");
  while (!(await page.locator("#offers :focus").count())) await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await visitor.settled();
  await visitor.sees("k^2 + 1", "--form", "expanded");
  await expect(page.locator(":focus")).toHaveText("Expanded");
});

test("nothing sticks out of a phone", async ({ visitor }) => {
  const { page } = visitor;
  await page.setViewportSize({ width: 320, height: 640 });
  for (const fragment of ["sum=k^30", "sum=k^7&explain=1", "sum=1/k^2&stop=inf&digits=200"]) {
    await visitor.follow(fragment);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
  }
  const digits = page.locator("#answer .lead");
  expect(await digits.evaluate((line) => line.scrollWidth - line.clientWidth)).toBe(0);
  await page.setViewportSize({ width: 1280, height: 720 });
});

test("the colours follow the system's", async ({ visitor: { page } }) => {
  for (const colorScheme of ["dark", "light"] as const) {
    await page.emulateMedia({ colorScheme });
    const paper = await page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    expect(Number(paper.match(/\d+/)) < 128).toBe(colorScheme === "dark");
  }
});
