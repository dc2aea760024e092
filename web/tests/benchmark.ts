// npm run benchmark: the time to the first answer of a cold visit, and to later answers.

import { expect, type Page, test } from "@playwright/test";

const VISITS = 3;
const FIRST = 8000; // Milliseconds.
const LATER = 100;
// None is asked twice.
const SUMS = [
  "k^9",
  "1+3+5+...+(2n-1)",
  "sum(k^(-1/3), k, 1, 10^12)",
  "k*2^k",
  "k*harmonic(k)",
  "sum(k^100, k, 1, 10^18)",
  "for (i = 0; i < n; i++) for (j = i; j < n; j++) count++;",
];

const median = (times: number[]) => times.toSorted((a, b) => a - b)[times.length >> 1] ?? NaN;

/** Return the milliseconds until the answer is laid out: since Enter, or else since navigation. */
function timed(page: Page, summand?: string): Promise<number> {
  return page.evaluate(async (text) => {
    const [field, answer] = [document.querySelector("textarea"), document.getElementById("answer")];
    if (!field || !answer) throw new Error("This is not the page.");
    const since = text ? performance.now() : 0;
    if (text) {
      field.value = text;
      field.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter" }));
    }
    await new Promise((resolve) =>
      new MutationObserver(resolve).observe(answer, { childList: true }),
    );
    if (!answer.dataset.text || !answer.offsetHeight) throw new Error(`No answer to ${text}.`);
    return performance.now() - since;
  }, summand);
}

test("first and later answers", async ({ playwright, launchOptions, baseURL }) => {
  const visits: number[][] = [];
  while (visits.length < VISITS) {
    const browser = await playwright.chromium.launch(launchOptions);
    const page = await browser.newPage();
    await page.goto(`${baseURL}index.html#sum=k^3`);
    const times = [await timed(page)];
    await page.evaluate(() => navigator.serviceWorker.ready);
    for (const summand of SUMS) {
      await page.waitForSelector("[data-state=done]");
      await page.waitForTimeout(2000); // The time to type it.
      times.push(await timed(page, summand));
    }
    visits.push(times);
    await browser.close();
  }
  const rows = ["Cold visit, k^3", ...SUMS].map((name, i) => ({
    name,
    time: median(visits.map((times) => times[i] ?? NaN)),
    limit: i ? LATER : FIRST,
  }));
  console.log("| Question | Median, ms | Limit, ms |\n|---|---|---|");
  for (const { name, time, limit } of rows)
    console.log(`| ${name} | ${Math.round(time)} | ${limit} |`);
  expect(rows.filter(({ time, limit }) => !(time <= limit))).toEqual([]);
});
