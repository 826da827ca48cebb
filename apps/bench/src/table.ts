import type { Row } from "./harness.js";

const SCALES: Record<string, [number, string][]> = {
  ns: [
    [1e9, "s"],
    [1e6, "ms"],
    [1e3, "µs"],
    [1, "ns"],
  ],
  bytes: [
    [1e6, "MB"],
    [1e3, "KB"],
    [1, "B"],
  ],
};

function short(value: number): string {
  const rounded = Number(value.toPrecision(3));
  return rounded !== 0 && Math.abs(rounded) < 1e-3 ? rounded.toExponential() : String(rounded);
}

function figure(value: number, unit: Row["unit"]): string {
  const scales = SCALES[unit];
  if (!scales) return unit === "count" && Number.isInteger(value) ? String(value) : short(value);
  const [size, name] = scales.find(([size]) => value >= size) ?? scales[scales.length - 1];
  return `${short(value / size)} ${name}`;
}

/** The rows as a Markdown table that also reads well in a terminal. */
export function table(rows: readonly Row[]): string {
  const lines = [
    ["Case", "Enclose", "Peer", "Peer's figure", "Ratio", "Goal"],
    ...rows.map(({ name, unit, ours, peer, theirs, goal }) => [
      name,
      figure(ours, unit),
      peer,
      figure(theirs, unit),
      short(ours / theirs),
      goal === undefined ? "" : `≤ ${short(goal)}, ${ours / theirs <= goal ? "met" : "missed"}`,
    ]),
  ];
  const widths = lines[0].map((_, column) => Math.max(...lines.map((line) => line[column].length)));
  lines.splice(
    1,
    0,
    widths.map((width) => "-".repeat(width)),
  );
  return lines
    .map((line) => `| ${line.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`)
    .join("\n");
}
