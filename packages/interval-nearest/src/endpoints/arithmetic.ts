// The tightest arithmetic of IEEE 1788, for all intervals: empty, unbounded, subnormal or huge.
import {
  addDown,
  addUp,
  divDown,
  divUp,
  mulDown,
  mulUp,
  productError,
  sqrtDown,
  sqrtUp,
  sumError,
} from "@enclose/eft";
import { type BinaryInto, store, storeEmpty, storeEntire, type UnaryInto } from "./store.js";

/** From this size up, a product's error is exact or not finite, and `outward` reaches a neighbour. */
const SMALL = 8.016673440035891e-292; // 2^-967

/** Stores [lo, hi], moving each end out by one double if its error points outward. */
function outward(
  out: Float64Array,
  at: number,
  lo: number,
  loError: number,
  hi: number,
  hiError: number,
): void {
  // u(1 + 2u) times a size is just over half an ulp. A branch on the errors would be mispredicted.
  out[at] = lo - 1.1102230246251568e-16 * Math.abs(lo) * Number(loError < 0);
  out[at + 1] = hi + 1.1102230246251568e-16 * Math.abs(hi) * Number(hiError > 0);
}

/** x + y, tightest. */
export const addInto: BinaryInto = (out, at, xLo, xHi, yLo, yHi) => {
  const lo = xLo + yLo;
  const hi = xHi + yHi;
  const loError = sumError(xLo, yLo, lo);
  const hiError = sumError(xHi, yHi, hi);
  const ordinary =
    (Math.abs(lo) >= SMALL || loError === 0) &&
    (Math.abs(hi) >= SMALL || hiError === 0) &&
    Math.abs(loError + hiError) < Infinity;
  if (ordinary) outward(out, at, lo, loError, hi, hiError);
  else if (xLo <= xHi && yLo <= yHi) store(out, at, addDown(xLo, yLo), addUp(xHi, yHi));
  else storeEmpty(out, at);
};

/** x − y, tightest. */
export const subInto: BinaryInto = (out, at, xLo, xHi, yLo, yHi) => {
  addInto(out, at, xLo, xHi, -yHi, -yLo);
};

/** a, b, c and d for the two functions below. As arguments, a call that is not inlined would box them. */
const operands: Float64Array = /* @__PURE__ */ new Float64Array(4);

function setOperands(a: number, b: number, c: number, d: number): void {
  operands[0] = a;
  operands[1] = b;
  operands[2] = c;
  operands[3] = d;
}

/** Whether an interval is not empty and is clear of zero. An underflow only makes it say no. */
function hasOneSign(lo: number, hi: number): boolean {
  return lo <= hi && lo * hi > 0;
}

/** Stores a·b rounded down and c·d rounded up. */
function products(out: Float64Array, at: number): void {
  const a = operands[0];
  const b = operands[1];
  const c = operands[2];
  const d = operands[3];
  const lo = a * b;
  const hi = c * d;
  const loError = productError(a, b, lo);
  const hiError = productError(c, d, hi);
  const ordinary =
    (Math.abs(lo) >= SMALL || a === 0 || b === 0) &&
    (Math.abs(hi) >= SMALL || c === 0 || d === 0) &&
    Math.abs(loError + hiError) < Infinity;
  if (ordinary) outward(out, at, lo, loError, hi, hiError);
  else store(out, at, mulDown(a, b), mulUp(c, d));
}

/** x·y, tightest. Zero times an unbounded interval is zero. */
export const mulInto: BinaryInto = (out, at, xLo, xHi, yLo, yHi) => {
  if (hasOneSign(xLo, xHi) && hasOneSign(yLo, yHi)) {
    // A negative factor swaps the other's ends. A branch on the signs would be mispredicted.
    const swapX = Number(yLo < 0) << 1;
    const swapY = Number(xLo < 0) << 1;
    const ends = operands;
    ends[swapX] = xLo;
    ends[2 - swapX] = xHi;
    ends[1 + swapY] = yLo;
    ends[3 - swapY] = yHi;
    products(out, at);
  } else mulByCases(out, at, xLo, xHi, yLo, yHi);
};

const mulByCases: BinaryInto = (out, at, xLo, xHi, yLo, yHi) => {
  if (!(xLo <= xHi && yLo <= yHi)) storeEmpty(out, at);
  else if ((xLo === 0 && xHi === 0) || (yLo === 0 && yHi === 0)) store(out, at, 0, 0);
  else if (xLo < 0 && xHi > 0 && yLo < 0 && yHi > 0) mulAcrossZero(out, at, xLo, xHi, yLo, yHi);
  else {
    // The ends of y that give the least and the greatest product; their signs then choose from x.
    const least = xLo >= 0 || (xHi > 0 && yHi <= 0) ? yLo : yHi;
    const most = xLo >= 0 || (xHi > 0 && yLo >= 0) ? yHi : yLo;
    const forLeast = least > 0 || (least === 0 && xLo >= 0) ? xLo : xHi;
    const forMost = most > 0 || (most === 0 && xHi <= 0) ? xHi : xLo;
    setOperands(forLeast, least, forMost, most);
    products(out, at);
  }
};

