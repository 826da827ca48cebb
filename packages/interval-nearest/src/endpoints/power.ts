import { EncloseError } from "@enclose/core";
import { applySign, bound } from "../points/bound.js";
import { pownPoint, powPoint, rootPoint } from "../points/power.js";
import { divInto, sqrInto, sqrtInto } from "./arithmetic.js";
import { type BinaryInto, store, storeEmpty, storeEntire } from "./store.js";

/** An operation on an interval and an integer that writes to `out[at]` and `out[at + 1]`. */
export type IntegerInto = (
  out: Float64Array,
  at: number,
  lo: number,
  hi: number,
  n: number,
) => void;

/** @throws `invalid-argument` unless n is an integer. */
export function checkInteger(n: number): void {
  if (!Number.isInteger(n)) {
    throw new EncloseError("invalid-argument", `the exponent must be an integer, not ${n}`);
  }
}

/**
 * The range of sign(x)·f(|x|, n) for n ≠ 0, where f rises in |x| for n > 0, and for n < 0 falls from
 * a pole at zero.
 */
function oddRange(
  f: (x: number, n: number) => void,
  out: Float64Array,
  at: number,
  lo: number,
  hi: number,
  n: number,
): void {
  if (!(lo <= hi) || (n < 0 && lo === 0 && hi === 0)) storeEmpty(out, at);
  else if (n < 0 && lo < 0 && hi > 0) storeEntire(out, at);
  else {
    // A zero end counts as on the side of the other end.
    f(Math.abs(lo), n);
    applySign(lo);
    out[n > 0 ? at : at + 1] = bound[n > 0 ? 0 : 1];
    if (hi !== lo) {
      f(Math.abs(hi), n);
      applySign(hi || lo);
    }
    out[n > 0 ? at + 1 : at] = bound[n > 0 ? 1 : 0];
  }
}

/** x^n for an integer n, tightest. x^0 is 1 for every x. */
export const pownInto: IntegerInto = (out, at, lo, hi, n) => {
  checkInteger(n);
  if (n === 2) sqrInto(out, at, lo, hi);
  else if (n === -1) divInto(out, at, 1, 1, lo, hi);
  else if (n === 0 && lo <= hi) store(out, at, 1, 1);
  else if (n & 1) oddRange(pownPoint, out, at, lo, hi, n);
  else oddRange(pownPoint, out, at, lo > 0 ? lo : hi < 0 ? -hi : 0, Math.max(-lo, hi), n);
};

/** The real n-th root, tightest: over x ≥ 0 for an even n, and without 0 for a negative n. */
export const rootnInto: IntegerInto = (out, at, lo, hi, n) => {
  checkInteger(n);
  if (n === 0) throw new EncloseError("invalid-argument", "there is no root of order 0");
  if (n === 2) sqrtInto(out, at, lo, hi);
  else oddRange(rootPoint, out, at, n & 1 ? lo : Math.max(lo, 0), hi, n);
};

/** x^y over x > 0, and x = 0 with y > 0. Each end is the tightest or the next double. */
export const powInto: BinaryInto = (out, at, xLo, xHi, yLo, yHi) => {
  if (!(xHi >= 0 && yLo <= yHi) || (xHi === 0 && yHi <= 0)) storeEmpty(out, at);
  else if (xHi === 0) store(out, at, 0, 0);
  else {
    // The exponent y·ln x is a product of intervals, so its extremes are at corners. Each side of
    // x = 1 has one candidate for each extreme.
    const from = Math.max(xLo, 0);
    let lo = Infinity;
    let hi = 0;
    if (from < 1) {
      const to = Math.min(xHi, 1);
      powPoint(yHi > 0 ? from : to, yHi);
      lo = bound[0];
      if (from !== to || yLo !== yHi) powPoint(yLo > 0 ? to : from, yLo);
      hi = bound[1];
    }
    if (xHi > 1 || from >= 1) {
      const start = Math.max(from, 1);
      powPoint(yLo > 0 ? start : xHi, yLo);
      lo = Math.min(lo, bound[0]);
      if (start !== xHi || yLo !== yHi) powPoint(yHi > 0 ? xHi : start, yHi);
      hi = Math.max(hi, bound[1]);
    }
    store(out, at, lo, hi);
  }
};
