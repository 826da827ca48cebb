// Double-double midpoints with running error bounds. An overflow leaves a part that is not finite.
// Throughout, u is the unit roundoff; a rounded result errs by at most u times its own size, plus
// an underflow that FLOOR covers, as it does the inexactness of a tiny product's error.
import type { Ball, BallArithmetic } from "@enclose/ball";
import { ldexp, productError, sumError, UNIT_ROUNDOFF as U } from "@enclose/eft";
import type { Operation } from "@enclose/expression/series";
import { sinCosInto } from "@enclose/interval-nearest/endpoints";
import { ON_ENDPOINTS } from "../jets/leading.js";
import { ZERO } from "../jets/tape.js";
import { FLOOR, GROW, growth, lower, type MidRad, upper, zeros } from "../midrad.js";
import type { Registers } from "./registers.js";

/** Cells hold `hi + lo ± rad`, with `|lo| ≤ u·|hi|`. The cell `ZERO` must stay zero. */
export class DoubleDoubleRegisters implements Registers {
  private readonly hi: Float64Array;
  private readonly lo: Float64Array;
  private readonly rad: Float64Array;
  /** The first of four cells for intermediate results. */
  private readonly spare: number;
  private readonly operands: MidRad = zeros(2);
  private readonly ends = new Float64Array(4);

  /** Unless `precise`, elementary functions are enclosed in doubles, which is far quicker. */
  constructor(
    size: number,
    private readonly stride: number,
    private readonly balls: BallArithmetic<Ball>,
    private readonly precise: boolean,
  ) {
    this.spare = size;
    this.hi = new Float64Array(size + 4);
    this.lo = new Float64Array(size + 4);
    this.rad = new Float64Array(size + 4);
  }

  copy(out: number, from: number): void {
    this.hi[out] = this.hi[from];
    this.lo[out] = this.lo[from];
    this.rad[out] = this.rad[from];
  }

  /** Only the two sums of low parts are rounded. */
  sum(out: number, from: number, b: number, sign: number): void {
    const { hi, lo, rad } = this;
    const head = hi[from] + sign * hi[b];
    const lows = lo[from] + sign * lo[b];
    const tail = sumError(hi[from], sign * hi[b], head) + lows;
    rad[out] = (rad[from] + rad[b] + U * (Math.abs(lows) + Math.abs(tail))) * GROW + FLOOR;
    hi[out] = head + tail;
    lo[out] = sumError(head, tail, head + tail);
  }

  product(
    out: number,
    from: number,
    a: number,
    b: number,
    weight: number,
    divisor: number,
    count: number,
    step: number,
  ): void {
    const { spare, stride } = this;
    if (step === 0 && weight === divisor) {
      this.dot(out, from, a, b, count);
      return;
    }
    // Equal weights are applied once, to the whole sum.
    const run = step === 0 ? count : 1;
    for (let i = 0; i < count; i += run) {
      this.ratio(spare, weight + i * step, divisor);
      this.dot(spare + 1, ZERO, a + i * stride, b - i * stride, run);
      this.dot(i + run < count ? spare + 2 : out, i === 0 ? from : spare + 2, spare, spare + 1, 1);
    }
  }

  apply(op: Operation, out: number, a: number, b: number): void {
    if (op === "mul" || op === "sqr") this.dot(out, ZERO, a, b, 1);
    else if (op === "add" || op === "sub") this.sum(out, a, b, op === "add" ? 1 : -1);
    else if (op === "neg") this.sum(out, ZERO, a, -1);
    else if (op === "div") this.divide(out, a, b);
    else if (op === "sqrt" && this.hi[a] > 0 && this.least(a) > FLOOR) this.root(out, a);
    else if (this.precise) this.write(out, this.balls[op](this.read(a), this.read(b)));
    else if (op === "sin" || op === "cos") this.wave(op, out, a);
    else this.applyInDoubles(op, out, a, b);
  }

  set(out: number, mid: number, rad: number, exponent: number): void {
    this.hi[out] = exponent === 0 ? mid : ldexp(mid, exponent);
    this.lo[out] = 0;
    this.rad[out] = exponent === 0 ? rad : ldexp(rad, exponent) * GROW + FLOOR;
  }

  enclose(out: MidRad, at: number, from: number, exponent: number): void {
    const rad = Math.abs(this.lo[from]) + this.rad[from];
    out.mid[at] = exponent === 0 ? this.hi[from] : ldexp(this.hi[from], exponent);
    out.rad[at] = (exponent === 0 ? rad : ldexp(rad, exponent)) * GROW + FLOOR;
  }

  strip(cell: number, exponent: number): number {
    const rad = this.rad[cell];
    this.rad[cell] = 0;
    return exponent === 0 ? rad : ldexp(rad, exponent) * GROW + FLOOR;
  }

  write(out: number, value: Ball): void {
    const { balls } = this;
    const head = balls.toNumber(value);
    const rest = balls.sub(value, balls.fromNumber(head));
    const tail = balls.toNumber(rest);
    const { lo, hi } = balls.bounds(balls.sub(rest, balls.fromNumber(tail)));
    this.hi[out] = head + tail;
    this.lo[out] = sumError(head, tail, head + tail);
    this.rad[out] = Math.max(-lo, hi);
  }

  read(from: number): Ball {
    const { add, fromNumber, widen } = this.balls;
    const mid = add(fromNumber(this.hi[from]), fromNumber(this.lo[from]));
    return widen(mid, fromNumber(this.rad[from]));
  }

