// The table and the plot of a validated flow, from its steps.
import { basename } from "node:path";
import { type Bounds, EncloseError } from "@enclose/core";
import type { Enclosed, EnclosedStep, EncloseOptions, Flow } from "@enclose/ode";
import { jsonInterval } from "../output/interval.js";
import { type Figure, type Mark, Thinned } from "../plot/figure.js";
import { csvFile, writePlot } from "../plot/files.js";
import { type OdeOptions, phasePlane, solutionPanels } from "./ode-options.js";
import { Tube } from "./ode-tube.js";

/** The time, then the states. */
type Row = Bounds[];

/** Samples in each step of a plot, enough for a smooth phase portrait. */
const PER_STEP = 8;
const PLOTTED_INTERVALS = 24_000;
const PLOTTED_BOXES = 300;
/** Slices of a tube: about two to a pixel. */
const PLOTTED_SLICES = 1500;
const MAX_SAMPLES_PER_STEP = 1e8;

const rowOf = ({ t, state }: Pick<Enclosed, "t" | "state">): Row => [t, ...Object.values(state)];
const middle = ({ lo, hi }: Bounds): number => lo / 2 + hi / 2;

/** For each row, how far the middles of the states have ranged up to there. */
function extents(rows: readonly Row[]): number[] {
  const lows = rows[0].map(middle);
  const highs = [...lows];
  return rows.map((row) => {
    row.forEach((x, i) => {
      lows[i] = Math.min(lows[i], middle(x));
      highs[i] = Math.max(highs[i], middle(x));
    });
    return Math.max(...highs.slice(1).map((high, i) => high - lows[i + 1]));
  });
}

const widthOf = (row: Row): number => Math.max(...row.slice(1).map(({ lo, hi }) => hi - lo));

/** The rows before the enclosure exploded, which would squeeze the rest of a picture into a line. */
function beforeExplosion(rows: Row[]): Row[] {
  const first = widthOf(rows[0]);
  const ranges = extents(rows);
  // The middles of exploded enclosures mean nothing, so the scale is taken well before the end.
  const late = middle(rows[0][0]) * 0.1 + middle(rows[rows.length - 1][0]) * 0.9;
  const forward = late > middle(rows[0][0]);
  const extent = ranges[rows.findIndex(([t]) => middle(t) >= late === forward)] ?? 0;
  return rows.slice(0, 1 + rows.findLastIndex((row) => widthOf(row) <= 4 * first + 0.4 * extent));
}

function figureOf(
  title: string,
  names: string[],
  plane: [number, number] | undefined,
  rows: Row[],
  overTime: (state: number) => Mark[],
): Figure {
  const column = (i: number, from: Row[]): Bounds[] => from.map((row) => row[i]);
  const inPlane = (x: number, y: number): Mark[] => {
    const pairs = rows.map((row) => [row[0], row[x + 1], row[y + 1]]);
    const visible = (extents(pairs).at(-1) as number) / 400;
    const boxes = new Thinned<Row>(PLOTTED_BOXES);
    for (const pair of pairs) if (widthOf(pair) >= visible) boxes.add(pair);
    const shown = boxes.items();
    return [
      { kind: "boxes", label: "enclosures", x: column(1, shown), y: column(2, shown) },
      {
        kind: "line",
        label: "their middles",
        x: column(1, pairs).map(middle),
        y: column(2, pairs).map(middle),
      },
    ];
  };
  return { title, panels: solutionPanels(names, plane, overTime, inPlane) };
}

