import { EncloseError } from "@enclose/core";
import { powerOfTwo } from "@enclose/eft";
import * as dd from "./double-double.js";
import { fastSines } from "./double-double-sine.js";
import * as qd from "./quad-double.js";
import { arithmeticOf, type ExpansionArithmetic } from "./terms/arithmetic.js";
import {
  BINARY64,
  checked,
  type Expansion,
  negated,
  padded,
  rescaled,
  rescaledRoot,
  roundedSum,
  scaled,
} from "./terms/canonical.js";
import { product, quotient, root } from "./terms/exact.js";

/** Whether `term·2^k` is exact and finite, given as `result`. */
const survives = (term: number, result: number): boolean =>
  term === 0 ? result === 0 : Math.abs(result) > 1e-300 && Math.abs(result) < Infinity;

function makeDoubleDouble(): ExpansionArithmetic<dd.DoubleDouble> {
  const u2 = powerOfTwo(-106);
  const { add, sub, mul, div, sqrt, neg } = dd;
  const generic = arithmeticOf<dd.DoubleDouble>({
    terms: 2,
    base: BINARY64,
    errorBounds: { add: (3 + 16 * powerOfTwo(-53)) * u2, mul: 7 * u2, div: 13 * u2, sqrt: 5 * u2 },
    add,
    sub,
    mul,
    div,
    sqrt,
    neg,
    fromNumber: (x) => [x, 0],
    scale(x, k) {
      const factor = powerOfTwo(k);
      const hi = x[0] * factor;
      const lo = x[1] * factor;
      if (survives(x[0], hi) && survives(x[1], lo)) return [hi, lo];
      return scaled(x, k, BINARY64) as Expansion as dd.DoubleDouble;
    },
  });
  const { abs, compare, equal, less, min, max } = dd;
  return { ...generic, ...fastSines(generic), abs, compare, equal, less, min, max };
}

function makeQuadDouble(): ExpansionArithmetic<qd.QuadDouble> {
  const u4 = powerOfTwo(-212);
  const { add, sub, mul, div, sqrt } = qd;
  return arithmeticOf<qd.QuadDouble>({
    terms: 4,
    base: BINARY64,
    errorBounds: { add: 2 * u4, mul: 128 * u4, div: 512 * u4, sqrt: 256 * u4 },
    add,
    sub,
    mul,
    div,
    sqrt,
    neg: (x) => [-x[0], 0 - x[1], 0 - x[2], 0 - x[3]],
    fromNumber: (x) => [x, 0, 0, 0],
    scale(x, k) {
      const factor = powerOfTwo(k);
      const y: qd.QuadDouble = [x[0] * factor, x[1] * factor, x[2] * factor, x[3] * factor];
      if (x.every((term, i) => survives(term, y[i]))) return y;
      return scaled(x, k, BINARY64) as Expansion as qd.QuadDouble;
    },
  });
}

/** Pairs of doubles: 106 bits, about 32 digits. */
export const doubleDouble: ExpansionArithmetic<dd.DoubleDouble> =
  /* @__PURE__ */ makeDoubleDouble();

/** Four doubles: 212 bits, about 64 digits. */
export const quadDouble: ExpansionArithmetic<qd.QuadDouble> = /* @__PURE__ */ makeQuadDouble();

/** With more terms, those of a number near 1 come too close to underflow. */
const MAX_TERMS = 18;

/**
 * The arithmetic of expansions with `terms` doubles, from 2 to 18.
 *
 * Guarantee: add, sub, mul, div and sqrt have a relative error of at most 2·2^(−53·terms). Terms
 * that underflow add at most 2^-1075 each.
 */
export function expansionArithmetic(terms: number): ExpansionArithmetic<Expansion> {
  if (!(Number.isInteger(terms) && terms >= 2 && terms <= MAX_TERMS)) {
    throw new EncloseError(
      "invalid-argument",
      `terms must be a whole number from 2 to ${MAX_TERMS}, not ${terms}; @enclose/ball goes further`,
    );
  }
  const bound = powerOfTwo(1 - 53 * terms);
  return arithmeticOf<Expansion>({
    terms,
    base: BINARY64,
    errorBounds: { add: bound, mul: bound, div: bound, sqrt: bound },
    add: (x, y) => roundedSum(checked(x, terms), y, BINARY64),
    sub: (x, y) => roundedSum(checked(x, terms), negated(checked(y, terms)), BINARY64),
    mul: (x, y) =>
      rescaled((a, b) => product(a, b, terms, BINARY64), 1, checked(x, terms), y, BINARY64),
    div: (x, y) =>
      rescaled(
        (a, b) => quotient(a, b, terms + 1, terms, BINARY64),
        -1,
        checked(x, terms),
        y,
        BINARY64,
      ),
    sqrt: (x) => rescaledRoot((a) => root(a, terms), checked(x, terms), BINARY64),
    neg: negated,
    fromNumber: (x) => padded(x, terms),
    scale: (x, k) => scaled(x, k, BINARY64),
  });
}
