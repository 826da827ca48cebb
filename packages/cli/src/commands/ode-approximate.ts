import { basename } from "node:path";
import type { Approximation, Flow, MethodOptions, TrajectoryPoint } from "@enclose/ode";
import { alignedLines } from "../output/interval.js";
import { withProgress } from "../output/progress.js";
import { type Figure, type Mark, Thinned } from "../plot/figure.js";
import { csvFile, writePlot } from "../plot/files.js";
import type { Terminal } from "../terminal.js";
import { type OdeOptions, phasePlane, readSettings, solutionPanels } from "./ode-options.js";

type Value = number | string;

/** Samples in each step, enough for a smooth curve. */
const PER_STEP = 8;
/** About how many numbers a plot holds. */
const PLOTTED_NUMBERS = 200_000;
/** How many crossings a person is shown. JSON has them all. */
const SHOWN_EVENTS = 20;

/** The time, then the states. */
const rowOf = ({ t, state }: TrajectoryPoint<Value>): Value[] => [t, ...Object.values(state)];

/** A point with each value as decimal text, and its first partials as a matrix. */
function asText({ t, state, partials }: TrajectoryPoint<Value>): {
  t: string;
  state: Record<string, string>;
  jacobian?: string[][];
} {
  const names = Object.keys(state);
  return {
    t: String(t),
    state: Object.fromEntries(names.map((name) => [name, String(state[name])])),
    jacobian: partials && names.map((of) => names.map((by) => String(partials[by][of]))),
  };
}

function describe(result: Approximation<Value>, events: readonly string[]): string[] {
  const {
    t,
    state,
    jacobian = [],
  } = asText(result.status === "approximate" ? result : result.reached);
  const names = Object.keys(state);
  const crossings = result.events
    .slice(0, SHOWN_EVENTS)
    .map(({ event, direction, t }) => `Event ${events[event]}, ${direction}, at t = ${t}`);
  const more = result.events.length - SHOWN_EVENTS;
  const steps = `${result.steps} ${result.steps === 1 ? "step" : "steps"} of order ${result.order}`;
  return [
    ...crossings,
    ...(more > 0 ? [`… and ${more} more events; --json lists them all.`] : []),
    result.status === "approximate"
      ? `Approximate, with no error bound (${steps}):`
      : `The approximation stopped here, after ${steps}:`,
    ...alignedLines([["t", t], ...Object.entries(state)]),
    ...alignedLines(
      jacobian.flatMap((row, i) =>
        row.map((entry, j): [string, string] => [`∂${names[i]}/∂${names[j]}₀`, entry]),
      ),
    ),
  ];
}

function figureOf(
  file: string,
  names: readonly string[],
  plane: [number, number] | undefined,
  rows: readonly number[][],
  crossings: readonly number[][],
): Figure {
  const marks = (x: number, y: number): Mark[] => {
    const columns = (table: readonly number[][]): Record<"x" | "y", number[]> => ({
      x: table.map((row) => row[x]),
      y: table.map((row) => row[y]),
    });
    const dots: Mark[] =
      crossings.length > 0 ? [{ kind: "dots", label: "events", ...columns(crossings) }] : [];
    return [{ kind: "line", ...columns(rows) }, ...dots];
  };
  return {
    title: `${basename(file)}, approximate`,
    panels: solutionPanels(
      names,
      plane,
      (i) => marks(0, i + 1),
      (x, y) => marks(x + 1, y + 1),
    ),
  };
}

/** `enclose ode --approximate`. */
export async function approximateOde(
  flow: Flow,
  file: string,
  options: OdeOptions,
  terminal: Terminal,
): Promise<void> {
  const { to, from, digits, tolerance, order, step, maxSteps, timeLimit, every, until } = options;
  const names = flow.model.states.map(({ name }) => name);
  const plane = phasePlane(names, options.phase);
  const sampled = options.csv !== undefined || options.plot !== undefined;
  const events = [
    ...(options.event ?? []).map((when) => ({ when })),
    ...(until === undefined ? [] : [{ when: until, stopAfter: 1 }]),
  ];
  const csv = options.csv === undefined ? undefined : await csvFile(options.csv, ["t", ...names]);
  const plotted = new Thinned<number[]>(Math.max(1000, PLOTTED_NUMBERS / (names.length + 1)));
  const onSample = (sample: TrajectoryPoint<Value>): void => {
    csv?.write(rowOf(sample));
    if (options.plot !== undefined) plotted.add(rowOf(sample).map(Number));
  };

  const result: Approximation<Value> = await withProgress(terminal, (show) => {
    const request = {
      ...{ to, from, tolerance, order, step, maxSteps, timeLimit, events },
      ...readSettings(flow.model, options.set),
      ...(sampled && { onSample, ...(every === undefined ? { perStep: PER_STEP } : { every }) }),
      method: options.method as MethodOptions["method"],
      partials: options.jacobian ? { order: 1, by: names } : undefined,
      onProgress: ({ t, steps }: { t: number; steps: number }) =>
        show(`t = ${t.toPrecision(6)}, ${steps} steps`),
    };
    return digits === undefined
      ? flow.approximate(request)
      : flow.approximate({ ...request, digits });
  });

  csv?.close();
  if (options.plot !== undefined) {
    const crossings = result.events.slice(0, 5000).map((crossing) => rowOf(crossing).map(Number));
    await writePlot(options.plot, figureOf(file, names, plane, plotted.items(), crossings));
  }
  const where =
    result.status === "approximate"
      ? asText(result)
      : { advice: result.advice, reached: asText(result.reached) };
  const { status, reason, method, steps } = result;
  const found = result.events.map((crossing) => ({
    when: events[crossing.event].when,
    direction: crossing.direction,
    ...asText(crossing),
  }));
  terminal.finish(
    { status, reason, ...where, method, order: result.order, steps, events: found },
    options,
    () =>
      describe(
        result,
        events.map(({ when }) => when),
      ),
  );
}
