import {
  type Bounds,
  bitLength,
  EncloseError,
  type Rational,
  type Rounding,
  roundRational,
} from "@enclose/core";
import { checkWhole, refuseValue } from "@enclose/core/checks";
import { hasExactProductError, productError, twoProductFull } from "@enclose/eft";
import { FixedPoint } from "./fixed-point.js";
import { checkRounding, commonLength, entry, lengthOf } from "./input.js";

/** An {@link Accumulator} as plain data. Equal totals give equal data. */
export interface AccumulatorState {
  readonly version: 1;
  /** The finite terms total `significand·2^exponent`. An odd decimal integer, or `"0"`. */
  readonly significand: string;
  readonly exponent: number;
  /** The total of the other terms: `"0"`, `"Infinity"`, `"-Infinity"` or `"NaN"`. */
  readonly nonFinite: string;
}

/**
 * An exact running total of doubles and products of doubles, in constant memory.
 *
 * Guarantee: nothing is rounded until the total is read, and nothing overflows or underflows. So the
 * result has the same bits in any order, and however the terms were shared among accumulators.
 * Infinities and NaN combine as in IEEE 754. Reading the total does not change it.
 *
 * @example
 * new Accumulator().add(1e100).addProduct(0.1, 10).add(-1e100).round("up"); // 1.0000000000000002
 */
export class Accumulator {
  private readonly terms = new FixedPoint();

  /** Adds one term. */
  add(x: number): this {
    if (typeof x !== "number") refuseValue("a term", "a number", x);
    this.terms.add(x);
    return this;
  }

  /** Adds the exact product `x·y`, even if that is far outside the range of doubles. */
  addProduct(x: number, y: number): this {
    if (typeof x !== "number") refuseValue("a factor", "a number", x);
    if (typeof y !== "number") refuseValue("a factor", "a number", y);
    const product = x * y;
    if (hasExactProductError(x, y, product)) {
      this.terms.add(product);
      this.terms.add(productError(x, y, product));
    } else if (!(Number.isFinite(x) && Number.isFinite(y))) {
      this.terms.add(product);
    } else if (x !== 0 && y !== 0) {
      const { hi, lo, exponent } = twoProductFull(x, y);
      this.terms.addScaled(hi, lo, exponent);
    }
    return this;
  }

  /** Adds every entry. If one is no number this throws, and some before it may stay added. */
  addAll(values: ArrayLike<number>): this {
    lengthOf(values, "values");
    this.terms.addAll(values);
    return this;
  }

  /** Adds the exact dot product of `x` and `y`. */
  addDot(x: ArrayLike<number>, y: ArrayLike<number>): this {
    const n = commonLength(x, y);
    for (let i = 0; i < n; i++) this.addProduct(entry(x, i, "x"), entry(y, i, "y"));
    return this;
  }

  /** Adds the total of `other`, which keeps its value. */
  merge(other: Accumulator): this {
    if (!(other instanceof Accumulator)) refuseValue("other", "an Accumulator", other);
    this.terms.addExact(other.terms.total());
    this.terms.add(other.terms.nonFinite());
    return this;
  }

  /** Sets the total to zero, which is cheaper than a new accumulator. */
  reset(): this {
    this.terms.clear();
    return this;
  }

  /** The total, rounded once. Zero is +0. */
  round(rounding: Rounding = "nearest"): number {
    checkRounding(rounding);
    const nonFinite = this.terms.nonFinite();
    return nonFinite === 0 ? roundRational(this.toRational(), rounding) : nonFinite;
  }

  /** The total rounded down and up: the tightest enclosure by doubles. */
  bounds(): Bounds {
    return { lo: this.round("down"), hi: this.round("up") };
  }

  /**
   * The exact total, not always in lowest terms.
   *
   * @throws `non-finite` if a term was infinite or NaN.
   */
  toRational(): Rational {
    const nonFinite = this.terms.nonFinite();
    if (nonFinite !== 0) throw new EncloseError("non-finite", `the total is ${nonFinite}`);
    const { significand, exponent } = this.terms.total();
    return exponent >= 0
      ? { num: significand << BigInt(exponent), den: 1n }
      : { num: significand, den: 1n << BigInt(-exponent) };
  }

  /** The exact state, to store or to send to another thread. */
  toJSON(): AccumulatorState {
    const { significand, exponent } = this.terms.total();
    const zeros = significand === 0n ? 0 : bitLength(significand & -significand) - 1;
    return {
      version: 1,
      significand: String(significand >> BigInt(zeros)),
      exponent: significand === 0n ? 0 : exponent + zeros,
      nonFinite: String(this.terms.nonFinite()),
    };
  }

  /** The accumulator that {@link toJSON} described. */
  static fromJSON(state: AccumulatorState): Accumulator {
    if (typeof state?.version !== "number") refuseValue("state", "a stored accumulator", state);
    const { version, significand, exponent, nonFinite } = state;
    if (version !== 1) {
      throw new EncloseError("unsupported", `this release reads version 1, not ${version}`);
    }
    if (typeof significand !== "string" || !/^-?\d{1,10000}$/.test(significand)) {
      refuseValue("state.significand", "an integer of up to 10000 digits, as text", significand);
    }
    checkWhole("state.exponent", exponent, -2148, 30000);
    if (!["0", "Infinity", "-Infinity", "NaN"].includes(nonFinite)) {
      refuseValue("state.nonFinite", '"0", "Infinity", "-Infinity" or "NaN"', nonFinite);
    }
    const accumulator = new Accumulator().add(Number(nonFinite));
    accumulator.terms.addExact({ significand: BigInt(significand), exponent });
    return accumulator;
  }
}
