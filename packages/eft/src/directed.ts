// Directed rounding from round-to-nearest: compute the nearest result, find on which side the exact
// one lies, and step there if needed. Each function returns what IEEE 754 prescribes for its
// direction, for all operands, through underflow and overflow. The sign of a zero is unspecified.
import { ldexp, pred, succ } from "./bits.js";
import { hasExactProductError, productError, twoProductFull } from "./product.js";

/** `a + b` rounded toward +∞. */
export function addUp(a: number, b: number): number {
  const s = a + b;
  // Subtracting the larger operand is exact, so its test holds just when s < a + b. The other test
  // is never falsely true, as rounding is monotone. An overflow to −∞ passes, and steps to −Ω.
  return s - a < b || s - b < a ? succ(s) : s;
}

/** `a + b` rounded toward −∞. */
export function addDown(a: number, b: number): number {
  const s = a + b;
  return s - a > b || s - b > a ? pred(s) : s;
}

/** `a − b` rounded toward +∞. */
export function subUp(a: number, b: number): number {
  return addUp(a, -b);
}

/** `a − b` rounded toward −∞. */
export function subDown(a: number, b: number): number {
  return addDown(a, -b);
}

/**
 * A number with the sign of `a·b − c`, for `c` zero, infinite or within a factor 4 of `a·b`.
 * Zero if a factor is not finite: such products are exact.
 */
function excess(a: number, b: number, c: number): number {
  const p = a * b;
  // p − c is exact when the two are within a factor 2, and otherwise outweighs the error of p.
  return hasExactProductError(a, b, p) ? p - c + productError(a, b, p) : scaledExcess(a, b, c);
}

function scaledExcess(a: number, b: number, c: number): number {
  if (!(Number.isFinite(a) && Number.isFinite(b))) return 0;
  if (a === 0 || b === 0) return -c;
  const { hi, lo, exponent } = twoProductFull(a, b);
  // Scaled like the product, c is of order 1, so the scaling is exact.
  return hi - ldexp(c, -exponent) + lo;
}

/** `a·b` rounded toward +∞. */
export function mulUp(a: number, b: number): number {
  const p = a * b;
  return excess(a, b, p) > 0 ? succ(p) : p;
}

/** `a·b` rounded toward −∞. */
export function mulDown(a: number, b: number): number {
  const p = a * b;
  return excess(a, b, p) < 0 ? pred(p) : p;
}

/** `a / b` rounded toward +∞. */
export function divUp(a: number, b: number): number {
  const q = a / b;
  if (q === -Infinity) return a === Infinity || a === -Infinity || b === 0 ? q : succ(q);
  // q < a/b just when q·b − a has the sign opposite to b's.
  const side = excess(q, b, a);
  return (b > 0 ? side < 0 : side > 0) ? succ(q) : q;
}

/** `a / b` rounded toward −∞. */
export function divDown(a: number, b: number): number {
  return -divUp(-a, b);
}

/** √a rounded toward +∞. */
export function sqrtUp(a: number): number {
  const root = Math.sqrt(a);
  return excess(root, root, a) < 0 ? succ(root) : root;
}

/** √a rounded toward −∞. */
export function sqrtDown(a: number): number {
  const root = Math.sqrt(a);
  return excess(root, root, a) > 0 ? pred(root) : root;
}
