// Powers and roots of x ≥ 0. At 0 and ∞ they give the limit.
import { pred, productError, sqrtDown, sqrtUp, succ } from "@enclose/eft";
import { bound, doubtful, setBeside, setBound, settle } from "./bound.js";
import {
  LN2,
  LN2_TAIL,
  LN10,
  LN10_TAIL,
  TWO_900,
  TWO_MINUS_68,
  TWO_MINUS_69,
  TWO_MINUS_102,
  TWO_MINUS_900,
} from "./constants.js";
import { exactPowerPoint } from "./exact-power.js";
import { expOfPair, settleExtremeExp, settleScaled } from "./exp.js";
import { setLog } from "./log.js";
import { dividePair, invertPair, multiplyPair, pair, setPair } from "./pair.js";

/**
 * Encloses e^z, where the accumulator holds z within 0.96·2^-68 relatively. That error becomes a
 * relative one of |z| times as much, at most 2^-58.4.
 */
function settleExpOfPair(): void {
  const error = TWO_MINUS_69 + Math.abs(pair[0]) * TWO_MINUS_68;
  settleScaled(error, expOfPair());
}

/** Encloses x^y for x ≠ 1 and y ≠ 0, with ln x in the accumulator. Exact if x^y is a double. */
function settlePower(x: number, y: number): void {
  // The product may underflow to zero, so its sign is taken from the factors.
  const z = pair[0] * y || Math.sign(pair[0]) * Math.sign(y) * Number.MIN_VALUE;
  if (settleExtremeExp(z)) return;
  multiplyPair(y, 0);
  settleExpOfPair();
  if (Number.isNaN(doubtful())) return;
  // x^(n/2^s), with n odd, is rational only if s square roots of x are. At most ten can be.
  let [base, n] = [x, y];
  for (; !Number.isInteger(n); n *= 2) {
    if (sqrtDown(base) !== sqrtUp(base)) return;
    base = Math.sqrt(base);
  }
  if (!settleSmallPower(base, n)) exactPowerPoint(base, n);
}

/**
 * Encloses x^n by squaring and multiplying in pairs, and says whether that gave the tightest result.
 * Each step errs by 8u², and squaring doubles what came before, so the power errs by 8(|n| − 1)u²
 * to first order. With the reciprocal's 12u² that is below 16|n|u² = |n|·2^-102.
 * Every partial power lies between x and the last, so checking the last one checks the range of all.
 */
export function settleSmallPower(x: number, n: number): boolean {
  const count = Math.abs(n);
  if (count > 0x7fffffff) return false;
  let head = x;
  let tail = 0;
  let inexact = 0;
  for (let bit = 30 - Math.clz32(count); bit >= 0; bit--) {
    let product = head * head;
    let rest = productError(head, head, product) + 2 * head * tail;
    inexact += Math.abs(rest);
    if ((count >> bit) & 1) {
      head = product + rest;
      tail = rest - (head - product);
      product = head * x;
      rest = productError(head, x, product) + tail * x;
      inexact += Math.abs(rest);
    }
    head = product + rest;
    tail = rest - (head - product);
  }
  if (!(head > TWO_MINUS_900 && head < TWO_900)) return false;
  pair[0] = head;
  pair[1] = tail;
  if (n < 0) invertPair();
  // A double's reciprocal has a zero tail only if it is exact.
  const error = inexact === 0 && pair[1] === 0 ? 0 : count * TWO_MINUS_102;
  settle(error);
  return Math.abs(pair[1]) >= error * pair[0];
}

/** Encloses a power with base 0, 1 or ∞, or with a zero exponent, and says whether it was one. */
function settleTrivialPower(x: number, y: number): boolean {
  if (x === 1 || y === 0) setBound(1, 1);
  else if (x === 0 || x === Infinity) bound.fill(y > 0 ? x : 1 / Math.abs(x));
  else return false;
  return true;
}

/** x^y, exact if it is a double. */
export function powPoint(x: number, y: number): void {
  if (settleTrivialPower(x, y)) return;
  setLog(x, 0);
  settlePower(x, y);
}

/** x^n for an integer n, tightest. */
export function pownPoint(x: number, n: number): void {
  if (n === 0 || x === 0 || !settleSmallPower(x, n)) powPoint(x, n);
}

export function exp2Point(x: number): void {
  setPair(LN2, LN2_TAIL);
  if (x === 0) setBound(1, 1);
  else settlePower(2, x);
}

export function exp10Point(x: number): void {
  setPair(LN10, LN10_TAIL);
  if (x === 0) setBound(1, 1);
  else settlePower(10, x);
}

/** x^(1/y), exact if it is a double, and tightest for an integer y. A zero y counts with its sign. */
export function rootPoint(x: number, y: number): void {
  if (settleTrivialPower(x, 1 / y)) return;
  setLog(x, 0);
  if (settleExtremeExp(pair[0] / y || Math.sign(pair[0]) * Math.sign(y) * Number.MIN_VALUE)) return;
  dividePair(y, 0);
  settleExpOfPair();
  const root = doubtful();
  if (Number.isNaN(root)) return;
  // The candidate's power shows on which side of it the root lies.
  powPoint(root, y);
  if (bound[0] < x && x < bound[1]) setBound(pred(root), succ(root));
  else setBeside(root, Math.sign(y) * (Number(x > bound[0]) - Number(x < bound[1])));
}

/** The y with a^y = c, exact if it is a double. Both are finite, positive and not 1. */
export function exponentPoint(a: number, c: number): void {
  setLog(a, 0);
  const [head, tail] = pair;
  setLog(c, 0);
  dividePair(head, tail);
  settle(2 * TWO_MINUS_68);
  const y = doubtful();
  if (Number.isNaN(y)) return;
  const [lo, hi] = bound;
  powPoint(a, y);
  if (bound[0] === c && bound[1] === c) setBound(y, y);
  else setBound(lo, hi);
}
