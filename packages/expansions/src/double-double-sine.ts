// Sine and cosine for double-double in local variables, several times faster than the shared series.
import { productError, sumError } from "@enclose/eft";
import type { DoubleDouble } from "./double-double.js";
import { halfPiBits } from "./series/constants.js";
import { BINARY64 } from "./terms/canonical.js";
import { fromRational } from "./terms/convert.js";

type Sines = Record<"sin" | "cos", (x: DoubleDouble) => DoubleDouble>;

/** For |r| ≤ π/4 the first term left out, r^28/28!, is under 2^-107. */
const TERMS = 14;
/** From r^18/18! < 2^-58 on, doubles suffice. */
const LONG_TERMS = 9;

/** Three terms of π/2, then ±1/n! as two terms each. */
function constants(): Float64Array {
  const table = fromRational({ num: halfPiBits(256), den: 1n << 256n }, 3, BINARY64);
  for (let n = 0n, factorial = 1n; n < 2 * TERMS; factorial *= ++n) {
    table.push(...fromRational({ num: n & 2n ? -1n : 1n, den: factorial }, 2, BINARY64));
  }
  return Float64Array.from(table);
}

/** Covers arguments up to 10⁶ that are not within 10⁻⁸ of a multiple of π/2, and passes on the rest. */
export function fastSines(general: Sines): Sines {
  let table: Float64Array | undefined;

  function turnedSine(x: DoubleDouble, turns: number): DoubleDouble {
    table ??= constants();
    const c = table;
    // r = x − count·π/2. Its first two levels are exact, and the third is under 10⁶·u².
    const count = Math.round(x[0] * (2 / Math.PI));
    const p = count * c[0];
    const q = count * c[1];
    const pError = productError(count, c[0], p);
    const a = x[1] - pError;
    const b = a - q;
    const head = x[0] - p;
    const sum = head + b;
    const third =
      sumError(x[1], -pError, a) + sumError(a, -q, b) - productError(count, c[1], q) - count * c[2];
    const rest = sumError(head, b, sum) + third;
    const r = sum + rest;
    const rLo = sum - r + rest;
    if (!(Math.abs(count) < 1e6 && Math.abs(r) > 1e-8))
      return turns ? general.cos(x) : general.sin(x);

    const quadrant = (count + turns) & 3;
    const z = r * r;
    const zLo = productError(r, r, z) + 2 * r * rLo;
    // Compensated Horner: `lo` gathers the errors, off the chain of operations that gives `hi`.
    const first = quadrant & 1 ? 3 : 5;
    let hi = 0;
    let lo = 0;
    for (let k = TERMS - 1; k >= LONG_TERMS; k--) hi = hi * z + c[first + 4 * k];
    for (let k = LONG_TERMS - 1; k >= 0; k--) {
      const coefficient = c[first + 4 * k];
      const product = hi * z;
      const next = coefficient + product;
      const errors = productError(hi, z, product) + hi * zLo + c[first + 4 * k + 1];
      lo = lo * z + (errors + (coefficient - next + product));
      hi = next;
    }
    if (first === 5) {
      const product = hi * r;
      lo = productError(hi, r, product) + (hi * rLo + lo * r);
      hi = product;
    }
    const sign = 1 - (quadrant & 2);
    const value = hi + lo;
    return [sign * value, sign * (hi - value + lo)];
  }

  return { sin: (x) => turnedSine(x, 0), cos: (x) => turnedSine(x, 1) };
}
