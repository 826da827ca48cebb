import type { Ball, BallArithmetic } from "@enclose/ball";
import { setBounds } from "../midrad.js";
import type { RegisterFactory } from "./registers.js";

/** Registers of balls, at any precision. */
export function ballRegisters(balls: BallArithmetic<Ball>): RegisterFactory {
  const { add, sub, mul, div, fromNumber, ldexp, bounds } = balls;
  const zero = fromNumber(0);
  const weighted = (x: Ball, weight: number): Ball =>
    weight === 1 ? x : mul(x, fromNumber(weight));
  return (size, stride) => {
    const cells = new Array<Ball>(size).fill(zero);
    return {
      copy(out, from) {
        cells[out] = cells[from];
      },
      sum(out, from, b, sign) {
        cells[out] = (sign > 0 ? add : sub)(cells[from], cells[b]);
      },
      product(out, from, a, b, weight, divisor, count, step) {
        let total = zero;
        for (let i = 0; i < count; i++) {
          const term = mul(cells[a + i * stride], cells[b - i * stride]);
          total = add(total, step === 0 ? term : weighted(term, weight + i * step));
        }
        if (weight !== divisor || step !== 0) {
          if (step === 0) total = weighted(total, weight);
          if (divisor !== 1) total = div(total, fromNumber(divisor));
        }
        cells[out] = add(cells[from], total);
      },
      apply(op, out, a, b) {
        cells[out] = balls[op](cells[a], cells[b]);
      },
      set(out, mid, rad, exponent) {
        cells[out] = ldexp(balls.widen(fromNumber(mid), fromNumber(rad)), exponent);
      },
      enclose(out, at, from, exponent) {
        const { lo, hi } = bounds(ldexp(cells[from], exponent));
        setBounds(out, at, lo, hi);
      },
      strip(cell, exponent) {
        const { hi } = bounds(ldexp(balls.radius(cells[cell]), exponent));
        cells[cell] = balls.midpoint(cells[cell]);
        return hi;
      },
      write(out, value) {
        cells[out] = value;
      },
      read: (from) => cells[from],
    };
  };
}
