import type { Ball } from "@enclose/ball";
import type { Operation } from "@enclose/expression/series";
import type { MidRad } from "../midrad.js";

/**
 * Numbered cells that each hold a high-precision midpoint and a radius, all zero at first.
 * Every result contains the exact one for all members of the operands, or else is not finite.
 * `out` may be any of the operands.
 */
export interface Registers {
  copy(out: number, from: number): void;
  /** `out = from + sign·b`. */
  sum(out: number, from: number, b: number, sign: number): void;
  /**
   * `out = from + Σ (weight + i·step)/divisor · a[i·stride] · b[−i·stride]` over `i < count`, for
   * whole numbers `weight`, `step` and `divisor`.
   */
  product(
    out: number,
    from: number,
    a: number,
    b: number,
    weight: number,
    divisor: number,
    count: number,
    step: number,
  ): void;
  /** `out = op(a, b)`. Requires the operands to lie in its domain. */
  apply(op: Operation, out: number, a: number, b: number): void;
  /** `out = (mid ± rad)·2^exponent`. */
  set(out: number, mid: number, rad: number, exponent: number): void;
  /** Encloses the cell `from`, times `2^exponent`, in `out[at]`. */
  enclose(out: MidRad, at: number, from: number, exponent: number): void;
  /** Makes a cell a point, and returns an upper bound on its former radius times `2^exponent`. */
  strip(cell: number, exponent: number): number;
  write(out: number, value: Ball): void;
  read(from: number): Ball;
}

/** Makes `count` registers, in which one order of a series follows the last by `stride`. */
export type RegisterFactory = (count: number, stride: number) => Registers;
