import { powerOfTwo } from "@enclose/eft";
import { karpDiv, karpSqrt } from "../networks/karp.js";
import { scalarsOf } from "../networks/numbers.js";
import { type Pair, type PairOperations, pairOperations, type Scalars } from "../networks/pair.js";
import { type Quad, quadOperations } from "../networks/quad.js";
import { arithmeticOf, type ExpansionArithmetic } from "../terms/arithmetic.js";
import {
  BINARY32,
  canonical,
  checked,
  type Expansion,
  isRegular,
  negated,
  padded,
  rescaled,
  rescaledRoot,
  roundedSum,
  scaled,
} from "../terms/canonical.js";
import type { Field } from "../terms/field.js";

/** A canonical expansion of two binary32 values: 48 bits, in the range of binary32. */
export type Df64 = Pair<number>;

/** A canonical expansion of four binary32 values: 96 bits, in the range of binary32. */
export type Qf128 = Quad<number>;

const floats: Scalars<number> = /* @__PURE__ */ Object.assign(/* @__PURE__ */ scalarsOf(BINARY32), {
  fusedError: (a: number, b: number, p: number) => BINARY32.productError(a, b, p),
});

/** df64 operations as a shader does them, with no care for the edges of the range. */
export const floatPairs: PairOperations<number> = /* @__PURE__ */ pairOperations(floats);

/** Error-free transformations of binary32 values. Each is exact unless it overflows or underflows. */
interface Transformations
  extends Pick<PairOperations<number>, "twoSum" | "fastTwoSum" | "split" | "twoProduct"> {
  twoProductFma(a: number, b: number): Pair<number>;
}

function makeTransformations(): Transformations {
  const { twoSum, fastTwoSum, split, twoProduct } = pairOperations(scalarsOf(BINARY32));
  return { twoSum, fastTwoSum, split, twoProduct, twoProductFma: floatPairs.twoProduct };
}

/** `fastTwoSum` needs `|a| ≥ |b|`. `split` and `twoProduct` need operands of at most 2^115 in size. */
export const float32: Transformations = /* @__PURE__ */ makeTransformations();

/** A sum, done again with care if it is zero or not finite. */
const guarded =
  <T extends Expansion>(add: (x: T, y: T) => T, terms: number) =>
  (x: T, y: T): T => {
    const sum = add(checked(x, terms) as T, checked(y, terms) as T);
    return isRegular(sum) ? sum : (roundedSum(x, y, BINARY32) as Expansion as T);
  };

/** Extends bare operations to the whole range and to special values. */
function complete<T extends Expansion>(
  bare: Pick<Field<T>, "terms" | "errorBounds" | "add" | "mul" | "div" | "sqrt">,
): ExpansionArithmetic<T> {
  const cast = (x: Expansion): T => x as T;
  const add = guarded(bare.add, bare.terms);
  return arithmeticOf<T>({
    ...bare,
    base: BINARY32,
    add,
    sub: (x, y) => add(x, cast(negated(y))),
    mul: (x, y) => cast(rescaled(bare.mul, 1, x, y, BINARY32)),
    div: (x, y) => cast(rescaled(bare.div, -1, x, y, BINARY32)),
    sqrt: (x) => cast(rescaledRoot(bare.sqrt, x, BINARY32)),
    neg: (x) => cast(negated(x)),
    scale: (x, k) => cast(scaled(x, k, BINARY32)),
    fromNumber(x) {
      const hi = Math.fround(x);
      if (hi === x || !isRegular([hi])) return cast(padded(hi, bare.terms));
      const middle = Math.fround(x - hi);
      return cast(canonical([hi, middle, Math.fround(x - hi - middle)], bare.terms, BINARY32));
    },
  });
}

function makeDf64(): ExpansionArithmetic<Df64> {
  const u2 = powerOfTwo(-48);
  return complete<Df64>({
    terms: 2,
    errorBounds: { add: (3 + 16 * powerOfTwo(-24)) * u2, mul: 7 * u2, div: 20 * u2, sqrt: 21 * u2 },
    add: floatPairs.add,
    mul: floatPairs.mul,
    div: (x, y) => karpDiv(floats, floatPairs, x, y),
    sqrt: (x) => karpSqrt(floats, floatPairs, x),
  });
}

interface Qf128Arithmetic extends ExpansionArithmetic<Qf128> {
  /** Thall's Figure 7: `x + y` within 2^-95·(|x| + |y|), with fewer terms to renormalise. */
  addFast(x: Qf128, y: Qf128): Qf128;
}

function makeQf128(): Qf128Arithmetic {
  const u4 = powerOfTwo(-96);
  const settle = (terms: number[]): Qf128 => canonical(terms, 4, BINARY32) as Expansion as Qf128;
  const { addFast, ...quads } = quadOperations(floats, floatPairs, settle);
  const errorBounds = { add: 2 * u4, mul: 2 * u4, div: 256 * u4, sqrt: 128 * u4 };
  return { ...complete<Qf128>({ ...quads, terms: 4, errorBounds }), addFast: guarded(addFast, 4) };
}

/** Pairs of binary32 values. Results keep all their bits above about 2^-101 in size. */
export const df64: ExpansionArithmetic<Df64> = /* @__PURE__ */ makeDf64();

/** Quads of binary32 values. Results keep all their bits above about 2^-53 in size. */
export const qf128: Qf128Arithmetic = /* @__PURE__ */ makeQf128();
