// Quad-double arithmetic. Parts of a result are sorted into levels: level i is about u^i of the whole.
import { EncloseError } from "@enclose/core";
import { sumError } from "@enclose/eft";
import * as dd from "./double-double.js";
import {
  BINARY64,
  canonical,
  negated,
  rescaled,
  rescaledRoot,
  roundedSum,
} from "./terms/canonical.js";

/** A canonical expansion of four doubles. About 64 digits. */
export type QuadDouble = readonly [number, number, number, number];

const quad = (terms: readonly number[]): QuadDouble => terms as QuadDouble;

/** 2^-600 and 2^600: between them, five levels neither underflow nor overflow. */
const TINY = 2.409919865102884e-181;
const HUGE = 4.149515568880993e180;
const isOrdinary = (x: number): boolean => Math.abs(x) > TINY && Math.abs(x) < HUGE;

/** 1 + 2^-52: it pushes a tie over, and nothing smaller. */
const NUDGE = 1.0000000000000002;

/** The input of {@link settle}. Doubles passed as arguments would each be boxed. */
const levels = /* @__PURE__ */ new Float64Array(5);

/** The sum of the five levels, canonical. Only the last term is rounded, by u⁴(1 + O(u)). */
function settle(): QuadDouble {
  const s3 = levels[3] + levels[4];
  const s2 = levels[2] + s3;
  const s1 = levels[1] + s2;
  const r0 = levels[0] + s1;
  const e1 = sumError(levels[0], s1, r0);
  const e2 = sumError(levels[1], s2, s1);
  const e3 = sumError(levels[2], s3, s2);
  const r1 = e1 + e2;
  const t = sumError(e1, e2, r1);
  const r2 = t + e3;
  const r3 = sumError(t, e3, r2) + sumError(levels[3], levels[4], s3);
  // Two sweeps nearly always suffice. The test proves that they did.
  const settled =
    r0 + (r2 === 0 ? r1 : r1 * NUDGE) === r0 &&
    r1 + (r3 === 0 ? r2 : r2 * NUDGE) === r1 &&
    r2 + r3 === r2;
  if (settled) return [r0, r1, r2, r3];
  if (Number.isNaN(r0)) {
    throw new EncloseError("invalid-argument", "a quad-double has four terms; see fromTerms()");
  }
  return quad(canonical(Array.from(levels), 4, BINARY64));
}

/**
 * `x + y` within 2u⁴. With m = |x₀| + |y₀|, levels 0 to 3 are exact, and level 4 holds under 100u⁴m,
 * so its three roundings err by under 300u⁵m. That is below u⁴/2 of a sum above 2^-40·m. Sums that
 * cancel further are formed exactly.
 */
export function add(x: QuadDouble, y: QuadDouble): QuadDouble {
  const s0 = x[0] + y[0];
  const size = Math.abs(x[0]) + Math.abs(y[0]);
  if (!(Math.abs(s0) * 5e11 > size && size < 1e300)) return quad(roundedSum(x, y, BINARY64));
  const s1 = x[1] + y[1];
  const s2 = x[2] + y[2];
  const s3 = x[3] + y[3];
  const e0 = sumError(x[0], y[0], s0);
  const e1 = sumError(x[1], y[1], s1);
  const e2 = sumError(x[2], y[2], s2);
  const c1 = s1 + e0;
  const f = sumError(s1, e0, c1);
  const b2 = s2 + e1;
  const c2 = b2 + f;
  const g = sumError(s2, e1, b2);
  const h = sumError(b2, f, c2);
  const a3 = s3 + e2;
  const b3 = g + h;
  const c3 = a3 + b3;
  levels[0] = s0;
  levels[1] = c1;
  levels[2] = c2;
  levels[3] = c3;
  levels[4] =
    sumError(x[3], y[3], s3) + sumError(s3, e2, a3) + (sumError(g, h, b3) + sumError(a3, b3, c3));
  return settle();
}

/** `x − y` within 2u⁴. */
export function sub(x: QuadDouble, y: QuadDouble): QuadDouble {
  return add(x, [-y[0], 0 - y[1], 0 - y[2], 0 - y[3]]);
}

/** The split of Dekker's product, apart so that each term is split once. */
const upperHalf = (a: number): number => {
  const spread = 134217729 * a;
  return spread - (spread - a);
};

/**
 * `x·y` within 128u⁴, and identical to `y·x`, as mirrored products are added first.
 *
 * Levels 0 to 2 are exact. In units of u³|x₀y₀|, the twelve partial sums of level 3 are at most
 * 2, 2, 4, 2, 3, 7, 5, 7, 14, 10, 20 and 34, which makes 110. Its products add 4, and level 4,
 * which is dropped, adds 3.
 */
