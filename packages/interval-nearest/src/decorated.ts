// The operations of the main entry on decorated intervals. The sets are the same; the decoration of a
// result says whether every step so far was defined and continuous on its box.
import {
  type Lifted,
  lift,
  liftOnDomain,
  liftQuery,
  liftSteps,
  liftTrivial,
} from "./decorated/lift.js";
import type { DecoratedInterval, Decoration } from "./decorated/value.js";
import * as bare from "./index.js";
import type { Interval } from "./value.js";

export {
  type DecoratedInterval,
  type Decoration,
  decorationPart,
  empty,
  entire,
  interval,
  intervalPart,
  intervalToExact,
  intervalToText,
  isNaI,
  nai,
  newDec,
  numsToInterval,
  pi,
  setDec,
  textToInterval,
} from "./decorated/value.js";

type Unary = (x: DecoratedInterval) => DecoratedInterval;
type Binary = (x: DecoratedInterval, y: DecoratedInterval) => DecoratedInterval;
type Measure = (x: DecoratedInterval) => number;
type Property = (x: DecoratedInterval) => boolean;
type Relation = (x: DecoratedInterval, y: DecoratedInterval) => boolean;

const excludesZero = (x: Interval): boolean => x.lo > 0 || x.hi < 0;
const isPositive = (x: Interval): boolean => x.lo > 0;
const isWithinOne = (x: Interval): boolean => x.lo >= -1 && x.hi <= 1;
const isTie = (a: number): boolean => Math.abs(a % 1) === 0.5;

/** The angle jumps from π to −π on leaving the negative x axis downward. */
function decorateAngle(_: Interval, y: Interval, x: Interval): Decoration {
  if (excludesZero(y) || x.lo > 0) return "com";
  if (x.hi >= 0) return "trv";
  return y.lo < 0 ? "def" : "dac";
}

// Continuous everywhere.
export const pos: Unary = /* @__PURE__ */ lift(bare.pos);
export const neg: Unary = /* @__PURE__ */ lift(bare.neg);
export const abs: Unary = /* @__PURE__ */ lift(bare.abs);
export const sqr: Unary = /* @__PURE__ */ lift(bare.sqr);
export const cbrt: Unary = /* @__PURE__ */ lift(bare.cbrt);
export const exp: Unary = /* @__PURE__ */ lift(bare.exp);
export const exp2: Unary = /* @__PURE__ */ lift(bare.exp2);
export const exp10: Unary = /* @__PURE__ */ lift(bare.exp10);
export const expm1: Unary = /* @__PURE__ */ lift(bare.expm1);
export const sin: Unary = /* @__PURE__ */ lift(bare.sin);
export const cos: Unary = /* @__PURE__ */ lift(bare.cos);
export const atan: Unary = /* @__PURE__ */ lift(bare.atan);
export const sinh: Unary = /* @__PURE__ */ lift(bare.sinh);
export const cosh: Unary = /* @__PURE__ */ lift(bare.cosh);
export const tanh: Unary = /* @__PURE__ */ lift(bare.tanh);
export const asinh: Unary = /* @__PURE__ */ lift(bare.asinh);
export const add: Binary = /* @__PURE__ */ lift(bare.add);
export const sub: Binary = /* @__PURE__ */ lift(bare.sub);
export const mul: Binary = /* @__PURE__ */ lift(bare.mul);
export const min: Binary = /* @__PURE__ */ lift(bare.min);
export const max: Binary = /* @__PURE__ */ lift(bare.max);
export const fma: Lifted<typeof bare.fma> = /* @__PURE__ */ lift(bare.fma);

// Continuous on a domain.
export const recip: Unary = /* @__PURE__ */ liftOnDomain(bare.recip, excludesZero);
export const div: Binary = /* @__PURE__ */ liftOnDomain(bare.div, (_, y) => excludesZero(y));
export const sqrt: Unary = /* @__PURE__ */ liftOnDomain(bare.sqrt, (x) => x.lo >= 0);
export const log: Unary = /* @__PURE__ */ liftOnDomain(bare.log, isPositive);
export const log2: Unary = /* @__PURE__ */ liftOnDomain(bare.log2, isPositive);
export const log10: Unary = /* @__PURE__ */ liftOnDomain(bare.log10, isPositive);
export const log1p: Unary = /* @__PURE__ */ liftOnDomain(bare.log1p, (x) => x.lo > -1);
export const asin: Unary = /* @__PURE__ */ liftOnDomain(bare.asin, isWithinOne);
export const acos: Unary = /* @__PURE__ */ liftOnDomain(bare.acos, isWithinOne);
export const acosh: Unary = /* @__PURE__ */ liftOnDomain(bare.acosh, (x) => x.lo >= 1);
export const atanh: Unary = /* @__PURE__ */ liftOnDomain(bare.atanh, (x) => x.lo > -1 && x.hi < 1);
export const pow: Binary = /* @__PURE__ */ liftOnDomain(
  bare.pow,
  (x, y) => x.lo > 0 || (x.lo === 0 && y.lo > 0),
);
export const pown: Lifted<typeof bare.pown> = /* @__PURE__ */ liftOnDomain(
  bare.pown,
  (x, n) => n >= 0 || excludesZero(x),
);
export const rootn: Lifted<typeof bare.rootn> = /* @__PURE__ */ liftOnDomain(
  bare.rootn,
  (x, n) => (n > 0 || excludesZero(x)) && (n % 2 !== 0 || x.lo >= 0),
);
export const tan: Unary = /* @__PURE__ */ lift(bare.tan, (result) =>
  bare.isEntire(result) ? "trv" : "com",
);
export const atan2: Binary = /* @__PURE__ */ lift(bare.atan2, decorateAngle);

