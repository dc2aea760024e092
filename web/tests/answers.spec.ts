// The page gives what the command gives, although its words have 32 bits and it has no NumPy.

import { EXAMPLES } from "../src/examples.ts";
import { test } from "./visitor.ts";

const SUMS: Record<string, string[]> = {
  powers: ["k^9", "k^40", "(a + k*d)^2", "k^2*2^k", "1/k^2", "sum(1/k, k, 1, 2000)"],
  "infinite sums": ["sum(k^30/2^k, k, 1, inf)", "sum((-1)^k/sqrt(k), k, 1, inf)"],
  cases: [
    "for i in range(n):\n    for j in range(i, m):\n        s += 1",
    "abs(k - m)",
    "k*[k < m]",
  ],
  floors: ["floor(k/3)", "floor(sqrt(k))", "sum(k*floor(10^7/k), k, 1, 10^7)"],
  "large divisors": ["sum(floor((12345*k + 6)/1000003), k, 1, 10^18)"],
  "rational functions": ["1/(k*(k+2))", "sum(1/(k^3+2), k, 1, inf)"],
  polylogarithms: ["x^k/k^2", "sum(1/(k^3*3^k), k, 1, inf)"],
  logarithms: ["log(k)", "sum(k*log(k), k, 1, 10^9)"],
  "harmonic numbers": ["k*harmonic(k)", "harmonic(k, 2)"],
  "sines and Fibonacci numbers": ["k*cos(k*x)", "fibonacci(k)^2"],
  factorials: ["k*k!", "sum(k^2/k!, k, 0, inf)", "sum(k^2*binomial(n,k), k, 0, n)"],
  "term by term": ["sum(k^k, k, 1, 40)", "sum(sin(k^2), k, 1, 200)"],
  notations: [
    "Sum[k^2, {k, 1, n}]",
    "\\sum_{1 \\le i < j \\le n} ij",
    "\\lim_{n \\to \\infty} \\sum_{k=1}^n k/n^2",
  ],
  ...EXAMPLES,
};

for (const [family, sums] of Object.entries(SUMS)) {
  test(family, async ({ visitor }) => {
    for (const summand of sums) {
      await test.step(summand, async () => {
        await visitor.ask(summand);
        await visitor.sees(summand);
      });
    }
  });
}

// A summand, and the fields of the address that go with it.
const KINDS: Record<string, [string, Record<string, string>][]> = {
  forms: ["expanded", "faulhaber", "jacobi", "central", "stirling"].map((form) => [
    "k^11",
    { form },
  ]),
  ranges: [
    ["j^2", { start: "a", stop: "b", index: "j" }],
    ["k^2", { step: "2", repeat: "3" }],
  ],
  values: [
    ["k^1000", { stop: "10^18" }],
    ["k^3000", { stop: "3000" }],
  ],
  residues: [
    ...["998244353", "2^32+15", "2^61-1", "10^18", "2^89-1"].map(
      (mod): [string, Record<string, string>] => ["k^5000*3^k", { stop: "10^18", mod }],
    ),
    ["k^20000", { stop: "10^18", mod: "10^9+7" }],
    ["1/k", { stop: "10^7", mod: "2^61-1" }],
    ["k*fibonacci(k)", { stop: "10^18", mod: "10^9" }],
  ],
  digits: [
    ["k^(-1/3)", { stop: "10^12", digits: "300" }],
    ["k^(I-2)", { stop: "inf", digits: "40" }],
  ],
  series: [
    ["1/k", { terms: "4" }],
    ["sqrt(k)", { terms: "3", stop: "100" }],
  ],
  proofs: [
    ["k^5", { explain: "1" }],
    ["k*3^k", { explain: "1" }],
  ],
  checks: [
    ["k^7", { check: "1" }],
    ["k^70", { stop: "10^18", check: "1" }],
    ["k^70", { stop: "10^18", mod: "10^9+7", check: "1" }],
    ["k^(-1/3)", { stop: "10^12", check: "1" }],
  ],
};

function option([name, value]: [string, string]): string[] {
  if (name === "explain" || name === "check") return [`--${name}`];
  return [`--${{ start: "from", stop: "to" }[name] ?? name}`, value];
}

for (const [kind, questions] of Object.entries(KINDS)) {
  test(kind, async ({ visitor }) => {
    for (const [sum, fields] of questions) {
      const fragment = new URLSearchParams({ sum, ...fields }).toString();
      await test.step(fragment, async () => {
        await visitor.follow(fragment);
        await visitor.sees(sum, ...Object.entries(fields).flatMap(option));
      });
    }
  });
}
