import type { Bounds } from "@enclose/core";
import { add, div, intersection, interval, isEmpty, mul, sub } from "@enclose/interval-nearest";
import {
  add as addTo,
  boundsOf,
  clone,
  intersect,
  type MidRad,
  multiply,
  setBounds,
  times,
  zeros,
} from "./midrad.js";
import { boxOf } from "./report.js";
import { refuse } from "./settings.js";
import type { Stepper } from "./stepper.js";
import type { Box, EnclosedStep } from "./types.js";
import { scaledPower, Weights } from "./weights.js";

/** The times of the step that is prepared, or was last taken. */
export function timesOf({ inputs, span }: Stepper): Bounds {
  const start = boundsOf(inputs, inputs.mid.length - 1);
  return add(start, mul(interval(span.unit), interval(-span.back, span.length)));
}

/** Encloses all solutions throughout that step. */
export function tubeOf({ predictor, span, jets }: Stepper): MidRad {
  const tube = zeros(jets.dimension);
  predictor.rough.tube(tube, predictor.start, span);
  return tube;
}

/** The step that was last taken. It keeps its own copies, so it stays valid. */
export function lastStep(stepper: Stepper, states: readonly string[]): EnclosedStep {
  const { predictor, centre, inputs, set } = stepper;
  const { order, rough } = predictor;
  const { width } = predictor.start;
  const { unit, length, back } = stepper.span;
  const n = states.length;
  const tube = tubeOf(stepper);
  const began = boundsOf(inputs, inputs.mid.length - 1);
  const coefficients = clone(predictor.start);
  const remainder = zeros(n);
  remainder.mid.set(rough.jet.mid.subarray(rough.top, rough.top + n));
  remainder.rad.set(rough.jet.rad.subarray(rough.top, rough.top + n));
  const ended = zeros(1);
  centre.encloseTime(ended, centre.start);

  function at(time: number | Bounds): Box {
    const asked = typeof time === "number" ? { lo: time, hi: time } : time;
    const shared = intersection(interval(asked?.lo, asked?.hi), span);
    if (isEmpty(shared)) refuse("the time", "within the step", time);
    const scaled = div(sub(shared, began), interval(unit));
    const clamp = (x: number): number => Math.max(-back, Math.min(x, length));
    const [offset, power, sums, rest] = [zeros(1), zeros(1), zeros(width), zeros(n)];
    setBounds(offset, 0, clamp(scaled.lo), clamp(scaled.hi));
    const weights = new Weights(order, order, 1);
    weights.set(offset);
    multiply(sums, weights, coefficients, 1, order + 1, width);
    scaledPower(power, offset, order + 1, 0);
    times(rest, remainder, 0, power, 0);
    addTo(rest, rest, sums);
    intersect(rest, tube);
    return boxOf(states, rest);
  }

  const [span, t] = [timesOf(stepper), boundsOf(ended, 0)];
  return { span, tube: boxOf(states, tube), t, state: boxOf(states, set.box), at };
}