const mulAcrossZero: BinaryInto = (out, at, xLo, xHi, yLo, yHi) => {
  setOperands(xLo, yHi, xLo, yLo);
  products(out, at);
  const lo = out[at];
  const hi = out[at + 1];
  setOperands(xHi, yLo, xHi, yHi);
  products(out, at);
  store(out, at, Math.min(lo, out[at]), Math.max(hi, out[at + 1]));
};

/** Stores a/b rounded down and c/d rounded up, for divisors that are positive or +0. */
function quotients(out: Float64Array, at: number): void {
  const a = operands[0];
  const b = operands[1];
  const c = operands[2];
  const d = operands[3];
  const lo = a / b;
  const hi = c / d;
  // The remainder of a rounded quotient is a double, so these are exact.
  const loError = a - lo * b - productError(lo, b, lo * b);
  const hiError = c - hi * d - productError(hi, d, hi * d);
  const ordinary =
    ((Math.abs(lo) >= SMALL && Math.abs(a) >= SMALL) || a === 0) &&
    ((Math.abs(hi) >= SMALL && Math.abs(c) >= SMALL) || c === 0) &&
    Math.abs(loError + hiError) < Infinity;
  if (ordinary) outward(out, at, lo, loError, hi, hiError);
  else store(out, at, divDown(a, b), divUp(c, d));
}

/** The tightest interval around x/y for all nonzero y. Division by [0, 0] is empty. */
export const divInto: BinaryInto = (out, at, xLo, xHi, yLo, yHi) => {
  if (hasOneSign(xLo, xHi) && hasOneSign(yLo, yHi)) {
    // As in `mulInto`, since 1/y is [1/yHi, 1/yLo]. `sign` makes the divisors positive.
    const swapX = Number(yLo < 0) << 1;
    const swapY = Number(xLo < 0) << 1;
    const sign = 1 - swapX;
    const ends = operands;
    ends[swapX] = sign * xLo;
    ends[2 - swapX] = sign * xHi;
    ends[1 + swapY] = sign * yHi;
    ends[3 - swapY] = sign * yLo;
    quotients(out, at);
  } else divByCases(out, at, xLo, xHi, yLo, yHi);
};

const divByCases: BinaryInto = (out, at, xLo, xHi, yLo, yHi) => {
  if (!(xLo <= xHi && yLo <= yHi) || (yLo === 0 && yHi === 0)) storeEmpty(out, at);
  else if (xLo === 0 && xHi === 0) store(out, at, 0, 0);
  else if (yLo < 0 && yHi > 0) storeEntire(out, at);
  else {
    // A negative divisor mirrors both operands. Its zero end becomes +0, and so gives the right infinity.
    const lo = yLo >= 0 ? xLo : -xHi;
    const hi = yLo >= 0 ? xHi : -xLo;
    const near = Math.abs(yLo >= 0 ? yLo : yHi);
    const far = yLo >= 0 ? yHi : -yLo;
    setOperands(lo, lo >= 0 ? far : near, hi, hi <= 0 ? far : near);
    quotients(out, at);
  }
};

/** x², tightest. Unlike x·x it is never negative. */
export const sqrInto: UnaryInto = (out, at, lo, hi) => {
  const near = lo > 0 ? lo : hi < 0 ? -hi : 0;
  const far = Math.max(-lo, hi);
  setOperands(near, near, far, far);
  if (lo <= hi) products(out, at);
  else storeEmpty(out, at);
};

/** √x over the part of x that is not negative, tightest. */
export const sqrtInto: UnaryInto = (out, at, lo, hi) => {
  if (lo >= SMALL && hi >= lo && hi < 1e300) {
    const low = Math.sqrt(lo);
    const high = Math.sqrt(hi);
    const loError = lo - low * low - productError(low, low, low * low);
    outward(out, at, low, loError, high, hi - high * high - productError(high, high, high * high));
  } else if (hi >= 0) store(out, at, lo > 0 ? sqrtDown(lo) : 0, sqrtUp(hi));
  else storeEmpty(out, at);
};

/** |x|, exact. */
export const absInto: UnaryInto = (out, at, lo, hi) => {
  store(out, at, Math.max(lo, -hi, 0), Math.max(-lo, hi));
};
