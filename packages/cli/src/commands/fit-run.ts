import { resolve } from "node:path";
import { EncloseError, isEncloseError } from "@enclose/core";
import { type Model, parseModel } from "@enclose/expression";
import { dependsOn } from "@enclose/expression/compiler";
import { type FitResult, fitSearch, fittedTube, type Measurements } from "@enclose/optimize-ode";
import { type MeasurementOptions, readMeasurements } from "../input/measurements.js";
import { inFile, readText } from "../input/text.js";
import { showInterval } from "../output/interval.js";
import type { Mark, Panel } from "../plot/figure.js";
import { writePlot } from "../plot/files.js";
import type { Terminal } from "../terminal.js";
import { minimumLines, minimumOutcome } from "./minimize-run.js";
import type { SearchFlags } from "./search-options.js";
import { boxLines, counted } from "./search-output.js";
import { runInSlices } from "./search-run.js";

export interface FitOptions extends SearchFlags, MeasurementOptions {
  readonly tolerance?: number;
  readonly mode: "exact" | "epsilon";
  readonly plot?: string;
}

/** The most minimisers whose solutions are drawn. */
const MAX_TUBES = 8;

/** The states, and the definitions that are not constants. */
function observables({ graph, states, definitions }: Model): string[] {
  const varies = dependsOn(graph);
  return [...states, ...definitions.filter(({ node }) => varies[node])].map(({ name }) => name);
}

function fitLines(result: FitResult, { values }: Measurements): string[] {
  if (result.status === "unverified") return minimumLines(result);
  if (!result.feasible) return ["Verified: no values within the ranges give a solution."];
  const { minimum, minimizers, unique } = result;
  const count = Object.values(values).flatMap((column) =>
    Array.from(column).filter(Boolean),
  ).length;
  return [
    `Verified: the least sum of squares over ${counted(count, "measurement")} is ${showInterval(minimum)}.`,
    unique
      ? "Exactly one choice of the unknowns attains it."
      : `Every choice of the unknowns that attains it lies in ${counted(minimizers.length, "box", "boxes")}.`,
    ...boxLines("Best fit", minimizers),
  ];
}

/** For each observed quantity, its measurements and the solutions of the best fit. */
function fitPanels(model: string, data: Measurements, result: FitResult): Panel[] {
  const isVerified = result.status === "verified";
  const boxes = isVerified ? result.minimizers.slice(0, MAX_TUBES) : [];
  const tubes = boxes.map((box) => fittedTube(model, data, box));
  const best = result.point && fittedTube(model, data, result.point);
  const label = isVerified ? "best fit" : "best fit so far";
  return Object.entries(data.values).map(([name, column]) => {
    const marks = tubes.map(
      ({ times, values }): Mark => ({ kind: "band", label, x: times, y: values[name] }),
    );
    if (best) {
      const y = best.values[name].map(({ lo, hi }) => lo / 2 + hi / 2);
      marks.push({ kind: "line", label, x: best.times, y });
    }
    const y = Array.from(column, (value) => Number(value ?? Number.NaN));
    marks.push({ kind: "dots", label: "measured", x: Array.from(data.times, Number), y });
    return { xLabel: "t", yLabel: name, marks };
  });
}

/** Runs `enclose fit`. */
export async function runFit(
  modelFile: string,
  dataFile: string,
  options: FitOptions,
  terminal: Terminal,
): Promise<void> {
  const { tolerance, mode, plot } = options;
  const files = [modelFile, dataFile, ...(plot ? [plot] : [])];
  if (new Set(files.map((file) => resolve(file))).size < files.length) {
    throw new EncloseError(
      "invalid-argument",
      "the model, the data and --plot must be different files",
    );
  }
  const model = readText(modelFile);
  const names = inFile(modelFile, () => {
    const parsed = parseModel(model);
    if (parsed.states.length > 0) return observables(parsed);
    throw new EncloseError("invalid-model", "there is no differential equation, such as x' = -k*x");
  });
  const data = inFile(dataFile, () => readMeasurements(readText(dataFile), names, options));
  const task = { kind: "fit", model, options: { data, tolerance, mode } };
  const search = inFile(modelFile, () => {
    try {
      return fitSearch(model, task.options);
    } catch (error) {
      if (!(isEncloseError(error) && error.code === "invalid-argument")) throw error;
      throw new EncloseError(error.code, error.detail, { file: dataFile });
    }
  });
  const result = await runInSlices(task, search, options, terminal);
  const outcome = { ...minimumOutcome(result), unique: result.unique };
  terminal.finish(outcome, options, () => fitLines(result, data));
  if (plot) await writePlot(plot, { title: modelFile, panels: fitPanels(model, data, result) });
}