  /**
   * `out = from + Σ a·b`. The product p of the high parts, and its addition, are error-free. Up to
   * factors of 1 + u, the two cross terms and the error of p are at most u·|p| each, so computing
   * them and their sum errs by (1 + 1 + 2 + 3)·u²·|p|, and the product of the low parts, which is
   * dropped, is u²·|p|. The two later additions are bounded as they happen.
   */
  private dot(out: number, from: number, a: number, b: number, count: number): void {
    const { hi, lo, rad, stride } = this;
    let head = hi[from];
    let tail = lo[from];
    let spread = rad[from];
    let errors = 0;
    for (let i = 0, p = a, q = b; i < count; i++, p += stride, q -= stride) {
      const x = hi[p];
      const y = hi[q];
      const product = x * y;
      const next = head + product;
      const low = productError(x, y, product) + (x * lo[q] + lo[p] * y);
      const part = sumError(head, product, next) + low;
      head = next;
      tail += part;
      errors += 8 * U * Math.abs(product) + Math.abs(part) + Math.abs(tail);
      spread += (Math.abs(x) + rad[p]) * rad[q] + rad[p] * Math.abs(y);
    }
    // Besides `count` additions: six roundings, and six factors of 1 + u for the low parts.
    rad[out] = (spread + U * errors) * growth(count + 12) + FLOOR;
    hi[out] = head + tail;
    lo[out] = sumError(head, tail, head + tail);
  }

  /** `out = n/d`. The remainder of a rounded quotient is a double, so one division is inexact. */
  private ratio(out: number, n: number, d: number): void {
    const quotient = n / d;
    const product = quotient * d;
    const tail = (n - product - productError(quotient, d, product)) / d;
    this.hi[out] = quotient;
    this.lo[out] = tail;
    this.rad[out] = U * Math.abs(tail);
  }

  /** If it is above `FLOOR`, a lower bound on the sizes of a cell's members. */
  private least(cell: number): number {
    // Dividing by GROW takes off more than the low part and the two roundings.
    return (Math.abs(this.hi[cell]) / GROW - this.rad[cell]) / GROW;
  }

  /** Leaves `a − q·b` in the spare cell, and returns a bound on its size, up to two roundings. */
  private residual(a: number, q: number, b: number): number {
    const { spare } = this;
    this.dot(spare, ZERO, q, b, 1);
    this.sum(spare, a, spare, -1);
    return Math.abs(this.hi[spare]) + Math.abs(this.lo[spare]) + this.rad[spare];
  }

  /** Adds a Newton correction to the point in cell `q`, which stays a point. */
  private correct(q: number, correction: number): void {
    const head = this.hi[q];
    this.hi[q] = head + correction;
    this.lo[q] = sumError(head, correction, head + correction);
  }

  /** For any q, `|a/b − q| = |a − q·b| / |b|`. */
  private divide(out: number, a: number, b: number): void {
    const { hi, rad, spare } = this;
    const q = spare + 3;
    const least = this.least(b);
    this.set(q, hi[a] / hi[b], 0, 0);
    this.residual(a, q, b);
    this.correct(q, hi[spare] / hi[b]);
    rad[q] = least > FLOOR ? (this.residual(a, q, b) / least) * GROW + FLOOR : Infinity;
    this.copy(out, q);
  }

  /** For a ≥ 0 and any q > 0, `|√a − q| = |a − q²| / (√a + q)`. */
  private root(out: number, a: number): void {
    const { hi, rad, spare } = this;
    const q = spare + 3;
    this.set(q, Math.sqrt(hi[a]), 0, 0);
    this.residual(a, q, q);
    this.correct(q, hi[spare] / (2 * hi[q]));
    const least = hi[q] > 0 ? hi[q] + Math.sqrt(this.least(a)) : 0;
    rad[q] = (this.residual(a, q, q) / least) * GROW + FLOOR;
    this.copy(out, q);
  }

  private applyInDoubles(op: Operation, out: number, a: number, b: number): void {
    const { operands: x, ends } = this;
    this.enclose(x, 0, a, 0);
    this.enclose(x, 1, b, 0);
    ON_ENDPOINTS[op](ends, 0, lower(x, 0), upper(x, 0), lower(x, 1), upper(x, 1));
    this.setEnds(out, 0);
  }

  /**
   * Phases grow large, so their low part δ matters: f(hi + δ) = f(hi) + δ·f'(hi), to within δ²/2,
   * since no derivative of the sine exceeds 1.
   */
  private wave(op: "sin" | "cos", out: number, a: number): void {
    const { hi, lo, rad, ends, spare } = this;
    const size = Math.abs(lo[a]) + rad[a];
    sinCosInto(ends, 0, hi[a], hi[a]);
    this.set(spare + 1, op === "sin" ? lo[a] : -lo[a], rad[a], 0);
    this.setEnds(spare + 2, op === "sin" ? 2 : 0);
    this.setEnds(out, op === "sin" ? 0 : 2);
    rad[out] = (rad[out] + 0.5 * size * size) * GROW;
    this.dot(out, out, spare + 1, spare + 2, 1);
  }

  /** The lower end plus half the width, give or take half the width: no midpoint is rounded. */
  private setEnds(out: number, at: number): void {
    const { ends, spare } = this;
    const half = 0.5 * (ends[at + 1] - ends[at]) * GROW + FLOOR;
    this.set(spare, half, half, 0);
    this.set(out, ends[at], 0, 0);
    this.sum(out, out, spare, 1);
  }
}
