// Below 2^-26 the second term of each series is less than u times the first, which decides the
// result. Elsewhere the formulas have no cancellation and do not magnify their kernel's error.
import { applySign, bound, setBeside, setBound, settle } from "./bound.js";
import { TWO_40, TWO_MINUS_26, TWO_MINUS_59, TWO_MINUS_68, TWO_MINUS_69 } from "./constants.js";
import { expOfPair, setExp, setExpm1, settleScaled } from "./exp.js";
import { setLog, settleLogOfPair } from "./log.js";
import {
  addToPair,
  dividePair,
  invertPair,
  multiplyPair,
  pair,
  rootOfPair,
  scalePair,
  setOtherLeg,
  setPair,
  setSum,
} from "./pair.js";

/** Encloses sinh x or cosh x for x > 40, where they are e^x/2 within 2^-115. */
function settleHalfExp(x: number): void {
  setPair(Math.min(x, 711), 0);
  settleScaled(TWO_MINUS_69, expOfPair() - 1);
}

/** Replaces the accumulator E by E/(E + offset). */
function divideByShifted(offset: number): void {
  const head = pair[0];
  const tail = pair[1];
  addToPair(offset, 0);
  const divisor = pair[0];
  const divisorTail = pair[1];
  setPair(head, tail);
  dividePair(divisor, divisorTail);
}

/** (E + E/(E + 1))/2, with E = e^|x| − 1. */
export function sinhPoint(x: number): void {
  const size = Math.abs(x);
  if (size < TWO_MINUS_26) setBeside(size, size);
  else if (size > 40) settleHalfExp(size);
  else {
    setExpm1(size);
    const head = pair[0];
    const tail = pair[1];
    divideByShifted(1);
    addToPair(head, tail);
    scalePair(0.5);
    settle(TWO_MINUS_59);
  }
  applySign(x);
}

/** (e^x + 1/e^x)/2, for x ≥ 0. */
export function coshPoint(x: number): void {
  if (x < TWO_MINUS_26) setBeside(1, x);
  else if (x > 40) settleHalfExp(x);
  else {
    setExp(x);
    const head = pair[0];
    const tail = pair[1];
    invertPair();
    addToPair(head, tail);
    scalePair(0.5);
    settle(TWO_MINUS_69);
  }
}

/** E/(E + 2), with E = e^(2|x|) − 1. Above 19 it is within 2e^-38 < u of 1. */
export function tanhPoint(x: number): void {
  const size = Math.abs(x);
  if (size < TWO_MINUS_26) setBeside(size, -size);
  else if (size > 19) setBeside(1, -1);
  else {
    setExpm1(2 * size);
    divideByShifted(2);
    settle(TWO_MINUS_59);
  }
  applySign(x);
}

/** Encloses asinh x or acosh x for x > 2^40, where they are ln 2x within 2^-86. */
function settleLogOfTwice(x: number): void {
  if (x === Infinity) setBound(x, x);
  else {
    setLog(x, 1);
    settle(TWO_MINUS_68);
  }
}

/** ln(|x| + √(x² + 1)). */
export function asinhPoint(x: number): void {
  const size = Math.abs(x);
  if (size < TWO_MINUS_26) setBeside(size, -size);
  else if (size > TWO_40) settleLogOfTwice(size);
  else {
    setPair(size, 0);
    multiplyPair(size, 0);
    addToPair(1, 0);
    rootOfPair();
    addToPair(size, 0);
    settleLogOfPair();
  }
  applySign(x);
}

/** ln(x + √(x² − 1)), for x ≥ 1. */
export function acoshPoint(x: number): void {
  if (x === 1) setBound(0, 0);
  else if (x > TWO_40) settleLogOfTwice(x);
  else {
    setOtherLeg(x, 1);
    addToPair(x, 0);
    settleLogOfPair();
  }
}

/** ln((1 + x)/(1 − x))/2, for |x| ≤ 1. */
export function atanhPoint(x: number): void {
  if (Math.abs(x) < TWO_MINUS_26) setBeside(x, x);
  else if (Math.abs(x) === 1) setBound(x * Infinity, x * Infinity);
  else {
    setSum(1, -x);
    const head = pair[0];
    const tail = pair[1];
    setSum(1, x);
    dividePair(head, tail);
    settleLogOfPair();
    setBound(bound[0] / 2, bound[1] / 2);
  }
}
