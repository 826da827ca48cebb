/** The exact number `significand·2^exponent`. */
export interface Dyadic {
  readonly significand: bigint;
  readonly exponent: number;
}

export const ZERO: Dyadic = { significand: 0n, exponent: 0 };

export function addDyadic(a: Dyadic, b: Dyadic): Dyadic {
  if (a.significand === 0n) return b;
  if (b.significand === 0n) return a;
  if (a.exponent < b.exponent) return addDyadic(b, a);
  const aligned = a.significand << BigInt(a.exponent - b.exponent);
  return { significand: aligned + b.significand, exponent: b.exponent };
}

/**
 * Bin k counts units of 2^(8k − ORIGIN). The tail of the smallest product is at least 2^-104 times
 * 2^-2148, and its last bit lies 52 places further down. The largest product is 2^2048.
 */
const ORIGIN = 2304;
const BINS = 544;
/** One term adds under 2^39 to a bin, so after 2^14 terms each is still an exact integer. */
const CAPACITY = 16384;

const view: DataView = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

/** An exact sum of scaled doubles: recent terms in bins of doubles, older ones in a BigInt. */
export class FixedPoint {
  private readonly bins = new Float64Array(BINS);
  private lowest = BINS;
  private highest = -1;
  private room = CAPACITY;
  private settled = ZERO;

  /** Adds `x·2^shift`, for finite `x`. The product must lie in the range of the bins. */
  add(x: number, shift: number): void {
    if (x === 0) return;
    view.setFloat64(0, x, true);
    const top = view.getInt32(4, true);
    const field = (top >>> 20) & 0x7ff;
    // |x| = (upper·2^32 + lower)·2^(field − 1075), where a subnormal counts as field 1.
    const upper = (top & 0xfffff) | (field === 0 ? 0 : 0x100000);
    const place = (field === 0 ? 1 : field) + shift + (ORIGIN - 1075);
    const weight = ((top >> 31) | 1) << (place & 7);
    const k = place >> 3;
    const bins = this.bins;
    bins[k] += view.getUint32(0, true) * weight;
    bins[k + 4] += Math.imul(upper, weight);
    if (k < this.lowest) this.lowest = k;
    if (k > this.highest) this.highest = k;
    if (--this.room === 0) this.total();
  }

  addExact(value: Dyadic): void {
    this.settled = addDyadic(this.settled, value);
  }

  /** The sum so far. It empties the bins into the BigInt. */
  total(): Dyadic {
    if (this.room === CAPACITY) return this.settled;
    const { bins, lowest } = this;
    let significand = 0n;
    let at = this.highest + 4;
    for (let k = at; k >= lowest; k--) {
      if (bins[k] === 0) continue;
      significand = (significand << BigInt(8 * (at - k))) + BigInt(bins[k]);
      bins[k] = 0;
      at = k;
    }
    this.addExact({ significand, exponent: 8 * at - ORIGIN });
    this.lowest = BINS;
    this.highest = -1;
    this.room = CAPACITY;
    return this.settled;
  }

  clear(): void {
    this.total();
    this.settled = ZERO;
  }
}
