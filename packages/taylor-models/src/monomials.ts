// The numbering of monomials, and the table that says where their products go.

import { EncloseError } from "@enclose/core";
import { checkWhole } from "@enclose/core/checks";

/** The size of a truncated polynomial algebra. */
export interface ModelShape {
  /** How many variables there are. */
  readonly variables: number;
  /** The highest total degree that is kept, from 1 to 255. */
  readonly order: number;
}

/** A monomial as an earlier one times a variable. */
type Origin = readonly [parent: number, variable: number];

const MAX_ORDER = 255;
const MAX_TABLE_BYTES = 512e6;
/** Tables with at most this many coefficients are kept for the next caller. */
const CACHED_SIZE = 10_000;

/** The number of monomials of degree at most `order`. Exact below 2^45. */
export function monomialCount(variables: number, order: number): number {
  let count = order < 0 ? 0 : 1;
  for (let k = 1; k <= order; k++) count = (count * (variables + k)) / k;
  return count;
}

function checkSize(variables: number, order: number): void {
  checkWhole("variables", variables, 0, Infinity);
  checkWhole("order", order, 1, MAX_ORDER);
  const size = monomialCount(variables, order);
  const pairs = monomialCount(2 * variables, order);
  const bytes = 5 * size * variables + 4 * pairs;
  if (bytes <= MAX_TABLE_BYTES) return;
  const show = (x: number): string => (x < 1e12 ? String(Math.round(x)) : x.toExponential(1));
  throw new EncloseError(
    "limit-exceeded",
    `order ${order} in ${variables} variables has ${show(size)} coefficients, and its tables need ` +
      `${show(bytes / 1e6)} MB; the limit is ${MAX_TABLE_BYTES / 1e6} MB. Lower the order or the number of variables`,
  );
}

/**
 * The monomials of an algebra, by rising degree, and within a degree by falling powers of the first
 * variables: 1, x, y, x², xy, y², …. So a lower order's coefficients are a prefix of a higher one's.
 */
export class Monomials implements ModelShape {
  /** The number of coefficients. */
  readonly size: number;
  /** `ends[d]` monomials have a degree of at most `d`. */
  readonly ends: Int32Array;
  /** The power of variable `i` in monomial `m` is at `m·variables + i`. */
  readonly exponents: Uint8Array;
  /** Monomial `m` times variable `i` is at `i·size + m`. It is 0 if its degree is too high. */
  readonly raised: Int32Array;
  /** Whether all powers in a monomial are even, so that it is never negative. */
  readonly even: Uint8Array;
  /** For each degree, the most divisors that one of its monomials has. */
  readonly divisors: Float64Array;
  /** `products[i][j − i]` is monomial `i` times monomial `j`, for all `j ≥ i` within the order. */
  readonly products: Int32Array[] = [];

  constructor(
    readonly variables: number,
    readonly order: number,
  ) {
    this.ends = Int32Array.from({ length: order + 1 }, (_, d) => monomialCount(variables, d));
    this.size = this.ends[order];
    this.exponents = new Uint8Array(this.size * variables);
    this.raised = new Int32Array(this.size * variables);
    this.even = new Uint8Array(this.size).fill(1);
    this.divisors = new Float64Array(order + 1).fill(1);
    this.products.push(Int32Array.from({ length: this.size }, (_, m) => m));
    const origins = Array.from({ length: order }, (_, d) => this.addDegree(d + 1));
    for (let d = 1; 2 * d <= order; d++) {
      for (const origin of origins[d - 1]) this.addProducts(origin, d);
    }
  }

  /** The number of the monomial with these powers, whose sum must not exceed the order. */
  indexOf(powers: ArrayLike<number>): number {
    let index = 0;
    for (let j = 1, degree = 0; j <= this.variables; j++) {
      degree += powers[this.variables - j];
      index += monomialCount(j, degree - 1);
    }
    return index;
  }

  powersOf(index: number): Uint8Array {
    return this.exponents.subarray(index * this.variables, (index + 1) * this.variables);
  }

  private addDegree(d: number): Origin[] {
    const { variables, size, ends, raised } = this;
    const origins: Origin[] = [];
    for (let parent = d > 1 ? ends[d - 2] : 0; parent < ends[d - 1]; parent++) {
      const powers = this.powersOf(parent).slice();
      for (let i = 0; i < variables; i++) {
        powers[i]++;
        const m = this.indexOf(powers);
        raised[i * size + parent] = m;
        if (origins[m - ends[d - 1]] === undefined) {
          origins[m - ends[d - 1]] = [parent, i];
          this.exponents.set(powers, m * variables);
          this.even[m] = +powers.every((power) => power % 2 === 0);
          const divisors = powers.reduce((count, power) => count * (power + 1), 1);
          this.divisors[d] = Math.max(this.divisors[d], divisors);
        }
        powers[i]--;
      }
    }
    return origins;
  }

  private addProducts([parent, variable]: Origin, degree: number): void {
    const { products, raised, size, ends, order } = this;
    const row = products[parent].slice(products.length - parent, ends[order - degree] - parent);
    for (let j = 0; j < row.length; j++) row[j] = raised[variable * size + row[j]];
    products.push(row);
  }
}

const cache = /* @__PURE__ */ new Map<string, Monomials>();

/** @throws `limit-exceeded`, with the size, if the tables would not fit in memory. */
export function monomialsOf(shape: ModelShape): Monomials {
  const { variables, order } = shape ?? {};
  checkSize(variables, order);
  const key = `${variables} ${order}`;
  const monomials = cache.get(key) ?? new Monomials(variables, order);
  if (monomials.size <= CACHED_SIZE) cache.set(key, monomials);
  return monomials;
}
