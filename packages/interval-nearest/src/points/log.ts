import { exponent, ufp } from "@enclose/eft";
import { bound, doubtful, setBeside, setBound, settle } from "./bound.js";
import {
  LN2,
  LN2_REST,
  LN2_SHORT,
  LN2_TAIL,
  LN10,
  LN10_TAIL,
  TWO_54,
  TWO_MINUS_30,
  TWO_MINUS_54,
  TWO_MINUS_61,
  TWO_MINUS_67,
  TWO_MINUS_68,
} from "./constants.js";
import { arcSeries, storeSplit } from "./fixed-point.js";
import { addToPair, dividePair, pair, setPair, setSum } from "./pair.js";

/**
 * For each of 256 equal cells of [1, 2): c, a multiple of 2^-9 near the reciprocal of its centre,
 * then −ln c as a multiple of 2^-42 and the rest. The first c is 1 and the last 1/2.
 */
const table: Float64Array = /* @__PURE__ */ new Float64Array(768);
const view: DataView = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

function fillTable(): void {
  let n = 512;
  let logarithm = 0n;
  for (let i = 0; i < 256; i++) {
    const wanted = i === 0 ? 512 : Math.round(131072 / (i + 256.5));
    for (; n > wanted; n--) logarithm += 2n * arcSeries(1, 2 * n - 1, 1);
    table[3 * i] = n / 512;
    storeSplit(table, 3 * i + 1, logarithm, 42n);
  }
}

/** The table, for the SIMD twin of this file. */
export function logTable(): Float64Array {
  if (table[0] === 0) fillTable();
  return table;
}

/**
 * Sets the accumulator to ln(x·2^shift), for finite x > 0, within 0.95·2^-68 relatively.
 *
 * With the argument 2^e·m, the value is e·ln 2 − ln c + ln(1 + r), where r = m·c − 1. r is exact: a
 * multiple of 2^-61 below 2^-8. `base` is exact, and zero or larger than |r|; the constants cancel
 * exactly in the two cells next to 1. So are both sums with their errors, and the square of `short`.
 * Always |r| ≤ 1.002·|value|, so the cubic part is at most 1.005·2^-16/3 of the value. Its 4.2
 * roundings and that of the last sum give 1.75·2^-69, the terms left out 2^-75, and all the smaller
 * parts 2^-82.
 */
export function setLog(x: number, shift: number): void {
  if (table[0] === 0) fillTable();
  const subnormal = x < 2.2250738585072014e-308;
  view.setFloat64(0, subnormal ? x * TWO_54 : x, true);
  const high = view.getInt32(4, true);
  const e = (high >> 20) - (subnormal ? 1077 : 1023) + shift;
  const at = 3 * ((high >> 12) & 255);
  const c = table[at];
  // m is its upper 21 bits and its lower 32, and each part times c is exact.
  const upper = 1 + (high & 0xfffff) / 1048576;
  const r = upper * c - 1 + view.getUint32(0, true) * Number.EPSILON * c;
  const base = e * LN2_SHORT + table[at + 1];
  const linear = base + r;
  const split = 134217729 * r;
  const short = split - (split - r);
  const half = -0.5 * short * short;
  const head = linear + half;
  const r2 = r * r;
  const rest = -1 / 4 + r * (1 / 5) + r2 * (-1 / 6 + r * (1 / 7) + r2 * (-1 / 8 + r * (1 / 9)));
  const small = e * LN2_REST + table[at + 2] - 0.5 * (r - short) * (r + short);
  const errors = r - (linear - base) + (half - (head - linear));
  setPair(head, small + errors + r2 * r * (1 / 3 + r * rest));
}

/**
 * Encloses the logarithm of the accumulator, which may be off by 2^-98 relatively. That logarithm
 * must be at least 2^-30.1 in size; or 2^-26.1, unless the accumulator is exact. Taking tail/head
 * for ln(1 + tail/head) errs by 2^-105, so the error stays below 2^-68 + 2^-71.
 */
export function settleLogOfPair(): void {
  const correction = pair[1] / pair[0];
  setLog(pair[0], 0);
  addToPair(correction, 0);
  settle(TWO_MINUS_67);
}

/** Encloses a logarithm of 0, 1 or ∞, and says whether x is one of them. */
function settleSpecialLog(x: number): boolean {
  if (x > 0 && x < Infinity && x !== 1) return false;
  const value = x === 1 ? 0 : x > 0 ? x : -Infinity;
  setBound(value, value);
  return true;
}

export function logPoint(x: number): void {
  if (settleSpecialLog(x)) return;
  setLog(x, 0);
  settle(TWO_MINUS_68);
}

export function log2Point(x: number): void {
  if (settleSpecialLog(x)) return;
  setLog(x, 0);
  dividePair(LN2, LN2_TAIL);
  settle(TWO_MINUS_68);
  if (Number.isInteger(pair[0]) && x === ufp(x)) setBound(exponent(x), exponent(x));
}

export function log10Point(x: number): void {
  if (settleSpecialLog(x)) return;
  setLog(x, 0);
  dividePair(LN10, LN10_TAIL);
  settle(TWO_MINUS_68);
  const n = doubtful();
  // 10^22 is the last power of ten that is a double.
  if (Number.isInteger(n) && n <= 22 && x === Number(`1e${n}`) && n > 0) bound.fill(n);
}

export function log1pPoint(x: number): void {
  if (Math.abs(x) < TWO_MINUS_54) setBeside(x, -Math.abs(x));
  else if (Math.abs(x) < TWO_MINUS_30) {
    // The next term is under 2^-60/3 of the first, and the rounding under 2^-84.
    setPair(x, -0.5 * x * x);
    settle(TWO_MINUS_61);
  }
  // Above 2^108, ln(1 + x) exceeds ln x by less than the room in that function's error bound.
  else if (x === -1 || x > TWO_54 * TWO_54) logPoint(1 + x);
  else {
    setSum(1, x);
    settleLogOfPair();
  }
}