export function mul(x: QuadDouble, y: QuadDouble): QuadDouble {
  const p00 = x[0] * y[0];
  if (!(isOrdinary(p00) && Math.abs(x[0]) + Math.abs(y[0]) < HUGE)) {
    return quad(rescaled(mul, 1, x, y, BINARY64));
  }
  const p01 = x[0] * y[1];
  const p10 = x[1] * y[0];
  const p02 = x[0] * y[2];
  const p20 = x[2] * y[0];
  const p11 = x[1] * y[1];
  const x0Hi = upperHalf(x[0]);
  const x1Hi = upperHalf(x[1]);
  const x2Hi = upperHalf(x[2]);
  const y0Hi = upperHalf(y[0]);
  const y1Hi = upperHalf(y[1]);
  const y2Hi = upperHalf(y[2]);
  const x0Lo = x[0] - x0Hi;
  const x1Lo = x[1] - x1Hi;
  const x2Lo = x[2] - x2Hi;
  const y0Lo = y[0] - y0Hi;
  const y1Lo = y[1] - y1Hi;
  const y2Lo = y[2] - y2Hi;
  // The cross terms have an exact sum, and adding them first keeps the result symmetric in underflow.
  // Written out: a helper would exceed V8's budget for inlining, and each call would box six doubles.
  const e00 = x0Hi * y0Hi - p00 + (x0Hi * y0Lo + x0Lo * y0Hi) + x0Lo * y0Lo;
  const e01 = x0Hi * y1Hi - p01 + (x0Hi * y1Lo + x0Lo * y1Hi) + x0Lo * y1Lo;
  const e10 = x1Hi * y0Hi - p10 + (x1Hi * y0Lo + x1Lo * y0Hi) + x1Lo * y0Lo;
  const e02 = x0Hi * y2Hi - p02 + (x0Hi * y2Lo + x0Lo * y2Hi) + x0Lo * y2Lo;
  const e20 = x2Hi * y0Hi - p20 + (x2Hi * y0Lo + x2Lo * y0Hi) + x2Lo * y0Lo;
  const e11 = x1Hi * y1Hi - p11 + (x1Hi * y1Lo + x1Lo * y1Hi) + x1Lo * y1Lo;
  const b1 = p01 + p10;
  const c1 = b1 + e00;
  const f1 = sumError(p01, p10, b1);
  const f2 = sumError(b1, e00, c1);
  const a = p02 + p20;
  const b = a + p11;
  const c = e01 + e10;
  const d = b + c;
  const f = f1 + f2;
  const c2 = d + f;
  const products = x[0] * y[3] + x[3] * y[0] + (x[1] * y[2] + x[2] * y[1]) + (e02 + e20 + e11);
  const early = sumError(p02, p20, a) + sumError(a, p11, b) + sumError(e01, e10, c);
  const late = sumError(b, c, d) + sumError(f1, f2, f) + sumError(d, f, c2);
  levels[0] = p00;
  levels[1] = c1;
  levels[2] = c2;
  levels[3] = products + early + late;
  levels[4] = 0;
  return settle();
}

const head = (x: QuadDouble): dd.DoubleDouble => [x[0], x[1]];
const widen = (x: dd.DoubleDouble): QuadDouble => [x[0], x[1], 0, 0];

/**
 * `x / y` within 512u⁴, by two double-double quotients. Each errs by 15u², its operands being cut
 * to two terms, which makes 225u⁴. The product in the remainder adds 128u⁴ and the last sum 2u⁴.
 */
export function div(x: QuadDouble, y: QuadDouble): QuadDouble {
  if (!(isOrdinary(x[0]) && isOrdinary(y[0]) && isOrdinary(x[0] / y[0]))) {
    return quad(rescaled(div, -1, x, y, BINARY64));
  }
  const q = widen(dd.div(head(x), head(y)));
  return add(q, widen(dd.div(remainder(x, mul(q, y)), head(y))));
}

/**
 * `√x` within 256u⁴, by one Newton step from a double-double root, which errs by 5.5u². The step's
 * quotient errs by 14u² of that (77u⁴), its square by 64u⁴, the step itself by 16u⁴, the sum by 2u⁴.
 */
export function sqrt(x: QuadDouble): QuadDouble {
  if (!(isOrdinary(x[0]) && x[0] > 0)) return quad(rescaledRoot(sqrt, x, BINARY64));
  const s = widen(dd.sqrt(head(x)));
  return add(s, widen(dd.div(remainder(x, mul(s, s)), [2 * s[0], 2 * s[1]])));
}

/** `x − y` to two terms, for operands that cancel. */
function remainder(x: QuadDouble, y: QuadDouble): dd.DoubleDouble {
  return head(quad(roundedSum(x, negated(y), BINARY64)));
}
