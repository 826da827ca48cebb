// Rump, Ogita, Morikura and Oishi, "Interval arithmetic with fixed rounding mode" (2016), by name.
// JavaScript rounds only to nearest, so directed rounding and chopping are emulated exactly. The main
// entry is tighter than every method here but the directed one.
import { EncloseError } from "@enclose/core";
import {
  addDown,
  addUp,
  divDown,
  divUp,
  MIN_NORMAL,
  mulDown,
  mulUp,
  pred,
  sqrtUp,
  subDown,
  subUp,
  succ,
} from "@enclose/eft";
import { shown } from "./construct.js";
import { between, type Interval } from "./value.js";

/** One of the four operations. */
export type Operator = "+" | "-" | "*" | "/";

/** Encloses `a ∘ b`. Requires finite operands and a nonzero divisor. Overflow is covered. */
export type BoundMethod = (a: number, operator: Operator, b: number) => Interval;

type Operation = (a: number, b: number) => number;

const ETA = 5e-324;
/** u(1 + 2u) and 1 + 2u, for u = 2^-53. */
const PHI_1 = 1.1102230246251568e-16;
const PHI_2 = 1.0000000000000002;

/** The operation rounded to nearest, down and up. */
function roundings(operator: Operator): [Operation, Operation, Operation] {
  if (operator === "+") return [(a, b) => a + b, addDown, addUp];
  if (operator === "-") return [(a, b) => a - b, subDown, subUp];
  if (operator === "*") return [(a, b) => a * b, mulDown, mulUp];
  if (operator === "/") return [(a, b) => a / b, divDown, divUp];
  throw new EncloseError(
    "invalid-argument",
    `the operator is +, -, * or /, not ${shown(operator)}`,
  );
}

/** Algorithm 1: round down and up. Tightest. */
export const boundUpDown: BoundMethod = (a, operator, b) => {
  const [, down, up] = roundings(operator);
  return between(down(a, b), up(a, b));
};

/** Algorithm 2: a product by upward rounding alone. Tightest. The negation follows the rounding. */
export function boundMultUp(a: number, b: number): Interval {
  return between(-mulUp(a, -b), mulUp(a, b));
}

/** Algorithm 3: an upper bound on the Euclidean norm. */
export function norm2Up(x: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum = addUp(sum, mulUp(x[i], x[i]));
  return sqrtUp(sum);
}

/** Widens the nearest result. The paper's formulas give NaN at an overflow, so that is set apart. */
function aroundNearest(widen: (c: number) => Interval): BoundMethod {
  return (a, operator, b) => {
    const c = roundings(operator)[0](a, b);
    return Number.isFinite(c) ? widen(c) : between(pred(c), succ(c));
  };
}

/** Kearfott's rule in INTLIB, from section 3: 2 or 4 ulps wide outside the underflow range. */
export const boundIntlib: BoundMethod = /* @__PURE__ */ aroundNearest((c) => {
  const step = Number.EPSILON * Math.abs(c);
  return between(c - step - ETA, c + step + ETA);
});

/**
 * Algorithm 4, Theorem 1: the two neighbours of the nearest result c. Where |c| is from 2^-1022 to
 * 2^-1020, an end can be one double further out.
 */
export const boundNear1: BoundMethod = /* @__PURE__ */ aroundNearest((c) => {
  const step = PHI_1 * Math.abs(c) + ETA;
  return between(c - step, c + step);
});

/** Algorithm 5: always the two neighbours of the nearest result. `pred` and `succ` are its cases. */
export const boundNear2: BoundMethod = /* @__PURE__ */ aroundNearest((c) =>
  between(pred(c), succ(c)),
);

/** `a ∘ b` rounded toward zero. */
export function chop(a: number, operator: Operator, b: number): number {
  const { lo, hi } = boundUpDown(a, operator, b);
  return lo >= 0 ? lo : hi;
}

/** Algorithm 6: the successor of 0 ≤ c < `Number.MAX_VALUE` under chopping, by a maximum. */
export function succChop1(c: number): number {
  return Math.max(chop(PHI_2, "*", c), chop(c, "+", ETA));
}

/** Algorithm 7: the same by a branch. For a normal c it is Theorem 2's (1 + 2u)·c. */
export function succChop2(c: number): number {
  return c >= MIN_NORMAL ? chop(PHI_2, "*", c) : chop(c, "+", ETA);
}

/** Algorithm 8, Theorem 3: the same with neither. */
export function succChop3(c: number): number {
  return chop(c, "+", chop(chop(2, "*", chop(Number.EPSILON / 2, "*", c)), "+", ETA));
}

/** Algorithm 9, Theorem 4: the same, but one double too large for most c from 2^-1022 to 2^-1021. */
export function succChop4(c: number): number {
  return chop(chop(PHI_2, "*", c), "+", ETA);
}

/** Algorithm 10, Theorem 5: from the chopped result to its `successor` away from zero. */
export function boundChop(
  a: number,
  operator: Operator,
  b: number,
  successor: (c: number) => number = succChop3,
): Interval {
  const c = chop(a, operator, b);
  if (c === 0) return between(-ETA, ETA);
  const beyond = Math.abs(c) === Number.MAX_VALUE ? Infinity : successor(Math.abs(c));
  return c > 0 ? between(c, beyond) : between(-beyond, c);
}

/** The interval operations that one rounding method gives. */
export interface FixedRoundingOperations
  extends Record<"add" | "sub" | "mul" | "div", (x: Interval, y: Interval) => Interval> {
  sqr(x: Interval): Interval;
}

/**
 * Interval operations whose ends come from `method`, as in the range computations of section 5.
 * They throw `invalid-argument` for an empty or unbounded operand, or a divisor that contains zero:
 * the paper does not define those.
 */
export function fixedRoundingOperations(method: BoundMethod): FixedRoundingOperations {
  const over = (operator: Operator) => (x: Interval, y: Interval) => {
    const bounded = [x.lo, x.hi, y.lo, y.hi].every(Number.isFinite);
    if (!bounded || (operator === "/" && y.lo <= 0 && y.hi >= 0)) {
      const detail = `[${x.lo}, ${x.hi}] ${operator} [${y.lo}, ${y.hi}] needs the main entry's operations`;
      throw new EncloseError("invalid-argument", detail);
    }
    const corners = [x.lo, x.hi].flatMap((a) => [y.lo, y.hi].map((b) => method(a, operator, b)));
    return between(Math.min(...corners.map((c) => c.lo)), Math.max(...corners.map((c) => c.hi)));
  };
  const mul = over("*");
  const sqr = (x: Interval): Interval => {
    const size = between(Math.max(x.lo, -x.hi, 0), Math.max(-x.lo, x.hi));
    const { lo, hi } = mul(size, size);
    return between(Math.max(lo, 0), hi);
  };
  return { add: over("+"), sub: over("-"), mul, div: over("/"), sqr };
}
