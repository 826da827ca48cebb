// Each end is the tightest or the next double, and is exact where the function's value is a double.
import { atan2Point } from "../points/arc.js";
import { bound } from "../points/bound.js";
import { loadAngle, QUARTER, quadrantOf, settleSine, settleTangent } from "../points/sine.js";
import { pi } from "../value.js";
import { type BinaryInto, store, storeEmpty, storeEntire, type UnaryInto } from "./store.js";

/**
 * How many multiples of π/2 lie in (lo, hi], up to 4, from the quadrants of the ends. If the count is
 * the difference d the width is below (d + 1)·π/2, and otherwise it is above (d + 3)·π/2.
 */
function crossings(first: number, last: number, width: number): number {
  const count = (last - first) & 3;
  return width > (count + 2) * (Math.PI / 2) ? 4 : count;
}

/** Joins the sine at the upper end to the one at the lower end, and the extremes between them. */
function joinSine(out: Float64Array, at: number, quadrant: number, count: number): void {
  // The peak is where quadrant 1 starts, and the trough where quadrant 3 does.
  out[at] = ((2 - quadrant) & 3) < count ? -1 : Math.min(out[at], bound[0]);
  out[at + 1] = (-quadrant & 3) < count ? 1 : Math.max(out[at + 1], bound[1]);
}

/** Writes `waves` results: the sine moved by `shift`, then by a quarter turn more. */
function wavesInto(
  out: Float64Array,
  at: number,
  lo: number,
  hi: number,
  shift: number,
  waves: number,
): void {
  if (!(lo <= hi && hi - lo < 7)) {
    const end = lo <= hi ? 1 : -Infinity;
    for (let i = 0; i < waves; i++) store(out, at + 2 * i, -end, end);
    return;
  }
  let steps = loadAngle(lo);
  for (let i = 0; i < waves; i++) {
    settleSine(steps, shift + i * QUARTER);
    store(out, at + 2 * i, bound[0], bound[1]);
  }
  if (lo === hi) return;
  const first = quadrantOf(steps);
  steps = loadAngle(hi);
  const count = crossings(first, quadrantOf(steps), hi - lo);
  for (let i = 0; i < waves; i++) {
    settleSine(steps, shift + i * QUARTER);
    joinSine(out, at + 2 * i, first + (shift >> 7) + i, count);
  }
}

/** sin x. */
export const sinInto: UnaryInto = (out, at, lo, hi) => {
  wavesInto(out, at, lo, hi, 0, 1);
};

/** cos x. */
export const cosInto: UnaryInto = (out, at, lo, hi) => {
  wavesInto(out, at, lo, hi, QUARTER, 1);
};

/** sin x at `at` and cos x at `at + 2`, from one argument reduction. */
export const sinCosInto: UnaryInto = (out, at, lo, hi) => {
  wavesInto(out, at, lo, hi, 0, 2);
};

/** tan x. The result is the whole line just when x contains a pole, and otherwise bounded. */
export const tanInto: UnaryInto = (out, at, lo, hi) => {
  if (!(lo <= hi)) storeEmpty(out, at);
  else if (!(hi - lo < 4)) storeEntire(out, at);
  else {
    let steps = loadAngle(lo);
    const first = quadrantOf(steps);
    settleTangent(steps);
    store(out, at, bound[0], bound[1]);
    if (lo === hi) return;
    steps = loadAngle(hi);
    // The poles are where the odd quadrants start.
    if (crossings(first, quadrantOf(steps), hi - lo) > (first & 1)) storeEntire(out, at);
    else {
      settleTangent(steps);
      out[at + 1] = bound[1];
    }
  }
};

/** The angle in (−π, π] of the points (x, y) other than the origin. y comes first. */
export const atan2Into: BinaryInto = (out, at, yLo, yHi, xLo, xHi) => {
  if (!(yLo <= yHi && xLo <= xHi) || (yLo === 0 && yHi === 0 && xLo === 0 && xHi === 0)) {
    storeEmpty(out, at);
  } else if (xLo < 0 && yLo < 0 && yHi >= 0) store(out, at, -pi().hi, pi().hi);
  else if (yHi < 0 || (yHi === 0 && yLo < 0)) {
    atan2Into(out, at, -yHi, -yLo, xLo, xHi);
    store(out, at, -out[at + 1], -out[at]);
  } else {
    // Here yLo < 0 only in the right half-plane. At the origin, the box's edge gives the direction.
    if (yLo < 0) atan2Point(yLo, xLo);
    else if (xHi > 0) atan2Point(yLo, xHi);
    else atan2Point(yHi, yHi === 0 ? -1 : xHi);
    out[at] = bound[0];
    if (xLo < 0) atan2Point(yLo, xLo);
    else atan2Point(yHi, yHi === 0 ? 1 : xLo);
    out[at + 1] = bound[1];
  }
};
