// Operations that form their result exactly, or nearly so, and round it once to `count` terms.
// Operands are canonical and near 1 in size.
import { productError } from "@enclose/eft";
import { BINARY64, canonical, type Expansion } from "./canonical.js";

/** Appends `a·b` as two terms. */
function pushProduct(terms: number[], a: number, b: number): void {
  const p = a * b;
  // In order of value, so that an error term spoilt by underflow is the same for b·a.
  if (p !== 0) terms.push(p, productError(Math.min(a, b), Math.max(a, b), p));
}

/**
 * `x·y` within 2u^count. Products `x[i]·y[j]` with `i + j > count` are left out: they total under
 * (count + 3)·u^(count+1).
 */
export function product(x: Expansion, y: Expansion, count: number): number[] {
  const terms: number[] = [];
  for (let level = 0; level <= count; level++) {
    for (let i = Math.max(0, level - y.length + 1); i <= level && i < x.length; i++) {
      pushProduct(terms, x[i], y[level - i]);
    }
  }
  return canonical(terms, count, BINARY64);
}

/**
 * `count + 1` digits of `x / y` by long division. Each digit is within 3u(1 + 2u) of the remainder
 * over `y`, so for `count ≤ 18` what is left is under 2^-22·u^count.
 */
export function quotientDigits(x: Expansion, y: Expansion, count: number): number[] {
  const digits: number[] = [];
  let rest = [...x];
  for (;;) {
    const digit = rest[0] / y[0];
    if (digits.push(digit) > count) return digits;
    for (const term of y) pushProduct(rest, -digit, term);
    // The remainder has shrunk by 3u a digit, so it needs one term fewer each time.
    rest = canonical(rest, count + 2 - digits.length, BINARY64);
  }
}

/** `x / y` within 2u^count. */
export function quotient(x: Expansion, y: Expansion, count: number): number[] {
  return canonical(quotientDigits(x, y, count), count, BINARY64);
}

/**
 * `√x` within 2u^count, digit by digit. With `s` the root so far, the error is `(x − s²)/(√x + s)`,
 * and dividing leading terms finds it within 4u.
 */
export function root(x: Expansion, count: number): number[] {
  const digits: number[] = [];
  let rest = [...x];
  for (let digit = Math.sqrt(x[0]); digits.length < count; digit = rest[0] / (2 * digits[0])) {
    for (const earlier of digits) pushProduct(rest, -2 * digit, earlier);
    pushProduct(rest, -digit, digit);
    rest = canonical(rest, count + 2 - digits.push(digit), BINARY64);
  }
  return canonical([...digits, rest[0] / (2 * digits[0])], count, BINARY64);
}
