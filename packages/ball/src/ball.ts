// The representation, and the one place where a midpoint is rounded.
import { bitLength } from "@enclose/core";
import { addUp, exponent as exponentOf, ldexp, powerOfTwo } from "@enclose/eft";

/**
 * The real numbers within `radius·2^radiusExponent` of `mantissa·2^exponent`. It is plain data, and
 * can be posted to a worker. Make one with an arithmetic, never by hand.
 */
export interface Ball {
  readonly mantissa: bigint;
  readonly exponent: number;
  /** In [1, 2); 0 for an exact number; Infinity for the undefined ball. */
  readonly radius: number;
  readonly radiusExponent: number;
  /** `lead·2^top` is the midpoint to a relative 2^-51, and `|lead|` is 0 or in [1, 2). */
  readonly lead: number;
  readonly top: number;
}

/** How a result is rounded. */
export interface Precision {
  /** At least 53, which the accuracy of `lead` needs. Infinity keeps sums and products exact. */
  readonly bits: number;
  /** Whether rounding errors go into the radius. If not, they are forgotten. */
  readonly enclosing: boolean;
}

export const atBits = (bits: number): Precision => ({ bits, enclosing: true });
export const EXACT: Precision = { bits: Infinity, enclosing: true };
/** For radii and slopes. */
export const COARSE: Precision = { bits: 60, enclosing: true };

/** 2^50 bounds every binary exponent, so that sums of a few of them are exact as doubles. */
export const MAX_EXPONENT = 1125899906842624;

/**
 * 1 + 32u, with u = 2^-53. A formula of positive doubles with at most three leads (4u each) and
 * twelve roundings (u each, this product included) errs by less than 25u, so times this it is an
 * upper bound. Its operands have their exponents kept apart, so nothing underflows or overflows.
 */
export const ROUND_UP = 1.0000000000000036;

/** A mantissa may run this many bits over the precision, which saves most sums a shift. */
const SPARE_BITS = 16;

function make(
  mantissa: bigint,
  exponent: number,
  lead: number,
  top: number,
  radius: number,
  radiusExponent: number,
): Ball {
  return { mantissa, exponent, radius, radiusExponent, lead, top };
}

/** The result of anything that may be undefined, or is too large to hold. */
export const UNDEFINED: Ball = /* @__PURE__ */ make(0n, 0, 0, 0, Infinity, 0);
export const ZERO: Ball = /* @__PURE__ */ make(0n, 0, 0, 0, 0, 0);
export const ONE: Ball = /* @__PURE__ */ make(1n, 0, 1, 0, 0, 0);
export const TWO: Ball = /* @__PURE__ */ make(1n, 1, 1, 1, 0, 0);

export const isDefined = (x: Ball): boolean => x.radius < Infinity;
export const isExact = (x: Ball): boolean => x.radius === 0;
export const isZero = (x: Ball): boolean => x.radius === 0 && x.lead === 0;

const MAX_GAP = 400;
const HALVINGS: Float64Array = /* @__PURE__ */ Float64Array.from({ length: MAX_GAP + 1 }, (_, k) =>
  powerOfTwo(-k),
);

/** At least `size·2^-gap`, for `gap ≥ 0`. Capping the gap only enlarges it, and keeps it exact. */
export const shrunk = (size: number, gap: number): number =>
  size * HALVINGS[Math.min(gap, MAX_GAP)];

/** An upper bound `size·2^exponent` on a sum of errors. */
export class ErrorSum {
  size = 0;
  exponent = 0;

  /** Adds `size·2^exponent`, for a size that is 0 or within 2^±100. */
  add(size: number, exponent: number): this {
    if (size === 0) return this;
    const gap = exponent - this.exponent;
    if (this.size === 0) {
      this.size = size;
      this.exponent = exponent;
    } else if (gap > 0) {
      this.size = addUp(size, shrunk(this.size, gap));
      this.exponent = exponent;
    } else this.size = addUp(this.size, shrunk(size, 0 - gap));
    return this;
  }

  addRadius(x: Ball): this {
    return this.add(x.radius, x.radiusExponent);
  }

  addMidpoint(x: Ball): this {
    return this.add(Math.abs(x.lead) * ROUND_UP, x.top);
  }
}

const counts: bigint[] = [];

/** `BigInt(n)` for `n ≥ 0`. The conversion costs as much as a short shift, so small ones are kept. */
export function count(n: number): bigint {
  if (n >= 1024) return BigInt(n);
  while (counts.length <= n) counts.push(BigInt(counts.length));
  return counts[n];
}

/** `⌊m·2^k⌋`. */
export function shift(m: bigint, k: number): bigint {
  if (k === 0) return m;
  return k > 0 ? m << count(k) : m >> count(-k);
}

function assemble(m: bigint, exponent: number, lead: number, top: number, error: ErrorSum): Ball {
  if (top > MAX_EXPONENT) return UNDEFINED;
  if (top < -MAX_EXPONENT) return assemble(0n, 0, 0, 0, error.add(2, -MAX_EXPONENT));
  if (error.size === 0) return make(m, exponent, lead, top, 0, 0);
  const excess = exponentOf(error.size);
  const radiusExponent = Math.max(error.exponent + excess, -MAX_EXPONENT);
  if (!(error.size < Infinity) || radiusExponent > MAX_EXPONENT) return UNDEFINED;
  return make(m, exponent, lead, top, error.size * powerOfTwo(-excess), radiusExponent);
}

