// Step functions. None decreases, so the images of the ends are the tightest result.
import { isEmpty } from "./relations.js";
import { checked, empty, type Interval } from "./value.js";

function stepwise(x: Interval, step: (a: number) => number): Interval {
  return isEmpty(x) ? empty() : checked(step(x.lo), step(x.hi), x, x);
}

/** The hull of the signs −1, 0 and 1 of the members of x. */
export function sign(x: Interval): Interval {
  return stepwise(x, Math.sign);
}

/** x rounded to integers toward +∞. */
export function ceil(x: Interval): Interval {
  return stepwise(x, Math.ceil);
}

/** x rounded to integers toward −∞. */
export function floor(x: Interval): Interval {
  return stepwise(x, Math.floor);
}

/** x rounded to integers toward zero. */
export function trunc(x: Interval): Interval {
  return stepwise(x, Math.trunc);
}

/** x rounded to the nearest integers, with ties to the even one. */
export function roundTiesToEven(x: Interval): Interval {
  return stepwise(x, (a) => (Math.abs(a % 1) === 0.5 ? 2 * Math.round(a / 2) : Math.round(a)));
}

/** x rounded to the nearest integers, with ties away from zero. */
export function roundTiesToAway(x: Interval): Interval {
  return stepwise(x, (a) => (a < 0 ? -Math.round(-a) : Math.round(a)));
}