/** Takes steps, and calls `emit` for the times `start + k·spacing` that they have passed. */
async function evenSamples(
  spacing: string,
  start: Bounds,
  emit: (row: Row) => void,
): Promise<(step: EnclosedStep) => void> {
  const { evaluate, parseFormula } = await import("@enclose/expression");
  const { add, convexHull, disjoint, interval, mul } = await import("@enclose/interval-nearest");
  const [gap] = evaluate(parseFormula(spacing, { inputs: [] }), {}).values;
  if (!(gap.lo > 0 && gap.hi < Infinity)) {
    throw new EncloseError("invalid-argument", `--every must be above 0, not ${spacing}`);
  }
  let count = 1;
  // A time is known only by an enclosure, which may lie in two steps.
  let recent: EnclosedStep[] = [];
  return (step) => {
    if (step.span.hi - step.span.lo > MAX_SAMPLES_PER_STEP * gap.hi) {
      const detail = `--every ${spacing} gives over ${MAX_SAMPLES_PER_STEP} samples in one step`;
      throw new EncloseError("limit-exceeded", detail);
    }
    recent.push(step);
    const forward = middle(step.t) > middle(start);
    for (; ; count++) {
      const t = add(start, mul(gap, interval(forward ? count : -count)));
      recent = recent.filter(({ span }) => (forward ? span.hi >= t.lo : span.lo <= t.hi));
      if (!(forward ? t.hi < step.t.lo : t.lo > step.t.hi)) return;
      const parts = recent.filter(({ span }) => !disjoint(span, t));
      const rows = parts.map(({ at }) => rowOf({ t, state: at(t) }));
      emit(rows.reduce((row, other) => row.map((x, i) => convexHull(x, other[i]))));
    }
  };
}

export interface Samples {
  add(step: EnclosedStep): void;
  /** `exploded` says that the run ended because its enclosure grew too wide. */
  finish(last: Enclosed, exploded: boolean): Promise<void>;
}

/** What gathers the samples for `--csv` and `--plot`, if either is asked for. */
export async function recordSamples(
  flow: Flow,
  file: string,
  options: OdeOptions,
  request: EncloseOptions,
): Promise<Samples | undefined> {
  const names = flow.model.states.map(({ name }) => name);
  const plane = phasePlane(names, options.phase);
  const { plot, every } = options;
  if (options.csv === undefined && plot === undefined) return undefined;
  const header = ["t", ...names].flatMap((name) => [`${name}_lo`, `${name}_hi`]);
  const csv = options.csv === undefined ? undefined : await csvFile(options.csv, header);
  const room = Math.max(500, PLOTTED_INTERVALS / (names.length + 1));
  const plotted = new Thinned<Row>(room);
  const tube = new Tube(Math.min(room, PLOTTED_SLICES));
  const tabulate = (row: Row): void => csv?.write(row.flatMap((x) => jsonInterval(x) ?? []));
  const emit = (row: Row): void => {
    tabulate(row);
    plotted.add(row);
  };

  const before = flow.enclose({ ...request, maxSteps: 0 });
  const start = before.status === "verified" ? before : before.reached;
  const sample = every === undefined ? undefined : await evenSamples(every, start.t, emit);
  emit(rowOf(start));
  let previous = middle(start.t);
  return {
    add(step) {
      if (plot !== undefined) tube.add(step);
      if (sample) return sample(step);
      const end = middle(step.t);
      for (let i = 1; i < PER_STEP && plot !== undefined; i++) {
        const time = previous + ((end - previous) * i) / PER_STEP;
        const inside = step.span.lo <= time && time <= step.span.hi;
        const row = inside && rowOf({ t: { lo: time, hi: time }, state: step.at(time) });
        if (row && widthOf(row) < Infinity) plotted.add(row);
      }
      previous = end;
      emit(rowOf(step));
    },
    async finish(last, exploded) {
      if (sample) emit(rowOf(last));
      csv?.close();
      if (plot === undefined) return;
      const title = `${basename(file)}, enclosed${exploded ? " until too wide" : ""}`;
      const rows = exploded ? beforeExplosion(plotted.items()) : plotted.items();
      const shown = { lo: -Infinity, hi: Infinity };
      const side = middle(last.t) > middle(start.t) ? "hi" : "lo";
      if (exploded) shown[side] = rows[rows.length - 1][0][side];
      const bands = (state: number): Mark[] => [tube.band(state, shown)];
      await writePlot(plot, figureOf(title, names, plane, rows, bands));
    },
  };
}
