/** u = 2^-53: rounding to nearest errs by at most u times the size of a normal result. */
export const UNIT_ROUNDOFF = 1.1102230246251565e-16;

/** 2^-1022, the smallest positive normal double. */
export const MIN_NORMAL = 2.2250738585072014e-308;

const TWO_53 = 9007199254740992;
const TWO_MINUS_969 = 2.004168360008973e-292;
/** u(1 + 2u): a step of PHI·|x| is just over half an ulp of x. */
const PHI = 1.1102230246251568e-16;

const view: DataView = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

/**
 * ⌊log2 |x|⌋, read from the bits, so it is exact, for subnormals too.
 * Zero gives −Infinity; infinities and NaN give 1024.
 */
export function exponent(x: number): number {
  view.setFloat64(0, x);
  const field = (view.getUint32(0) >>> 20) & 0x7ff;
  if (field !== 0) return field - 1023;
  return x === 0 ? -Infinity : exponent(x * TWO_53) - 53;
}

/** 2^k for an integer k, exactly: 0 below −1074 and Infinity above 1023. */
export function powerOfTwo(k: number): number {
  if (k > 1023) return Infinity;
  if (k < -1022) return k < -1074 ? 0 : powerOfTwo(k + 53) * UNIT_ROUNDOFF;
  view.setUint32(0, (k + 1023) << 20);
  view.setUint32(4, 0);
  return view.getFloat64(0);
}

/** x·2^k for any integer k, rounded to nearest once. Exact unless it underflows or overflows. */
export function ldexp(x: number, k: number): number {
  if (k >= -1022 && k <= 1023) return x * powerOfTwo(k);
  if (x === 0 || !Number.isFinite(x)) return x;
  const e = exponent(x);
  // Both factors are normal, and the product lies in [1, 2), so these steps are exact.
  const mantissa = x * powerOfTwo(-(e >> 1)) * powerOfTwo((e >> 1) - e);
  // 2^-1075 is no double, yet a mantissa above 1 times it rounds to the smallest subnormal.
  if (e + k === -1075) return mantissa * 0.5 * Number.MIN_VALUE;
  return mantissa * powerOfTwo(e + k);
}

/** The unit in the first place: the largest power of two not above |x|, and 0 for 0. */
export function ufp(x: number): number {
  return Number.isFinite(x) ? powerOfTwo(exponent(x)) : Math.abs(x);
}

/** The unit in the last place: the spacing of the doubles just above |x|. */
export function ulp(x: number): number {
  return Number.isFinite(x) ? powerOfTwo(Math.max(exponent(x) - 52, -1074)) : Math.abs(x);
}

/**
 * The smallest double above `x`. Infinity and NaN are returned as they are; −Infinity gives the
 * most negative finite double.
 *
 * Source: Rump, Ogita, Morikura and Oishi, "Interval arithmetic with fixed rounding mode" (2016),
 * Algorithm 5.
 */
export function succ(x: number): number {
  const size = Math.abs(x);
  return size >= TWO_MINUS_969 && size < Infinity ? x + PHI * size : succAtTheEdges(x);
}

function succAtTheEdges(x: number): number {
  if (x === -Infinity) return -Number.MAX_VALUE;
  if (Math.abs(x) < 2 * MIN_NORMAL) return x + Number.MIN_VALUE;
  // Scaled up, PHI·|x| does not underflow; the neighbour is normal, so scaling back is exact.
  const scaled = x * TWO_53;
  return (scaled + PHI * Math.abs(scaled)) * UNIT_ROUNDOFF;
}

/** The largest double below `x`: the mirror image of {@link succ}. */
export function pred(x: number): number {
  return -succ(-x);
}

/** Whether the last bit of the significand is set. */
export function isOdd(x: number): boolean {
  view.setFloat64(0, x);
  return (view.getUint32(4) & 1) === 1;
}
