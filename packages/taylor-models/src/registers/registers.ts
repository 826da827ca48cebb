import { EncloseError } from "@enclose/core";
import { checkWhole } from "@enclose/core/checks";
import { addUp, divDown, divUp, subDown, subUp } from "@enclose/eft";
import { quadraticBounds } from "../bounders/basic.js";
import { type ModelShape, type Monomials, monomialsOf } from "../monomials.js";
import type { TaylorModel } from "../types.js";
import { createStorage } from "./kernel.js";
import { type Machine, NORMS, REMAINDER } from "./layout.js";

const MAX_BYTES = 1e9;
/** Cells before cell 0: a zero, and the temporaries of {@link Registers.reciprocal}. */
const [ZERO, ONE, RATIO, INVERSE, HIDDEN] = [-1, -2, -3, -4, 4];

function mismatch({ variables, order, size }: Monomials, found: string): EncloseError {
  return new EncloseError(
    "dimension-mismatch",
    `expected a value of order ${order} in ${variables} variables, with ${size} coefficients, not ${found}`,
  );
}

/** @throws `dimension-mismatch` unless `x` is a value of that algebra. */
export function checkShape(
  own: Monomials,
  x: ModelShape & { coefficients: ArrayLike<unknown> },
): void {
  const { variables, order, size } = own;
  if (x?.variables === variables && x.order === order && x.coefficients?.length === size) return;
  throw mismatch(own, x?.coefficients ? `order ${x.order} in ${x.variables}` : JSON.stringify(x));
}

/** A model's remainder. Anything but a radius, such as the `null` that JSON makes of ∞, is undefined. */
export const radiusOf = ({ remainder }: TaylorModel): number =>
  typeof remainder === "number" && remainder >= 0 ? remainder : Infinity;

/**
 * Numbered cells that each hold a Taylor model with double coefficients, for loops that must not
 * allocate. All start as zero. The cell written may be one of those read. Cell numbers are not checked.
 *
 * Guarantee: wherever the operands hold some functions, the result holds the result of the operation
 * on them. After an overflow or a domain error its remainder is not finite, and stays so.
 */
export class Registers {
  readonly monomials: Monomials;
  /** The coefficients of a cell start at {@link at}. Call {@link update} after changing them. */
  readonly data: Float64Array;
  private readonly machine: Machine;
  private readonly base: number;
  private readonly width: number;
  private readonly size: number;
  private readonly ends = new Float64Array(2);

  /** @throws `limit-exceeded` if the cells would take more than 1 GB. */
  constructor(shape: ModelShape, cells: number) {
    checkWhole("cells", cells, 0, Infinity);
    this.monomials = monomialsOf(shape);
    const { size, order, variables } = this.monomials;
    this.size = size;
    this.width = (size + NORMS + 2 * (order + 1) + 1) & ~1;
    const doubles = (cells + HIDDEN) * this.width;
    if (8 * doubles > MAX_BYTES) {
      throw new EncloseError(
        "limit-exceeded",
        `${cells} Taylor models of order ${order} in ${variables} variables need ${Math.ceil(doubles / 125_000)} MB; the limit is ${MAX_BYTES / 1e6} MB`,
      );
    }
    const { machine, data, base } = createStorage(this.monomials, doubles);
    this.machine = machine;
    this.data = data;
    this.base = base + HIDDEN * this.width;
    this.setConstant(ONE, 1, 1);
  }

  at(cell: number): number {
    return this.base + cell * this.width;
  }

  /** The radius of the remainder. */
  remainder(cell: number): number {
    return this.data[this.at(cell) + this.size + REMAINDER];
  }

  setRemainder(cell: number, radius: number): void {
    this.data[this.at(cell) + this.size + REMAINDER] = radius;
  }

  update(cell: number): void {
    this.machine.measure(8 * this.at(cell));
  }

  /** A model of every function with values in `[lo, hi]`. */
  setConstant(out: number, lo: number, hi: number): void {
    this.setAffine(out, lo, hi, this.size + REMAINDER);
  }

  /** `centre + radius·x`, for `x` the given variable. Its range covers `[lo, hi]`. */
  setVariable(out: number, variable: number, lo: number, hi: number): void {
    this.setAffine(out, lo, hi, 1 + variable);
  }

  write(out: number, x: TaylorModel): void {
    checkShape(this.monomials, x);
    this.data.set(x.coefficients, this.at(out));
    this.setRemainder(out, radiusOf(x));
    this.update(out);
  }