// Step functions.
export const sign: Unary = /* @__PURE__ */ liftSteps(bare.sign, (a) => a === 0);
export const ceil: Unary = /* @__PURE__ */ liftSteps(bare.ceil, Number.isInteger);
export const floor: Unary = /* @__PURE__ */ liftSteps(bare.floor, Number.isInteger);
export const trunc: Unary = /* @__PURE__ */ liftSteps(
  bare.trunc,
  (a) => a !== 0 && Number.isInteger(a),
);
export const roundTiesToEven: Unary = /* @__PURE__ */ liftSteps(bare.roundTiesToEven, isTie);
export const roundTiesToAway: Unary = /* @__PURE__ */ liftSteps(bare.roundTiesToAway, isTie);

// Operations on sets: always "trv".
export const intersection: Binary = /* @__PURE__ */ liftTrivial(bare.intersection);
export const convexHull: Binary = /* @__PURE__ */ liftTrivial(bare.convexHull);
export const cancelMinus: Binary = /* @__PURE__ */ liftTrivial(bare.cancelMinus);
export const cancelPlus: Binary = /* @__PURE__ */ liftTrivial(bare.cancelPlus);
export const absRev: Lifted<typeof bare.absRev> = /* @__PURE__ */ liftTrivial(bare.absRev);
export const sqrRev: Lifted<typeof bare.sqrRev> = /* @__PURE__ */ liftTrivial(bare.sqrRev);
export const pownRev: Lifted<typeof bare.pownRev> = /* @__PURE__ */ liftTrivial(bare.pownRev);
export const sinRev: Lifted<typeof bare.sinRev> = /* @__PURE__ */ liftTrivial(bare.sinRev);
export const cosRev: Lifted<typeof bare.cosRev> = /* @__PURE__ */ liftTrivial(bare.cosRev);
export const tanRev: Lifted<typeof bare.tanRev> = /* @__PURE__ */ liftTrivial(bare.tanRev);
export const coshRev: Lifted<typeof bare.coshRev> = /* @__PURE__ */ liftTrivial(bare.coshRev);
export const mulRev: Lifted<typeof bare.mulRev> = /* @__PURE__ */ liftTrivial(bare.mulRev);
export const powRev1: Lifted<typeof bare.powRev1> = /* @__PURE__ */ liftTrivial(bare.powRev1);
export const powRev2: Lifted<typeof bare.powRev2> = /* @__PURE__ */ liftTrivial(bare.powRev2);

/** Two-piece division. Where b excludes zero, the first piece is decorated as `div(c, b)`. */
export function mulRevToPair(
  b: DecoratedInterval,
  c: DecoratedInterval,
): [DecoratedInterval, DecoratedInterval] {
  const piece = (i: number) => (y: Interval, x: Interval) => bare.mulRevToPair(y, x)[i];
  return [liftOnDomain(piece(0), excludesZero)(b, c), liftTrivial(piece(1))(b, c)];
}

// Numbers, NaN for NaI; and tests, false for NaI.
export const inf: Measure = /* @__PURE__ */ liftQuery(bare.inf, NaN);
export const sup: Measure = /* @__PURE__ */ liftQuery(bare.sup, NaN);
export const mid: Measure = /* @__PURE__ */ liftQuery(bare.mid, NaN);
export const rad: Measure = /* @__PURE__ */ liftQuery(bare.rad, NaN);
export const wid: Measure = /* @__PURE__ */ liftQuery(bare.wid, NaN);
export const mag: Measure = /* @__PURE__ */ liftQuery(bare.mag, NaN);
export const mig: Measure = /* @__PURE__ */ liftQuery(bare.mig, NaN);
export const isEmpty: Property = /* @__PURE__ */ liftQuery(bare.isEmpty, false);
export const isEntire: Property = /* @__PURE__ */ liftQuery(bare.isEntire, false);
export const isCommonInterval: Property = /* @__PURE__ */ liftQuery(bare.isCommonInterval, false);
export const isSingleton: Property = /* @__PURE__ */ liftQuery(bare.isSingleton, false);
export const equal: Relation = /* @__PURE__ */ liftQuery(bare.equal, false);
export const subset: Relation = /* @__PURE__ */ liftQuery(bare.subset, false);
export const interior: Relation = /* @__PURE__ */ liftQuery(bare.interior, false);
export const disjoint: Relation = /* @__PURE__ */ liftQuery(bare.disjoint, false);
export const less: Relation = /* @__PURE__ */ liftQuery(bare.less, false);
export const strictLess: Relation = /* @__PURE__ */ liftQuery(bare.strictLess, false);
export const precedes: Relation = /* @__PURE__ */ liftQuery(bare.precedes, false);
export const strictPrecedes: Relation = /* @__PURE__ */ liftQuery(bare.strictPrecedes, false);
export const isMember: Lifted<typeof bare.isMember, boolean> = /* @__PURE__ */ liftQuery(
  bare.isMember,
  false,
);
export const overlap: Lifted<typeof bare.overlap, bare.Overlap | undefined> =
  /* @__PURE__ */ liftQuery(bare.overlap, undefined);

/** {@link mid} and {@link rad} together. */
export function midRad(x: DecoratedInterval): { mid: number; rad: number } {
  return { mid: mid(x), rad: rad(x) };
}
