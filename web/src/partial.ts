// The table and the plot of the first partial sums.

import { type Child, element } from "./dom.ts";
import type { PartialSums } from "./protocol.ts";

const [WIDTH, HEIGHT] = [420, 280];
const [LEFT, RIGHT, TOP, BOTTOM] = [62, WIDTH - 12, 14, HEIGHT - 30];

function shape(tag: string, attributes: Record<string, string | number>, ...children: Child[]) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** Return round numbers, evenly spaced, from `low` or below to `high` or above. */
function ticks(low: number, high: number): number[] {
  const rough = Math.max(high - low, Math.abs(high) / 1000) / 5 || 1;
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * ([1, 2, 5].find((factor) => factor * unit >= rough) ?? 10);
  const first = Math.floor(low / step);
  const length = Math.max(Math.ceil(high / step) - first, 1) + 1;
  return Array.from({ length }, (_, i) => (first + i) * step);
}

function brief(value: number): string {
  const plain = !value || (Math.abs(value) < 1e6 && Math.abs(value) >= 1e-3);
  const notation = plain ? "standard" : "scientific";
  return value.toLocaleString("en", { notation, maximumSignificantDigits: 5 }).toLowerCase();
}

function plot({ rows }: PartialSums): Element[] {
  const points = rows.flatMap(({ label, height }) => (height === null ? [] : [{ label, height }]));
  if (points.length < 2) return [];
  const heights = points.map(({ height }) => height);
  const levels = ticks(Math.min(...heights), Math.max(...heights));
  const [low, high] = [Math.min(...levels), Math.max(...levels)];
  if (!Number.isFinite(high - low)) return [];
  const last = Number(points.at(-1)?.label);
  const x = (label: string) => LEFT + ((RIGHT - LEFT) * (Number(label) - 0.5)) / last;
  const y = (height: number) => BOTTOM - (BOTTOM - TOP) * ((height - low) / (high - low));
  const grid = levels.flatMap((level) => [
    shape("line", { x1: LEFT, x2: RIGHT, y1: y(level), y2: y(level) }),
    shape("text", { x: LEFT - 8, y: y(level) + 4, "text-anchor": "end" }, brief(level)),
  ]);
  const path = points.map(({ label, height }) => `${x(label)},${y(height)}`).join(" ");
  const marks = points.flatMap(({ label, height }) => [
    shape("circle", { cx: x(label), cy: y(height), r: 4 }),
    shape("text", { x: x(label), y: HEIGHT - 8, "text-anchor": "middle" }, label),
  ]);
  const label = "A plot of the partial sums in the table";
  const frame = { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": label };
  return [shape("svg", frame, ...grid, shape("polyline", { points: path }), ...marks)];
}

export function partialSums(partial: PartialSums): HTMLElement[] {
  const fixed = Object.entries(partial.fixed).map((pair) => pair.join(" = "));
  const title = `Partial sums${fixed.length ? ` at ${fixed.join(", ")}` : ""}`;
  const head = [partial.heading, "sum"].map((name) => element("th", { scope: "col" }, name));
  const rows = partial.rows.map(({ label, text }) =>
    element("tr", {}, element("th", { scope: "row" }, label), element("td", {}, text)),
  );
  const table = element(
    "table",
    {},
    element("thead", {}, element("tr", {}, ...head)),
    element("tbody", {}, ...rows),
  );
  const both = element("div", { className: "beside" }, table, ...plot(partial));
  return [element("h2", {}, title), both];
}
