import { addUp } from "@enclose/eft";
import { multiplyFloats, productErrorFactor } from "../dense/product.js";
import { absolute, addUpper, upperProduct } from "../dense/upper.js";
import { exactProduct } from "./exact-product.js";
import { centreOf, magnitudeOf, plain, type Staggered, spreadOf, widenAll } from "./matrix.js";

/**
 * Encloses every product of members of `a` and `b`. The midpoints are multiplied exactly and rounded
 * to `limit` parts; the radii add |mid A|·rad B + rad A·|B|.
 */
export function accurateProduct(a: Staggered, b: Staggered, limit = Infinity): Staggered {
  const sizes = [a.rows, a.columns, b.columns] as const;
  const result = exactProduct(a, b, limit);
  if (b.radius) {
    const size = a.parts.length > 1 ? magnitudeOf(centreOf(a)) : a.parts[0];
    widenAll(result, upperProduct(size, b.radius, ...sizes));
  }
  return widenAll(result, a.radius && upperProduct(a.radius, magnitudeOf(b), ...sizes));
}

/**
 * The same from one floating-point product of the first parts, A₀ and B₀. The rest joins the radii,
 * and rounding adds γ·|A₀||B₀| + k·2^-1074. A sum that overflowed is not finite.
 */
export function fastProduct(a: Staggered, b: Staggered): Staggered {
  const sizes = [a.rows, a.columns, b.columns] as const;
  const reach = spreadOf(b)?.slice() ?? new Float64Array(b.rows * b.columns);
  addUpper(reach, absolute(b.parts[0]), productErrorFactor(a.columns));
  const radius = upperProduct(a.parts[0], reach, ...sizes);
  // The reach is positive wherever B₀ is nonzero, so a zero radius means that every term is zero.
  const underflow = a.columns * Number.MIN_VALUE;
  for (let i = 0; i < radius.length; i++)
    if (radius[i] > 0) radius[i] = addUp(radius[i], underflow);
  const spread = spreadOf(a);
  addUpper(radius, spread && upperProduct(spread, magnitudeOf(b), ...sizes));
  return widenAll(
    plain(a.rows, b.columns, multiplyFloats(a.parts[0], b.parts[0], ...sizes)),
    radius,
  );
}
