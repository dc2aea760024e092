// The sums that the page suggests. The browser tests answer each of them.

export const EXAMPLES: Record<string, string[]> = {
  "For students": [
    "k^3",
    "1+3+5+...+(2n-1)",
    "1 - 1/2 + 1/3 - ...",
    "k*x^k",
    "\\sum_{k=1}^{n} \\frac{1}{k(k+1)}",
    "sum of k*binomial(n,k) from k = 0 to n",
  ],
  "For programmers": [
    "for (i = 0; i < n; i++)\n  for (j = i; j < n; j++)\n    count++;",
    "sum(i*j for i in range(n)\n        for j in range(i))",
    "sum(k^1000, k, 1, 10^18) mod 10^9+7",
    "floor(log2(k))",
  ],
  "For numerical work": [
    "sum(k^(-1/3), k, 1, 10^12)",
    "1/sqrt(k)",
    "sum(1/(k^2+1), k, 1, inf)",
    "sum(log(k)/k^2, k, 1, inf)",
    "sin(k*x)",
    "sum(k^100, k, 1, 10^18)",
  ],
};
