import { type Bounds, EncloseError } from "@enclose/core";
import { arithmeticOf, type FullArithmetic } from "../functions.js";
import { INTERVALS, pointOf } from "./intervals.js";
import type { Registers } from "./registers.js";

/** An arithmetic whose values are cell numbers. Each result takes the next free cell. */
export interface CellArithmetic extends FullArithmetic<number> {
  fromBounds(bounds: Bounds): number;
  bounds(cell: number): Bounds;
  /** Frees all cells that results have taken. */
  reset(): void;
}

/** Enough free cells for any one function at this order. Sums and products take one cell. */
export const cellsPerFunction = (order: number): number => 6 * order + 128;

/**
 * Every function of a Taylor model, on registers, with the `count` cells from `first` on for results.
 * Operands may be any cells. The four operations allocate nothing; the elementary functions make a
 * few intervals for their series.
 *
 * @throws `limit-exceeded` from an operation that finds no free cell.
 */
export function cellArithmetic(registers: Registers, first: number, count: number): CellArithmetic {
  let next = first;
  const ends = new Float64Array(2);
  const take = (): number => {
    if (next < first + count) return next++;
    throw new EncloseError("limit-exceeded", `all ${count} cells for results are in use`);
  };
  const constant = ({ lo, hi }: Bounds): number => {
    registers.setConstant(take(), lo, hi);
    return next - 1;
  };
  const range = (cell: number): Bounds => {
    registers.bound(ends, 0, cell);
    return { lo: ends[0], hi: ends[1] };
  };
  const into =
    (operate: (out: number, a: number, b: number) => void) =>
    (a: number, b = a): number => {
      operate(take(), a, b);
      return next - 1;
    };
  const arithmetic = arithmeticOf<number, Bounds>({
    monomials: registers.monomials,
    scalars: INTERVALS.scalars,
    rigour: { ...INTERVALS, range, spread: (cell) => registers.remainder(cell) },
    constant,
    centre: (cell) => pointOf(registers.data[registers.at(cell)]),
    add: into((out, a, b) => registers.add(out, a, b)),
    sub: into((out, a, b) => registers.add(out, a, b, -1)),
    mul: into((out, a, b) => registers.multiply(out, a, b)),
    neg: into((out, a) => registers.negate(out, a)),
    reciprocal: into((out, a) => registers.reciprocal(out, a)),
  });
  const reset = (): void => {
    next = first;
  };
  return { ...arithmetic, fromBounds: constant, bounds: range, reset };
}