  /** A copy of a cell as a value. */
  read(cell: number): TaylorModel {
    const { variables, order, size } = this.monomials;
    const coefficients = this.data.slice(this.at(cell), this.at(cell) + size);
    const remainder = this.remainder(cell);
    return { variables, order, coefficients, remainder: remainder >= 0 ? remainder : Infinity };
  }

  /** Copies a cell of these registers, or of others of the same shape. */
  copy(out: number, cell: number, source: Registers = this): void {
    const { data, width, monomials } = this;
    const to = this.at(out);
    const from = source.at(cell);
    if (source === this) {
      data.copyWithin(to, from, from + width);
      return;
    }
    const { variables, order } = source.monomials;
    if (variables !== monomials.variables || order !== monomials.order) {
      throw mismatch(monomials, `order ${order} in ${variables}`);
    }
    for (let i = 0; i < width; i++) data[to + i] = source.data[from + i];
  }

  /** `out = a + sign·b`, for a sign of ±1. */
  add(out: number, a: number, b: number, sign = 1): void {
    this.machine.sum(8 * this.at(out), 8 * this.at(a), 8 * this.at(b), sign);
  }

  negate(out: number, a: number): void {
    this.add(out, ZERO, a, -1);
  }

  multiply(out: number, a: number, b: number): void {
    this.addProducts(out, ZERO, a, b);
  }

  /**
   * `out = from + Σ (weight + i·step)/divisor · cell(a + i·stride) · cell(b − i·stride)` for `i < count`.
   * Requires `count ≥ 1`, and whole numbers below 2^52 for the divisor and every numerator.
   */
  addProducts(
    out: number,
    from: number,
    a: number,
    b: number,
    count = 1,
    stride = 0,
    weight = 1,
    step = 0,
    divisor = 1,
  ): void {
    const bytes = 8 * this.width;
    const base = 8 * this.base;
    this.machine.products(
      base + out * bytes,
      base + from * bytes,
      base + a * bytes,
      base + b * bytes,
      count,
      stride * bytes,
      weight,
      step,
      divisor,
    );
  }

  /**
   * `out = 1/a`. The geometric series gives a polynomial y, with no proof. Then 1/a − y is
   * (1 − a·y)/a, whose numerator is a Taylor model. On a wide `a` the plain range may be narrower.
   */
  reciprocal(out: number, a: number): void {
    const { data, ends, size } = this;
    const inverse = 1 / data[this.at(a)];
    const ratio = this.at(RATIO);
    for (let m = 1, from = this.at(a); m < size; m++) data[ratio + m] = -inverse * data[from + m];
    data[ratio] = 0;
    this.setRemainder(RATIO, 0);
    this.update(RATIO);
    this.add(INVERSE, ONE, RATIO);
    for (let k = 1; k < this.monomials.order; k++) this.addProducts(INVERSE, ONE, RATIO, INVERSE);
    for (let m = 0, at = this.at(INVERSE); m < size; m++) data[at + m] *= inverse;
    this.setRemainder(INVERSE, 0);
    this.update(INVERSE);
    this.bound(ends, 0, a);
    const least = Math.max(ends[0], -ends[1]);
    const lo = divDown(1, ends[1]);
    const hi = divUp(1, ends[0]);
    this.multiply(RATIO, a, INVERSE);
    this.add(RATIO, ONE, RATIO, -1);
    this.bound(ends, 0, RATIO);
    const radius = least > 0 ? divUp(Math.max(-ends[0], ends[1]), least) : Infinity;
    this.copy(out, INVERSE);
    this.setRemainder(out, radius);
    if (least > 0 && 2 * radius > hi - lo) this.setConstant(out, lo, hi);
  }

  /** Writes the ends of the quadratic bound on a cell's range to `out[at]` and `out[at + 1]`. */
  bound(out: Float64Array, at: number, cell: number): void {
    quadraticBounds(out, at, this.monomials, this.data, this.at(cell));
    const lo = subDown(out[at], this.remainder(cell));
    const hi = addUp(out[at + 1], this.remainder(cell));
    out[at] = lo <= hi ? lo : -Infinity;
    out[at + 1] = lo <= hi ? hi : Infinity;
  }

  /** Any centre would do, since the radius is measured from it. */
  private setAffine(out: number, lo: number, hi: number, radiusAt: number): void {
    const { data, width } = this;
    const at = this.at(out);
    const centre = lo === hi ? lo : 0.5 * lo + 0.5 * hi;
    for (let i = 1; i < width; i++) data[at + i] = 0;
    data[at] = centre;
    data[at + radiusAt] = Math.max(subUp(hi, centre), subUp(centre, lo));
    if (!(lo <= hi && data[at + radiusAt] < Infinity)) this.setRemainder(out, Infinity);
    this.update(out);
  }
}
