// The solutions of sin, cos or tan in c form one piece in each half turn: a multiple of π, plus or
// minus the inverse function of c. The least solution in x is found by walking up the pieces; the
// greatest is the least of the mirrored problem.
import { pos } from "../arithmetic.js";
import { cos, sin, tan } from "../elementary.js";
import { acosPoint, asinPoint, atanPoint } from "../points/arc.js";
import { applySign, bound, type PointFunction, setBound, settle } from "../points/bound.js";
import { PI, PI_TAIL, TWO_54, TWO_MINUS_66 } from "../points/constants.js";
import { addToPair, multiplyPair, pair, setPair } from "../points/pair.js";
import { disjoint, isEmpty } from "../relations.js";
import { intersection } from "../sets.js";
import { between, empty, entire, type Interval } from "../value.js";

/** An angle, as an enclosure and as a pair. */
interface Angle extends Interval {
  readonly head: number;
  readonly tail: number;
}

function angleOf(inverse: PointFunction, value: number): Angle {
  inverse(value);
  return { lo: bound[0], hi: bound[1], head: pair[0], tail: pair[1] };
}

/**
 * Encloses turns·π + sign·angle. For turns ≠ 0 the sum is at least as large as the angle and π/2, so
 * it keeps the angle's relative error, and the room in that bound covers the rest.
 */
function settleShifted(turns: number, sign: number, angle: Angle): void {
  if (turns === 0) {
    setBound(angle.lo, angle.hi);
    applySign(sign);
    return;
  }
  setPair(PI, PI_TAIL);
  multiplyPair(turns, 0);
  addToPair(sign * angle.head, sign * angle.tail);
  settle(TWO_MINUS_66);
}

type Wave = "sin" | "cos" | "tan";

/**
 * The least solution from `start` on, rounded down, where the angles from `low` to `high` solve. An
 * enclosure that is not a point holds an irrational end, so that end is strictly inside it.
 */
function leastSolution(wave: Wave, low: Angle, high: Angle, start: number): [number, boolean] {
  // Doubles there are 4 apart, and the next solution is less than 2π away.
  if (!(Math.abs(start) <= TWO_54 + 4)) return [start, false];
  // Piece k ends by (k + 1)π. The quotient errs by under 1/4 below 1e15, and under 2 above.
  for (let k = Math.floor(start / PI) - (Math.abs(start) < 1e15 ? 1 : 3); ; k++) {
    const falling = wave !== "tan" && k % 2 !== 0;
    const turns = falling && wave === "cos" ? k + 1 : k;
    settleShifted(turns, falling ? -1 : 1, falling ? low : high);
    if (bound[1] <= start && bound[0] < start) continue;
    settleShifted(turns, falling ? -1 : 1, falling ? high : low);
    return bound[0] < start ? [start, false] : [bound[0], bound[0] < bound[1]];
  }
}

function mirrored({ lo, hi, head, tail }: Angle): Angle {
  return { lo: -hi, hi: -lo, head: -head, tail: -tail };
}

function solutions(wave: Wave, low: Angle, high: Angle, x: Interval): Interval {
  const [lo, strictlyAbove] = leastSolution(wave, low, high, x.lo);
  if (lo > x.hi || (lo === x.hi && strictlyAbove)) return empty();
  const [hi] =
    wave === "cos"
      ? leastSolution(wave, low, high, -x.hi)
      : leastSolution(wave, mirrored(high), mirrored(low), -x.hi);
  return lo <= -hi ? between(lo, -hi) : empty();
}

/** Whether x is so far out that the pieces are not walked, and provably holds no solution. */
function missesFarOut(f: (x: Interval) => Interval, c: Interval, x: Interval): boolean {
  return (x.lo > TWO_54 || x.hi < -TWO_54) && disjoint(f(x), c);
}

/** The hull of the members of x whose sine lies in c. Each end is the tightest or the next double. */
export function sinRev(c: Interval, x: Interval = entire()): Interval {
  const values = intersection(c, between(-1, 1));
  if (isEmpty(values) || isEmpty(pos(x)) || missesFarOut(sin, c, x)) return empty();
  return solutions("sin", angleOf(asinPoint, values.lo), angleOf(asinPoint, values.hi), x);
}

/** The hull of the members of x whose cosine lies in c. Each end is the tightest or the next double. */
export function cosRev(c: Interval, x: Interval = entire()): Interval {
  const values = intersection(c, between(-1, 1));
  if (isEmpty(values) || isEmpty(pos(x)) || missesFarOut(cos, c, x)) return empty();
  return solutions("cos", angleOf(acosPoint, values.hi), angleOf(acosPoint, values.lo), x);
}

/** The hull of the members of x whose tangent lies in c. Each end is the tightest or the next double. */
export function tanRev(c: Interval, x: Interval = entire()): Interval {
  if (isEmpty(pos(c)) || isEmpty(pos(x)) || missesFarOut(tan, c, x)) return empty();
  return solutions("tan", angleOf(atanPoint, c.lo), angleOf(atanPoint, c.hi), x);
}
