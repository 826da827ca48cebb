// The tightest arithmetic of IEEE 1788, for all intervals: empty, unbounded, subnormal or huge.
import { addDown, addUp, divDown, divUp, mulDown, mulUp, sqrtDown, sqrtUp } from "@enclose/eft";
import { type BinaryInto, store, storeEmpty, storeEntire, type UnaryInto } from "./store.js";

/** x + y, tightest. */
export const addInto: BinaryInto = (out, at, xLo, xHi, yLo, yHi) => {
  if (xLo <= xHi && yLo <= yHi) store(out, at, addDown(xLo, yLo), addUp(xHi, yHi));
  else storeEmpty(out, at);
};

/** x − y, tightest. */
export const subInto: BinaryInto = (out, at, xLo, xHi, yLo, yHi) => {
  addInto(out, at, xLo, xHi, -yHi, -yLo);
};

/** x·y, tightest. Zero times an unbounded interval is zero. */
export const mulInto: BinaryInto = (out, at, xLo, xHi, yLo, yHi) => {
  if (!(xLo <= xHi && yLo <= yHi)) storeEmpty(out, at);
  else if ((xLo === 0 && xHi === 0) || (yLo === 0 && yHi === 0)) store(out, at, 0, 0);
  else if (xLo >= 0) {
    store(out, at, mulDown(yLo >= 0 ? xLo : xHi, yLo), mulUp(yHi <= 0 ? xLo : xHi, yHi));
  } else if (xHi <= 0) {
    store(out, at, mulDown(yHi <= 0 ? xHi : xLo, yHi), mulUp(yLo >= 0 ? xHi : xLo, yLo));
  } else if (yLo >= 0) store(out, at, mulDown(xLo, yHi), mulUp(xHi, yHi));
  else if (yHi <= 0) store(out, at, mulDown(xHi, yLo), mulUp(xLo, yLo));
  else {
    out[at] = Math.min(mulDown(xLo, yHi), mulDown(xHi, yLo));
    out[at + 1] = Math.max(mulUp(xLo, yLo), mulUp(xHi, yHi));
  }
};

/** The tightest interval around x/y for all nonzero y. Division by [0, 0] is empty. */
export const divInto: BinaryInto = (out, at, xLo, xHi, yLo, yHi) => {
  if (!(xLo <= xHi && yLo <= yHi) || (yLo === 0 && yHi === 0)) storeEmpty(out, at);
  else if (xLo === 0 && xHi === 0) store(out, at, 0, 0);
  else if (yLo >= 0) {
    // A zero end of y stands for +0, so that a quotient by it is the infinity of the right sign.
    const near = Math.abs(yLo);
    store(out, at, divDown(xLo, xLo >= 0 ? yHi : near), divUp(xHi, xHi <= 0 ? yHi : near));
  } else if (yHi <= 0) divInto(out, at, -xHi, -xLo, -yHi, -yLo);
  else storeEntire(out, at);
};

/** x², tightest. Unlike x·x it is never negative. */
export const sqrInto: UnaryInto = (out, at, lo, hi) => {
  const near = lo > 0 ? lo : hi < 0 ? -hi : 0;
  const far = Math.max(-lo, hi);
  if (lo <= hi) store(out, at, mulDown(near, near), mulUp(far, far));
  else storeEmpty(out, at);
};

/** √x over the part of x that is not negative, tightest. */
export const sqrtInto: UnaryInto = (out, at, lo, hi) => {
  if (hi >= 0) store(out, at, lo > 0 ? sqrtDown(lo) : 0, sqrtUp(hi));
  else storeEmpty(out, at);
};

/** |x|, exact. */
export const absInto: UnaryInto = (out, at, lo, hi) => {
  store(out, at, Math.max(lo, -hi, 0), Math.max(-lo, hi));
};
