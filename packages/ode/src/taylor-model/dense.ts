// The solutions at any time within a step.

import type { Bounds } from "@enclose/core";
import { refuseValue } from "@enclose/core/checks";
import { addUp, mulUp, subDown, subUp } from "@enclose/eft";
import {
  add,
  convexHull,
  div,
  intersection,
  interval,
  isEmpty,
  sub,
} from "@enclose/interval-nearest";
import type { TaylorModelArithmetic } from "@enclose/taylor-models";
import { boundsOf, magnitude, zeros } from "../validated/midrad.js";
import { named } from "../validated/report.js";
import { polynomialRange } from "../validated/rough-enclosure.js";
import type { Box, EnclosedStep } from "../validated/types.js";
import { scaledPower } from "../validated/weights.js";
import type { ModelStepper } from "./stepper.js";

export const pairAt = (ends: Float64Array, i = 0): Bounds => ({
  lo: ends[2 * i],
  hi: ends[2 * i + 1],
});

/** A box around those of several pieces. */
export function hullOf(names: readonly string[], boxes: readonly (readonly Bounds[])[]): Box {
  return named(names, (i) => boxes.map((box) => box[i]).reduce((x, y) => convexHull(x, y)));
}

/**
 * Copies a step that is prepared but not yet taken, and returns what encloses its solutions at given
 * times. Of the three terms in the mean-value step, the series is evaluated there, and the other two
 * are bounded over the whole step.
 */
export function denseStep(
  stepper: ModelStepper,
  tm: TaylorModelArithmetic,
  end: Float64Array,
): (times: Bounds) => Bounds[] {
  const { series, remainder, time, stateCount: n } = stepper;
  const { start, rough, span } = stepper.planner;
  const began = pairAt(time);
  // The series hold the powers of every step between its two ends, and so those of this one.
  const step = span.unit > 0 ? subUp(end[1], time[0]) : subDown(end[0], time[1]);
  const [tube, slopes, length, power] = [zeros(n), zeros(n * n), zeros(1), zeros(1)];
  rough.tube(tube, start, span);
  if (remainder) polynomialRange(slopes, start, n, span);
  length.mid[0] = Math.max(span.length, span.back);
  scaledPower(power, length, start.order + 1, 0);
  const states = Array.from({ length: n }, (_, i) => {
    let error = mulUp(magnitude(rough.jet, rough.top + i), magnitude(power, 0));
    for (let j = 0; remainder && j < n; j++) {
      error = addUp(error, mulUp(magnitude(slopes, i * n + j), remainder.radius(j)));
    }
    const read = (_: unknown, k: number) => series.registers.read(series.cell(i, k));
    return { error, coefficients: Array.from({ length: start.order + 1 }, read) };
  });
  return (times) => {
    const share = tm.fromBounds(div(sub(times, began), interval(step)));
    return states.map(({ error, coefficients }, i) => {
      const model = coefficients.reduceRight((sum, next) => tm.add(tm.mul(sum, share), next));
      return intersection(add(tm.bounds(model), { lo: -error, hi: error }), boundsOf(tube, i));
    });
  };
}

/** The step that all `steppers` have just taken from `began`, with the result of {@link denseStep} for each. */
export function enclosedStep(
  states: readonly string[],
  steppers: readonly ModelStepper[],
  began: Bounds,
  dense: readonly ((times: Bounds) => Bounds[])[],
): EnclosedStep {
  const t = pairAt(steppers[0].time);
  const span = convexHull(began, t);
  const hull = (field: "box" | "tube"): Box =>
    hullOf(
      states,
      steppers.map((stepper) => states.map((_, i) => pairAt(stepper[field], i))),
    );
  function at(time: number | Bounds): Box {
    const asked = typeof time === "number" ? interval(time) : interval(time?.lo, time?.hi);
    const shared = intersection(asked, span);
    if (isEmpty(shared)) refuseValue("the time", "within the step", time);
    return hullOf(
      states,
      dense.map((enclose) => enclose(shared)),
    );
  }
  return { span, t, tube: hull("tube"), state: hull("box"), at };
}