/**
 * A ball that contains `m·2^exponent ± error`, with its midpoint cut to the precision. The cut adds
 * at most 2^-bits of the midpoint to the radius, and nothing if an exact number loses no bits.
 *
 * Requires: `|m| < 2^length`. The error sum is used up.
 */
export function rounded(
  m: bigint,
  exponent: number,
  length: number,
  error: ErrorSum,
  { bits, enclosing }: Precision,
): Ball {
  // The head is m to a relative u + 2^-64: one rounding, and the bits dropped to avoid overflow.
  let dropped = length > 1020 ? length - 192 : 0;
  let head = Number(shift(m, -dropped));
  if (dropped > 0 && Math.abs(head) < 4e19) {
    dropped = Math.max(0, bitLength(m) - 192);
    head = Number(shift(m, -dropped));
  }
  if (head === 0) return assemble(0n, 0, 0, 0, error);
  const place = exponentOf(head);
  const lead = head * powerOfTwo(-place);
  const top = exponent + dropped + place;
  if (!enclosing && top < -MAX_EXPONENT) return ZERO;
  const excess = dropped + place - bits - 1;
  if (excess <= SPARE_BITS) return assemble(m, exponent, lead, top, error);
  // The cut moves the midpoint by less than 2^(top − bits − 1) ≤ 2^(top − 54): `lead` stays valid.
  const cut = count(excess);
  const kept = m >> cut;
  if (enclosing && (error.size !== 0 || kept << cut !== m)) error.add(1, exponent + excess);
  return assemble(kept, exponent + excess, lead, top, error);
}

/** A length with `|mantissa| < 2^length`. */
export const lengthOf = (x: Ball): number => x.top - x.exponent + 2;

/** The midpoint of `x` at the precision, with `error` in place of its radius. */
export function withError(x: Ball, error: ErrorSum, p: Precision): Ball {
  return lengthOf(x) <= p.bits + SPARE_BITS
    ? assemble(x.mantissa, x.exponent, x.lead, x.top, error)
    : rounded(x.mantissa, x.exponent, lengthOf(x), error, p);
}

export const round = (x: Ball, p: Precision): Ball => withError(x, new ErrorSum().addRadius(x), p);

/** Exactly `m·2^exponent`. */
export function dyadic(m: bigint, exponent = 0, length: number = bitLength(m)): Ball {
  return rounded(m, exponent, length, new ErrorSum(), EXACT);
}

/** The same ball without the trailing zeros of its mantissa, which would slow later products. */
export function shortened(x: Ball): Ball {
  if (x.lead === 0) return x;
  const zeros = bitLength(x.mantissa & -x.mantissa) - 1;
  const mantissa = shift(x.mantissa, -zeros);
  return make(mantissa, x.exponent + zeros, x.lead, x.top, x.radius, x.radiusExponent);
}

/** Exactly `x·2^k`. NaN and the infinities give the undefined ball. */
export function fromNumber(x: number, k = 0): Ball {
  if (!Number.isFinite(x)) return UNDEFINED;
  if (x === 0) return ZERO;
  const top = exponentOf(x);
  const last = Number.isSafeInteger(x) ? 0 : top - 52;
  return make(BigInt(ldexp(x, -last)), last + k, ldexp(x, -top), top + k, 0, 0);
}

export function midpoint(x: Ball): Ball {
  return isExact(x) || !isDefined(x) ? x : make(x.mantissa, x.exponent, x.lead, x.top, 0, 0);
}

export const radius = (x: Ball): Ball => fromNumber(x.radius, x.radiusExponent);

export function neg(x: Ball): Ball {
  return make(-x.mantissa, x.exponent, 0 - x.lead, x.top, x.radius, x.radiusExponent);
}

/** `x·2^k` for an integer `k`: exact within the range of exponents. */
export function scale(x: Ball, k: number): Ball {
  const error = new ErrorSum().add(x.radius, x.radiusExponent + k);
  if (x.lead === 0) return assemble(0n, 0, 0, 0, error);
  return assemble(x.mantissa, x.exponent + k, x.lead, x.top + k, error);
}

/** `x` with the largest size of a member of `by` added to its radius. */
export function widen(x: Ball, by: Ball): Ball {
  const error = new ErrorSum().addRadius(x).addRadius(by);
  // A mantissa that fits a double gives the size without rounding.
  if (lengthOf(by) <= 54) error.add(Math.abs(Number(by.mantissa)), by.exponent);
  else error.addMidpoint(by);
  return withError(x, error, EXACT);
}

/** An integer `e` with `|t| ≤ 2^e` for every `t` in `x`; −Infinity for 0, Infinity if undefined. */
export function exponentAbove(x: Ball): number {
  if (!isDefined(x)) return Infinity;
  const { size, exponent } = new ErrorSum().addMidpoint(x).addRadius(x);
  return exponentOf(size) + exponent + 1;
}

/** About −log2 of the relative radius: Infinity if exact, negative if the ball reaches past 0. */
export function accuracy(x: Ball): number {
  if (isExact(x)) return Infinity;
  return x.lead === 0 ? -Infinity : x.top - x.radiusExponent - 1;
}

/** The midpoint, to a few units in the last place of a double. */
export const toNumber = (x: Ball): number => (isDefined(x) ? ldexp(x.lead, x.top) : NaN);
