import type { EnclosingArithmetic } from "@enclose/core";
import { abs, add, div, max, min, mul, neg, sqr, sqrt, sub } from "./arithmetic.js";
import { fromRational } from "./construct.js";
import {
  acos,
  acosh,
  asin,
  asinh,
  atan,
  atan2,
  atanh,
  cos,
  cosh,
  exp,
  expm1,
  log,
  log1p,
  pow,
  pown,
  sin,
  sinh,
  tan,
  tanh,
} from "./elementary.js";
import { sign } from "./integer.js";
import { mid } from "./numeric.js";
import { between, empty, entire, type Interval, pi } from "./value.js";

/** An arithmetic does not throw: an overflowed or undefined value could be anything. */
function fromEnds(lo: number, hi: number): Interval {
  if (lo > hi) return empty();
  return lo < Infinity && hi > -Infinity ? between(lo, hi) : entire();
}

/**
 * Intervals as a number type for generic algorithms. As everywhere in IEEE 1788, a function is
 * applied to the part of its argument that lies in its domain.
 */
export const intervalArithmetic: EnclosingArithmetic<Interval> = {
  bits: 53,
  fromNumber: (x) => fromEnds(x, x),
  fromRational,
  fromBounds: ({ lo, hi }) => fromEnds(lo, hi),
  bounds: (x) => x,
  toNumber: mid,
  pi,
  add,
  sub,
  mul,
  div,
  neg,
  sqr,
  sqrt,
  abs,
  sign,
  min,
  max,
  exp,
  expm1,
  log,
  log1p,
  sin,
  cos,
  tan,
  asin,
  acos,
  atan,
  sinh,
  cosh,
  tanh,
  asinh,
  acosh,
  atanh,
  atan2,
  pow,
  pown,
};
