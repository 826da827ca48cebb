import { copyChunk } from "./input.js";

/** The exact number `significand·2^exponent`. */
export interface Dyadic {
  readonly significand: bigint;
  readonly exponent: number;
}

const ZERO: Dyadic = { significand: 0n, exponent: 0 };

function addDyadic(a: Dyadic, b: Dyadic): Dyadic {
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

/** Terms wait in a queue, so that one tight loop spreads them over the bins. */
const QUEUE = 256;

/** An exact sum of scaled doubles: recent terms in bins of doubles, older ones in a BigInt. */
export class FixedPoint {
  private special = 0;
  private readonly bins = new Float64Array(BINS);
  private readonly queue = new Float64Array(QUEUE);
  private readonly words = new Int32Array(this.queue.buffer);
  /** Which word of a double has its sign: 1 on little-endian machines. */
  private readonly topWord = new Uint8Array(Uint16Array.of(1).buffer)[0];
  private queued = 0;
  private lowest = BINS;
  private highest = -1;
  private room = CAPACITY;
  private settled = ZERO;

  add(x: number): void {
    this.queue[this.queued++] = x;
    if (this.queued === QUEUE) this.spread(0);
  }

  addAll(values: ArrayLike<number>): void {
    for (let start = 0; start < values.length; start += QUEUE) {
      this.spread(0);
      const count = Math.min(QUEUE, values.length - start);
      copyChunk(values, start, count, this.queue, "values");
      this.queued = count;
    }
    this.spread(0);
  }

  /** Adds `(hi + lo)·2^shift`, which must lie in the range of the bins. */
  addScaled(hi: number, lo: number, shift: number): void {
    this.spread(0);
    this.add(hi);
    this.add(lo);
    this.spread(shift);
  }

  /** Moves the queued terms, times 2^shift, into the bins. */
  private spread(shift: number): void {
    const { bins, words, topWord, queued } = this;
    let { lowest, highest } = this;
    for (let i = 0; i < queued; i++) {
      const top = words[2 * i + topWord];
      const lower = words[2 * i + 1 - topWord];
      // |x| = (upper·2^32 + lower)·2^(field − 1075), where a subnormal counts as field 1.
      let field = (top >>> 20) & 0x7ff;
      let upper = top & 0xfffff;
      if (field === 0x7ff) {
        this.special += this.queue[i];
        continue;
      }
      if (field !== 0) upper |= 0x100000;
      else if ((upper | lower) !== 0) field = 1;
      else continue;
      const place = field + shift + (ORIGIN - 1075);
      const weight = ((top >> 31) | 1) << (place & 7);
      const k = place >> 3;
      bins[k] += (lower >>> 0) * weight;
      bins[k + 4] += Math.imul(upper, weight);
      if (k < lowest) lowest = k;
      if (k > highest) highest = k;
    }
    this.lowest = lowest;
    this.highest = highest;
    this.queued = 0;
    this.room -= queued;
    if (this.room < QUEUE) this.settle();
  }

  addExact(value: Dyadic): void {
    this.settled = addDyadic(this.settled, value);
  }

  /** The IEEE sum of the infinite and NaN terms so far: zero if there were none. */
  nonFinite(): number {
    this.spread(0);
    return this.special;
  }

  /** The sum of the finite terms so far. */
  total(): Dyadic {
    this.spread(0);
    if (this.room < CAPACITY) this.settle();
    return this.settled;
  }

  /** Empties the bins into the BigInt. */
  private settle(): void {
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
  }

  clear(): void {
    this.total();
    this.settled = ZERO;
    this.special = 0;
  }
}
