// Operations that form their result exactly, or nearly so, and round it once to `count` terms.
// Operands are nonoverlapping and near 1 in size.
import { type Base, BINARY64, canonical, type Expansion } from "./canonical.js";

/** Appends `a·b` as two terms. */
function pushProduct(terms: number[], a: number, b: number, base: Base): void {
  const p = base.round(a * b);
  if (p !== 0) terms.push(p, base.productError(a, b, p));
}

/**
 * `x·y` within 2u^count. Products `x[i]·y[j]` with `i + j > lastLevel` are left out: by default they
 * total under (count + 3)·u^(count+1).
 */
export function product(
  x: Expansion,
  y: Expansion,
  count: number,
  base: Base,
  lastLevel: number = count,
): number[] {
  const terms: number[] = [];
  for (let level = 0; level <= lastLevel; level++) {
    for (let i = Math.max(0, level - y.length + 1); i <= level && i < x.length; i++) {
      pushProduct(terms, x[i], y[level - i], base);
    }
  }
  return canonical(terms, count, base);
}

/**
 * `x / y` by `steps` digits of long division. Each digit is within 3u(1 + 2u) of the remainder over
 * `y`, so for `count ≤ 18` one step more than `count` leaves under 2^-22·u^count.
 */
export function quotient(
  x: Expansion,
  y: Expansion,
  steps: number,
  count: number,
  base: Base,
): number[] {
  const digits: number[] = [];
  let rest = [...x];
  for (;;) {
    const digit = base.round(rest[0] / y[0]);
    if (digits.push(digit) === steps) return canonical(digits, count, base);
    for (const term of y) pushProduct(rest, -digit, term, base);
    // The remainder shrinks by 3u a digit, so it needs one term fewer each time.
    rest = canonical(rest, steps + 1 - digits.length, base);
  }
}

/**
 * `√x` within 2u^count, digit by digit. With `s` the root so far, the error is `(x − s²)/(√x + s)`,
 * and dividing leading terms finds it within 4u.
 */
export function root(x: Expansion, count: number): number[] {
  const digits: number[] = [];
  let rest = [...x];
  for (let digit = Math.sqrt(x[0]); digits.length < count; digit = rest[0] / (2 * digits[0])) {
    for (const earlier of digits) pushProduct(rest, -2 * digit, earlier, BINARY64);
    pushProduct(rest, -digit, digit, BINARY64);
    rest = canonical(rest, count + 2 - digits.push(digit), BINARY64);
  }
  return canonical([...digits, rest[0] / (2 * digits[0])], count, BINARY64);
}
