// An accumulator of two doubles, which the kernels work in so that they allocate nothing.
//
// Operands are normalised (|tail| ≤ u·|head|, with u = 2^-53), and operands and results are zero or
// between 2^-900 and 2^900 in size, where a product's error is exact and underflow in a tail costs
// under 2^-170 of the result. Each operation then errs by less than 32u² = 2^-101, relatively.
import { productError, sumError } from "@enclose/eft";

/** The value `pair[0] + pair[1]`, normalised. */
export const pair: Float64Array = /* @__PURE__ */ new Float64Array(2);

/** Sets the accumulator to `head + tail` exactly. Requires `|head| ≥ |tail|`, or a zero head. */
export function setPair(head: number, tail: number): void {
  const sum = head + tail;
  pair[0] = sum;
  pair[1] = tail - (sum - head);
}

/** Sets the accumulator to `a + b` exactly. */
export function setSum(a: number, b: number): void {
  const sum = a + b;
  pair[0] = sum;
  pair[1] = sumError(a, b, sum);
}

/** Multiplies the accumulator by a power of two or its negative, exactly. */
export function scalePair(factor: number): void {
  pair[0] *= factor;
  pair[1] *= factor;
}

/** Adds. The two roundings total 3u² times the sum of the operands' sizes. */
export function addToPair(head: number, tail: number): void {
  const sum = pair[0] + head;
  setSum(sum, sumError(pair[0], head, sum) + (pair[1] + tail));
}

/** Multiplies. The dropped product of tails and the four roundings total (1 + 1 + 1 + 2 + 3)u². */
export function multiplyPair(head: number, tail: number): void {
  const a = pair[0];
  const product = a * head;
  setPair(product, productError(a, head, product) + (a * tail + pair[1] * head));
}

/**
 * Divides. The first quotient's remainder is exact. Adding the tails to it errs by (2 + 1 + 3)u²; the
 * correction is at most 3u, so its rounding and the ignored tail of the divisor add 6u².
 */
export function dividePair(head: number, tail: number): void {
  const quotient = pair[0] / head;
  const product = quotient * head;
  const remainder = pair[0] - product - productError(quotient, head, product);
  setPair(quotient, (remainder + pair[1] - quotient * tail) / head);
}

/** Replaces the accumulator by its reciprocal. */
export function invertPair(): void {
  const head = pair[0];
  const tail = pair[1];
  setPair(1, 0);
  dividePair(head, tail);
}

/**
 * Takes the root of a positive accumulator by one Newton step. The correction is at most 1.5u, so
 * its two roundings cost 3u² and the step's own error 1.2u².
 */
export function rootOfPair(): void {
  const root = Math.sqrt(pair[0]);
  const square = root * root;
  setPair(root, (pair[0] - square - productError(root, root, square) + pair[1]) / (2 * root));
}

/** Sets the accumulator to √((a − b)(a + b)), for a > |b|. It errs by less than 2^-101. */
export function setOtherLeg(a: number, b: number): void {
  const sum = a + b;
  setSum(a, -b);
  multiplyPair(sum, sumError(a, b, sum));
  rootOfPair();
}
