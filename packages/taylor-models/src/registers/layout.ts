// A cell is one Taylor model in a flat array of doubles: its coefficients, then these fields.

/** How many coefficients there are up to the last degree that is not all zero. */
export const LENGTH = 0;
/** The radius of the remainder. It is not finite if the model is undefined. */
export const REMAINDER = 1;
/** Σ|coefficient|·(the most divisors that a monomial of its degree has). */
export const WEIGHTED = 2;
/** For each degree two sums of |coefficient|: over that degree, and over it and all above. */
export const NORMS = 3;

/** What the WebAssembly kernel and its twin both do. Cells are addressed in bytes. */
export interface Machine {
  /** Brings the fields up to date with the coefficients. */
  measure(cell: number): void;
  /** `out = from + sign·b`, for a sign of ±1. */
  sum(out: number, from: number, b: number, sign: number): void;
  /** `out = from + Σ (weight + i·step)/divisor · a[i]·b[−i]` for `i < count`, `stride` apart. */
  products(
    out: number,
    from: number,
    a: number,
    b: number,
    count: number,
    stride: number,
    weight: number,
    step: number,
    divisor: number,
  ): void;
}
