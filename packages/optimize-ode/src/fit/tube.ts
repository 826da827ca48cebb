import type { Bounds } from "@enclose/core";
import { checkOptions } from "@enclose/core/checks";
import type { Model } from "@enclose/expression";
import type { Box } from "@enclose/optimize/search";
import { checkOption, modelOrderOf } from "../cells.js";
import { BoxFlow } from "../flow.js";
import { flatBox, modelOf } from "../system.js";
import type { Measurements } from "./data.js";
import { readFitProblem } from "./problem.js";

/** Enclosures of the observed quantities at a list of times. */
export interface Tube {
  readonly times: number[];
  readonly values: Record<string, Bounds[]>;
}

/**
 * Encloses what was observed, for all values of the unknowns in `box`, at `points` evenly spaced times
 * from the start to the last measurement: 200 by default. It ends early where no enclosure is found.
 */
export function fittedTube(
  model: string | Model,
  data: Measurements,
  box: Box,
  options: { readonly points?: number } = {},
): Tube {
  checkOptions(options, ["points"]);
  const points = checkOption("points", options.points ?? 200, 2, 1e6);
  const { system, observed, outputs, samples } = readFitProblem(modelOf(model), data);
  const flow = new BoxFlow(system, modelOrderOf(system));
  const readout = flow.readout(outputs);
  const [from, to] = [system.start.hi, samples[samples.length - 1].time.hi];
  const tube: Tube = { times: [], values: Object.fromEntries(observed.map((name) => [name, []])) };
  if (!flow.start(flatBox(system, box), 1)) return tube;
  for (let i = 0; i < points; i++) {
    const t = i === points - 1 ? to : from + ((to - from) * i) / (points - 1);
    if (!flow.advance({ lo: t, hi: t })) break;
    flow.read(readout);
    if (!observed.every((_, k) => readout.isDefined(k))) break;
    tube.times.push(t);
    for (const [k, name] of observed.entries()) {
      tube.values[name].push({ lo: readout.ranges[2 * k], hi: readout.ranges[2 * k + 1] });
    }
  }
  return tube;
}
