// Each end is the tightest or the next double, and is exact where the function's value is a double.
import { acosPoint, asinPoint, atanPoint } from "../points/arc.js";
import { bound, type PointFunction } from "../points/bound.js";
import { expm1Point, expPoint } from "../points/exp.js";
import {
  acoshPoint,
  asinhPoint,
  atanhPoint,
  coshPoint,
  sinhPoint,
  tanhPoint,
} from "../points/hyperbolic.js";
import { log1pPoint, log2Point, log10Point, logPoint } from "../points/log.js";
import { exp2Point, exp10Point } from "../points/power.js";
import { storeEmpty, type UnaryInto } from "./store.js";

/** The range from the value at `least` to the value at `greatest`. */
function span(
  f: PointFunction,
  out: Float64Array,
  at: number,
  least: number,
  greatest: number,
): void {
  f(least);
  out[at] = bound[0];
  if (greatest !== least) f(greatest);
  out[at + 1] = bound[1];
}

/** e^x. */
export const expInto: UnaryInto = (out, at, lo, hi) => {
  if (lo <= hi) span(expPoint, out, at, lo, hi);
  else storeEmpty(out, at);
};

/** 2^x. */
export const exp2Into: UnaryInto = (out, at, lo, hi) => {
  if (lo <= hi) span(exp2Point, out, at, lo, hi);
  else storeEmpty(out, at);
};

/** 10^x. */
export const exp10Into: UnaryInto = (out, at, lo, hi) => {
  if (lo <= hi) span(exp10Point, out, at, lo, hi);
  else storeEmpty(out, at);
};

/** e^x − 1. */
export const expm1Into: UnaryInto = (out, at, lo, hi) => {
  if (lo <= hi) span(expm1Point, out, at, lo, hi);
  else storeEmpty(out, at);
};

/** ln x, over x > 0. */
export const logInto: UnaryInto = (out, at, lo, hi) => {
  if (hi > 0) span(logPoint, out, at, Math.max(lo, 0), hi);
  else storeEmpty(out, at);
};

/** log₂ x, over x > 0. */
export const log2Into: UnaryInto = (out, at, lo, hi) => {
  if (hi > 0) span(log2Point, out, at, Math.max(lo, 0), hi);
  else storeEmpty(out, at);
};

/** log₁₀ x, over x > 0. */
export const log10Into: UnaryInto = (out, at, lo, hi) => {
  if (hi > 0) span(log10Point, out, at, Math.max(lo, 0), hi);
  else storeEmpty(out, at);
};

/** ln(1 + x), over x > −1. */
export const log1pInto: UnaryInto = (out, at, lo, hi) => {
  if (hi > -1) span(log1pPoint, out, at, Math.max(lo, -1), hi);
  else storeEmpty(out, at);
};

/** asin x, over −1 ≤ x ≤ 1. */
export const asinInto: UnaryInto = (out, at, lo, hi) => {
  const from = Math.max(lo, -1);
  const to = Math.min(hi, 1);
  if (from <= to) span(asinPoint, out, at, from, to);
  else storeEmpty(out, at);
};

/** atan x. */
export const atanInto: UnaryInto = (out, at, lo, hi) => {
  if (lo <= hi) span(atanPoint, out, at, lo, hi);
  else storeEmpty(out, at);
};

/** sinh x. */
export const sinhInto: UnaryInto = (out, at, lo, hi) => {
  if (lo <= hi) span(sinhPoint, out, at, lo, hi);
  else storeEmpty(out, at);
};

/** cosh x. */
export const coshInto: UnaryInto = (out, at, lo, hi) => {
  const from = Math.max(lo, -hi, 0);
  const to = Math.max(-lo, hi);
  if (from <= to) span(coshPoint, out, at, from, to);
  else storeEmpty(out, at);
};

/** tanh x. */
export const tanhInto: UnaryInto = (out, at, lo, hi) => {
  if (lo <= hi) span(tanhPoint, out, at, lo, hi);
  else storeEmpty(out, at);
};

/** asinh x. */
export const asinhInto: UnaryInto = (out, at, lo, hi) => {
  if (lo <= hi) span(asinhPoint, out, at, lo, hi);
  else storeEmpty(out, at);
};

/** acosh x, over x ≥ 1. */
export const acoshInto: UnaryInto = (out, at, lo, hi) => {
  const from = Math.max(lo, 1);
  if (from <= hi) span(acoshPoint, out, at, from, hi);
  else storeEmpty(out, at);
};

/** atanh x, over −1 < x < 1. */
export const atanhInto: UnaryInto = (out, at, lo, hi) => {
  if (lo < 1 && hi > -1) span(atanhPoint, out, at, Math.max(lo, -1), Math.min(hi, 1));
  else storeEmpty(out, at);
};

/** acos x, over −1 ≤ x ≤ 1. */
export const acosInto: UnaryInto = (out, at, lo, hi) => {
  if (lo <= 1 && hi >= -1) span(acosPoint, out, at, Math.min(hi, 1), Math.max(lo, -1));
  else storeEmpty(out, at);
};
