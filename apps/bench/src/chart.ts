import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import type { Report } from "./harness.js";

const ROW_HEIGHT = 17;

/** An SVG with a bar for each row, from level with the peer to our ratio, on a log scale. */
export function chart(rows: Report["rows"]): string {
  const data = rows.map((row) => ({ ...row, label: `${row.name}: ${row.peer}` }));
  const met = (row: (typeof data)[number]): boolean => row.ratio <= (row.goal ?? Infinity);
  const svg = Plot.plot({
    document: parseHTML("<!doctype html><html></html>").document,
    width: 900,
    height: ROW_HEIGHT * data.length + 50,
    marginLeft: 500,
    marginTop: 10,
    marginBottom: 40,
    x: {
      type: "log",
      grid: true,
      inset: 10,
      label: "our time ÷ the peer's; the tick is the goal",
      labelAnchor: "center",
      labelArrow: false,
    },
    y: { domain: data.map(({ label }) => label), label: null, tickSize: 0 },
    marks: [
      Plot.frame({ fill: "white", inset: -1000 }),
      Plot.axisY(),
      Plot.axisX({
        ticks: 4,
        tickFormat: (x: number) => (/^[0.]*[13]0*$/.test(`${x}`) ? `${x}` : ""),
      }),
      Plot.barX(data, {
        x1: 1,
        x2: "ratio",
        y: "label",
        fill: (row) => (met(row) ? "#4269d0" : "#c7303f"),
      }),
      Plot.tickX(data, { x: "goal", y: "label", strokeWidth: 2 }),
      Plot.ruleX([1]),
    ],
  });
  svg.setAttribute("xmlns", "http://www.w3.org/2000/svg");
  return `${svg.outerHTML}\n`;
}
