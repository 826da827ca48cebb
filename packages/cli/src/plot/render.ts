// Import this module lazily: the plotting library takes a while to load.
import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import type { Figure, Mark, Panel } from "./figure.js";

const WIDTH = 800;
const TITLE_HEIGHT = 36;
const LEGEND_WIDTH = 110;
const LEGEND_LINE = 16;
const COLOURS =
  "#4269d0 #e1630f #2a9d5c #c7303f #8e55d9 #97591c #d153a4 #1f9bb0 #8a8a1a #666666".split(" ");

const finite = (x: number): number => (Number.isFinite(x) ? x : Number.NaN);

/** XML cannot hold control characters, even escaped. */
const printable = (text: string): string => text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, "\ufffd");

function tick(x: number): string {
  const rounded = Number(x.toPrecision(15));
  const size = Math.abs(rounded);
  return size >= 1e6 || (size > 0 && size < 1e-4) ? rounded.toExponential() : String(rounded);
}

function draw(mark: Mark, colour: string): Plot.Markish {
  const ends = (bounds: readonly { lo: number; hi: number }[], end: "lo" | "hi"): number[] =>
    bounds.map((each) => finite(each[end]));
  const filled = { fill: colour, fillOpacity: 0.3, stroke: colour, strokeWidth: 0.8 };
  if (mark.kind === "boxes") {
    const [x1, x2] = [ends(mark.x, "lo"), ends(mark.x, "hi")];
    const [y1, y2] = [ends(mark.y, "lo"), ends(mark.y, "hi")];
    return Plot.rect(mark.x, { x1, x2, y1, y2, ...filled, inset: -1 });
  }
  const x = mark.x.map(finite);
  if (mark.kind === "band") {
    return Plot.areaY(x, { x, y1: ends(mark.y, "lo"), y2: ends(mark.y, "hi"), ...filled });
  }
  const y = mark.y.map(finite);
  if (mark.kind === "dots") return Plot.dot(x, { x, y, r: 2.5, fill: colour });
  return Plot.line(x, { x, y, stroke: colour, strokeWidth: x.length > 4000 ? 0.8 : 1.3 });
}

function drawPanel(panel: Panel, height: number, document: Document): Element {
  const labels = [...new Set(panel.marks.map(({ label }) => label))];
  const colour = (label: string | undefined): string =>
    COLOURS[labels.indexOf(label) % COLOURS.length];
  const named = labels.length > COLOURS.length ? [] : labels.filter((label) => label !== undefined);
  const legend = named.map((label, i) =>
    Plot.text([`■ ${printable(label)}`], {
      ...{ frameAnchor: "top-right", textAnchor: "start", dx: 10, dy: LEGEND_LINE * i },
      fill: colour(label),
    }),
  );
  const axis = {
    grid: true,
    tickFormat: tick,
    labelArrow: false,
    labelAnchor: "center",
    inset: 8,
  } as const;
  return Plot.plot({
    document,
    width: WIDTH,
    height,
    marginLeft: 80,
    marginRight: named.length > 0 ? LEGEND_WIDTH : 30,
    marginTop: 12,
    marginBottom: 42,
    x: { ...axis, label: printable(panel.xLabel) },
    y: { ...axis, label: printable(panel.yLabel) },
    marks: [
      Plot.frame({ stroke: "#999" }),
      ...panel.marks.map((mark) => draw(mark, colour(mark.label))),
      ...legend,
    ],
  });
}

/** The figure as a standalone SVG document. */
export function renderFigure({ title, panels }: Figure): string {
  const { document } = parseHTML("<!doctype html><html></html>");
  const namespace = "http://www.w3.org/2000/svg";
  const element = (name: string, attributes: Record<string, string | number>): Element => {
    const made = document.createElementNS(namespace, name);
    for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, String(value));
    return made;
  };
  const heading = element("text", {
    x: WIDTH / 2,
    y: 24,
    "text-anchor": "middle",
    "font-size": 15,
  });
  heading.textContent = printable(title);
  let top = TITLE_HEIGHT;
  const drawn = panels.map((panel) => {
    const { height = 240 } = panel;
    const group = element("g", { transform: `translate(0 ${top})` });
    const plot = drawPanel(panel, height, document);
    plot.setAttribute("font-size", "12");
    group.append(plot);
    top += height;
    return group;
  });
  const root = element("svg", {
    xmlns: namespace,
    width: WIDTH,
    height: top,
    viewBox: `0 0 ${WIDTH} ${top}`,
    "font-family": "system-ui, sans-serif",
    color: "black",
  });
  root.append(element("rect", { width: WIDTH, height: top, fill: "white" }), heading, ...drawn);
  return `${root.outerHTML}\n`;
}
