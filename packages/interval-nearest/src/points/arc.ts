// The inverse trigonometric functions. Those of one argument also leave their value in the
// accumulator, within 0.6·2^-66 of it relatively or 2^-79 absolutely.
import { divDown, divUp, exponent, ldexp, pred } from "@enclose/eft";
import { applySign, setBeside, setBound, settle } from "./bound.js";
import {
  PI,
  PI_TAIL,
  TWO_400,
  TWO_MINUS_26,
  TWO_MINUS_60,
  TWO_MINUS_66,
  TWO_MINUS_80,
  TWO_MINUS_400,
} from "./constants.js";
import { arcSeries, storeSplit } from "./fixed-point.js";
import { addToPair, dividePair, pair, scalePair, setOtherLeg, setPair, setSum } from "./pair.js";

/** atan(j/128) for j = 0…128, as pairs. */
const table: Float64Array = /* @__PURE__ */ new Float64Array(258);

function fillTable(): void {
  for (let j = 1, value = 0n; j <= 128; j++) {
    value += arcSeries(128, 16384 + j * (j - 1), -1);
    storeSplit(table, 2 * j, value);
  }
}

/** The legs of the triangle whose angle is wanted: y as a pair, then x. */
const legs: Float64Array = /* @__PURE__ */ new Float64Array(4);

function setLegs(y: number, yTail: number, x: number, xTail: number): void {
  legs[0] = y;
  legs[1] = yTail;
  legs[2] = x;
  legs[3] = xTail;
}

/**
 * Sets the accumulator to the angle of the legs, within 0.6·2^-66 relatively. They are not negative; the
 * longer lies between 2^-400 and 2^400, and the shorter is zero or at least 2^-480.
 *
 * With y ≤ x and c = j/128 near y/x, the angle is atan c + atan q for q = (y − c·x)/(x + c·y), and
 * |q| is at most 0.51/128 and 1.001 times the angle. c times an upper half is exact, and so is the
 * difference from y, by Sterbenz's lemma; the lower halves cost 2^-75 of the angle. The cubic part is
 * at most 5.3e-6·|q| and carries 10.2u: 4.2 from rounding, 3 from the tail of q, 3 from the sums.
 * That is below 2^-67. The complement is larger than the angle, so it keeps the relative error.
 */
function setAngle(): void {
  if (table[2] === 0) fillTable();
  const swap = 2 * Number(legs[0] > legs[2]);
  const y = legs[swap];
  const yTail = legs[swap + 1];
  const x = legs[2 - swap];
  const xTail = legs[3 - swap];
  const j = (128 * (y / x) + 0.49) | 0;
  const c = j / 128;
  const xUpper = 134217729 * x - (134217729 * x - x);
  const yUpper = 134217729 * y - (134217729 * y - y);
  setPair(x, c * yUpper);
  setPair(pair[0], pair[1] + (c * (y - yUpper + yTail) + xTail));
  const divisor = pair[0];
  const divisorTail = pair[1];
  setSum(y - c * xUpper, yTail - c * (x - xUpper + xTail));
  dividePair(divisor, divisorTail);
  const q = pair[0];
  const q2 = q * q;
  const cubic = q2 * q * (-1 / 3 + q2 * (1 / 5 + q2 * (-1 / 7 + q2 * (1 / 9))));
  const head = table[2 * j] + q;
  const tail = q - (head - table[2 * j]) + table[2 * j + 1] + pair[1] + cubic;
  // The angle itself, or π/2 minus it.
  const turn = (swap / 4) * PI;
  const signed = (1 - swap) * head;
  const sum = turn + signed;
  setPair(sum, signed - (sum - turn) + (swap / 4) * PI_TAIL + (1 - swap) * tail);
}

/** Encloses the angle of the legs, mirrored in the y axis and the x axis where a sign is negative. */
function settleAngle(xSign: number, ySign: number): void {
  setAngle();
  if (xSign < 0) {
    scalePair(-1);
    addToPair(PI, PI_TAIL);
  }
  scalePair(1 - 2 * Number(ySign < 0));
  settle(TWO_MINUS_66);
}

/** Encloses x + side·ε, for |x| < 2^-26: the cubic term is then below u·|x| and 2^-79. */
function settleTiny(x: number, side: number): void {
  setPair(x, 0);
  setBeside(x, side);
}

export function atanPoint(x: number): void {
  if (Math.abs(x) < TWO_MINUS_26) settleTiny(x, -x);
  else {
    // Beyond 2^400 the angle moves by far less than the room in the error bound.
    setLegs(Math.min(Math.abs(x), TWO_400), 0, 1, 0);
    settleAngle(1, x);
  }
}

/** Sets the accumulator to √(1 − x²). */
function setCosine(x: number): void {
  if (Math.abs(x) === 1) setPair(0, 0);
  else setOtherLeg(1, x);
}

export function asinPoint(x: number): void {
  if (Math.abs(x) < TWO_MINUS_26) settleTiny(x, x);
  else {
    setCosine(x);
    setLegs(Math.abs(x), 0, pair[0], pair[1]);
    settleAngle(1, x);
  }
}

export function acosPoint(x: number): void {
  if (x === 1) settleTiny(0, 0);
  else {
    const size = Math.abs(x) < TWO_MINUS_400 ? 0 : Math.abs(x);
    setCosine(size);
    setLegs(pair[0], pair[1], size, 0);
    settleAngle(x, 1);
  }
}

/** The angle of the point (x, y), which is not the origin and has a finite coordinate. −0 is 0. */
export function atan2Point(y: number, x: number): void {
  const [height, width] = [Math.abs(y), Math.abs(x)];
  const slope = height / width;
  if (slope < TWO_MINUS_60 && x > 0) {
    // The angle is below the slope by under 2^-120 of it, and an inexact quotient of doubles is at
    // least 2^-107 of itself from any double.
    const [lo, hi] = [divDown(height, width), divUp(height, width)];
    setBound(lo === hi && lo > 0 ? pred(lo) : lo, hi);
    applySign(y);
    return;
  }
  const longer = Math.max(height, width);
  // A leg under 2^-80 of the other turns an angle of π/2 or π by less than the room in the bound.
  if (slope < TWO_MINUS_80) setLegs(0, 0, 1, 0);
  else if (slope * TWO_MINUS_80 > 1) setLegs(1, 0, 0, 0);
  else if (longer > TWO_MINUS_400 && longer < TWO_400) setLegs(height, 0, width, 0);
  else setLegs(ldexp(height, -exponent(longer)), 0, ldexp(width, -exponent(longer)), 0);
  settleAngle(x, y);
}
