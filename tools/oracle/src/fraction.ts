import Big from "big.js";

/** Whatever names an exact number: a finite double, an integer, decimal text or a fraction. */
export type Exact = number | bigint | string | { readonly num: bigint; readonly den: bigint };

const float = new Float64Array(1);
const word = new BigInt64Array(float.buffer);

function bitsOf(x: number): bigint {
  float[0] = x;
  return word[0];
}

function fromBits(bits: bigint): number {
  word[0] = bits;
  return float[0];
}

/** The place of a double among all doubles in order: neighbours differ by 1, both zeros are 0. */
export function rank(x: number): bigint {
  if (Number.isNaN(x)) throw new Error("NaN has no rank");
  return x < 0 ? -bitsOf(-x) : bitsOf(Math.abs(x));
}

/** The double `count` places above `x`, or below it for a negative count. */
export function step(x: number, count: number): number {
  const place = rank(x) + BigInt(count);
  return place < 0n ? -fromBits(-place) : fromBits(place);
}

/** How many steps between neighbouring doubles lead from `a` to `b`. Throws on NaN. */
export function ulpsBetween(a: number, b: number): number {
  return Math.abs(Number(rank(b) - rank(a)));
}

const length = (n: bigint): number => n.toString(2).length;

/** An exact rational number. Make one with {@link exact}. It is reduced only on request. */
export class Fraction {
  constructor(
    readonly num: bigint,
    readonly den: bigint,
  ) {}

  add(other: Exact): Fraction {
    const { num, den } = exact(other);
    // Denominators of doubles and decimals usually divide one another, which keeps sums short.
    if (this.den % den === 0n) return new Fraction(this.num + num * (this.den / den), this.den);
    if (den % this.den === 0n) return new Fraction(this.num * (den / this.den) + num, den);
    return new Fraction(this.num * den + num * this.den, this.den * den);
  }

  sub(other: Exact): Fraction {
    return this.add(exact(other).neg());
  }

  mul(other: Exact): Fraction {
    const { num, den } = exact(other);
    return new Fraction(this.num * num, this.den * den);
  }

  div(other: Exact): Fraction {
    const { num, den } = exact(other);
    if (num === 0n) throw new Error("division by zero");
    return this.mul(num < 0n ? new Fraction(-den, -num) : new Fraction(den, num));
  }

  /** An integer power. */
  pow(n: number): Fraction {
    if (n < 0) return exact(1).div(this.pow(-n));
    return new Fraction(this.num ** BigInt(n), this.den ** BigInt(n));
  }

  neg(): Fraction {
    return new Fraction(-this.num, this.den);
  }

  abs(): Fraction {
    return this.num < 0n ? this.neg() : this;
  }

  sign(): number {
    return Number(this.num > 0n) - Number(this.num < 0n);
  }

  /** −1, 0 or 1. `other` may be infinite; NaN throws. */
  compare(other: Exact): number {
    if (other === Infinity || other === -Infinity) return -Math.sign(other);
    const { num, den } = exact(other);
    return new Fraction(this.num * den - num * this.den, 1n).sign();
  }

  equals(other: Exact): boolean {
    return this.compare(other) === 0;
  }

  atMost(other: Exact): boolean {
    return this.compare(other) <= 0;
  }

  /** Whether `lo ≤ this ≤ hi`. NaN throws. */
  within({ lo, hi }: { lo: Exact; hi: Exact }): boolean {
    return this.compare(lo) >= 0 && this.compare(hi) <= 0;
  }

  reduce(): Fraction {
    let [a, b] = [this.abs().num, this.den];
    while (b !== 0n) [a, b] = [b, a % b];
    return new Fraction(this.num / a, this.den / a);
  }

  /** The largest double that is not above this. */
  down(): number {
    if (this.compare(Number.MAX_VALUE) >= 0) return Number.MAX_VALUE;
    if (this.compare(-Number.MAX_VALUE) < 0) return -Infinity;
    // The guess needs no proof: exact comparisons move it to the answer.
    const shift = 64 + length(this.den) - length(this.num);
    const top = Number((this.num << BigInt(shift)) / this.den);
    let x = top === 0 ? 0 : top * 2 ** -(shift >> 1) * 2 ** ((shift >> 1) - shift);
    x = Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, x));
    while (this.compare(x) < 0) x = step(x, -1);
    while (this.compare(step(x, 1)) >= 0) x = step(x, 1);
    return x + 0;
  }

  /** The smallest double that is not below this. */
  up(): number {
    return 0 - this.neg().down();
  }

  /** The nearest double, with ties to even. Zero is +0. */
  nearest(): number {
    if (this.num < 0n) return 0 - this.neg().nearest();
    const below = this.down();
    const above = step(below, 1);
    const side = this.mul(2).compare(exact(below).add(above === Infinity ? 1n << 1024n : above));
    return side > 0 || (side === 0 && rank(below) % 2n === 1n) ? above : below;
  }

  toString(): string {
    return `${this.num}/${this.den}`;
  }
}

/** The exact value of a double, an integer or decimal text. Throws on NaN and infinities. */
export function exact(x: Exact): Fraction {
  if (x instanceof Fraction) return x;
  if (typeof x === "object") return new Fraction(x.num, x.den);
  if (typeof x === "bigint") return new Fraction(x, 1n);
  if (typeof x === "string") {
    const { c, e, s } = new Big(x.replace(/^\+/, ""));
    return exact(BigInt(s) * BigInt(c.join(""))).mul(exact(10n).pow(e + 1 - c.length));
  }
  if (!Number.isFinite(x)) throw new Error(`expected a finite number, got ${x}`);
  if (Number.isInteger(x)) return new Fraction(BigInt(x), 1n);
  const bits = bitsOf(Math.abs(x));
  const field = bits >> 52n;
  const size = BigInt.asUintN(52, bits) + (field === 0n ? 0n : 1n << 52n);
  return new Fraction(x < 0 ? -size : size, 1n << (1075n - (field === 0n ? 1n : field)));
}

/** The exact sum. */
export function exactSum(terms: Iterable<Exact>): Fraction {
  let total = exact(0);
  for (const term of terms) total = total.add(term);
  return total;
}

/** The exact dot product. */
export function exactDot(x: ArrayLike<Exact>, y: ArrayLike<Exact>): Fraction {
  return exactSum(Array.from(x, (term, i) => exact(term).mul(y[i])));
}
