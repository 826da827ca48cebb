import type { Bounds } from "@enclose/core";
import { checkOptions } from "@enclose/core/checks";
import { dot } from "@enclose/summation";
import { read, readEnds } from "./input/read.js";
import { factorSources, type Source } from "./input/source.js";
import type { Matrix } from "./input/types.js";
import { choice } from "./options.js";
import { toBounds, toRows } from "./output.js";
import type { IntervalArray } from "./small/intervals.js";
import { endsOf, isFiniteThroughout } from "./staggered/matrix.js";
import { accurateProduct, fastProduct } from "./staggered/product.js";

export interface MultiplyOptions {
  /** Default `"tight"`. */
  readonly method?: "tight" | "fast";
}

/** Whether pq > rs, exactly. Rounding is monotone, so only a tie needs a closer look. */
function exceeds(p: number, q: number, r: number, s: number): boolean {
  return p * q === r * s ? dot([p, -r], [q, s], { rounding: "up" }) > 0 : p * q > r * s;
}

/** The upper ends of the product: for each term, the ends whose product is greatest, summed exactly. */
function upperEnds(a: IntervalArray, b: IntervalArray, [m, k, n]: readonly number[]): Float64Array {
  const result = new Float64Array(m * n);
  const [x, y] = [new Float64Array(k), new Float64Array(k)];
  for (let i = 0; i < m; i++) {
    for (let j = 0; j < n; j++) {
      for (let t = 0, p = i * k, q = j; t < k; t++, p++, q += n) {
        const withLo = a.lo[p] < 0 ? b.lo[q] : b.hi[q];
        const withHi = a.hi[p] < 0 ? b.lo[q] : b.hi[q];
        const low = withLo === withHi ? withLo < 0 : exceeds(a.lo[p], withLo, a.hi[p], withHi);
        x[t] = low ? a.lo[p] : a.hi[p];
        y[t] = low ? withLo : withHi;
      }
      result[i * n + j] = dot(x, y, { rounding: "up" });
    }
  }
  return result;
}

function endpointProduct(left: Source, right: Source): IntervalArray {
  const [a, b] = [readEnds(left), readEnds(right)];
  const sizes = [left.rows, left.columns, right.columns];
  const minus = (ends: Float64Array): Float64Array => ends.map((x) => -x);
  return {
    lo: minus(upperEnds({ lo: minus(a.hi), hi: minus(a.lo) }, b, sizes)),
    hi: upperEnds(a, b, sizes),
  };
}

/**
 * Encloses AB, for every A and B within the given matrices.
 *
 * `"tight"` gives the narrowest doubles around the exact range, when the entries or their ends are
 * doubles. `"fast"` takes a few floating-point products in midpoint-radius form: up to 1.5 times as
 * wide, plus rounding of about k·u·|A||B| for an inner size k.
 */
export function multiply(a: Matrix, b: Matrix, options: MultiplyOptions = {}): Bounds[][] {
  checkOptions(options, ["method"]);
  const fast = choice("method", options.method, ["tight", "fast"]) === "fast";
  const sources = factorSources(a, b);
  const [left, right] = sources.map((source) => read(source, fast ? 2 : 3));
  const product = fast
    ? fastProduct(left, right)
    : left.wide || right.wide
      ? undefined
      : accurateProduct(left, right, 2);
  const ends =
    product && isFiniteThroughout(product) ? endsOf(product) : endpointProduct(...sources);
  return toRows(toBounds(ends), right.columns);
}
