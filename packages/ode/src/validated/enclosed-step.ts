import type { Bounds } from "@enclose/core";
import { refuseValue } from "@enclose/core/checks";
import { add, div, intersection, interval, isEmpty, mul, sub } from "@enclose/interval-nearest";
import {
  add as addTo,
  allFinite,
  boundsOf,
  clone,
  copy,
  intersect,
  type MidRad,
  part,
  setBounds,
  times,
  zeros,
} from "./midrad.js";
import { boxOf, named } from "./report.js";
import type { Stepper } from "./stepper.js";
import type { Box, EnclosedStep } from "./types.js";
import { scaledPower } from "./weights.js";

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

/** Polynomials in the scaled time, a row for each order, and the coefficients of their remainders. */
interface Expansion {
  readonly order: number;
  readonly coefficients: MidRad;
  readonly remainder: MidRad;
}

/**
 * Encloses an expansion over `offsets`, after a Taylor shift to their middle. Without it, the width of
 * a range of times would be multiplied by sums in which nothing cancels.
 */
function evaluate({ order, coefficients, remainder }: Expansion, offsets: Bounds): MidRad {
  const n = remainder.mid.length;
  const [range, middle, around, power] = [zeros(1), zeros(1), zeros(1), zeros(1)];
  const [value, change, shifted] = [zeros(n), zeros(n), clone(coefficients)];
  setBounds(range, 0, offsets.lo, offsets.hi);
  middle.mid[0] = range.mid[0];
  around.rad[0] = range.rad[0];
  const rows = Array.from({ length: order }, (_, k) => part(shifted, k * n, n));
  for (let done = 0; done < order; done++) {
    for (let k = order - 1; k >= done; k--) {
      times(change, shifted, (k + 1) * n, middle, 0);
      addTo(rows[k], rows[k], change);
    }
  }
  // Horner's rule, since the floor on the radius of a power would be magnified by binomials.
  copy(value, shifted, n, order * n);
  for (let k = order - 1; k >= 0; k--) {
    times(value, value, 0, around, 0);
    addTo(value, value, rows[k]);
  }
  scaledPower(power, range, order + 1, 0);
  times(change, remainder, 0, power, 0);
  addTo(value, value, change);
  return value;
}

/**
 * The step that was last taken. It keeps its own copies, so it stays valid.
 *
 * Its ends are seldom doubles, so `span` reaches a little past them, and the proof is extended that
 * far. That fails only for a step of a few thousand ulps of the time, or one that was barely proved.
 * Nothing is then known beyond its ends.
 */
export function lastStep(stepper: Stepper, states: readonly string[]): EnclosedStep {
  const { predictor, centre, inputs, set } = stepper;
  const { order, rough, start } = predictor;
  const { unit } = stepper.span;
  const span = timesOf(stepper);
  const began = boundsOf(inputs, inputs.mid.length - 1);
  const scaled = (x: Bounds): Bounds => div(sub(x, began), interval(unit));
  const stretched = { unit, length: scaled(span).hi, back: -scaled(span).lo };
  const proved = rough.extendsTo(start, stretched, span) ? stretched : { ...stepper.span };
  const tube = zeros(start.width);
  rough.tube(tube, start, proved);
  const remainder = clone(part(rough.jet, rough.top, start.width));
  const expansion = { order, coefficients: clone(start), remainder };
  const unknown = (): Box => named(states, () => ({ lo: -Infinity, hi: Infinity }));

  function at(time: number | Bounds): Box {
    const asked = typeof time === "number" ? { lo: time, hi: time } : time;
    const shared = intersection(interval(asked?.lo, asked?.hi), span);
    if (isEmpty(shared)) refuseValue("the time", "within the step", time);
    const offsets = scaled(shared);
    if (!(offsets.lo >= -proved.back && offsets.hi <= proved.length)) return unknown();
    const value = evaluate(expansion, offsets);
    if (!allFinite(value)) return boxOf(states, tube);
    intersect(value, tube);
    return boxOf(states, value);
  }

  const ended = zeros(1);
  centre.encloseTime(ended, centre.start);
  return {
    span,
    tube: proved === stretched ? boxOf(states, tube) : unknown(),
    t: boundsOf(ended, 0),
    state: boxOf(states, set.box),
    at,
  };
}
