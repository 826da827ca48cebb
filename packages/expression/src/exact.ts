// Exact arithmetic on the constants of a graph. Operands in lowest terms give results in lowest terms.
import { bitLength, type Rational } from "@enclose/core";
import type { BinaryOp, UnaryOp } from "./graph.js";

/** Constants are folded up to this many bits; past it the operation stays in the graph. */
export const MAX_FOLDED_BITS = 8192;

export const integer = (n: number | bigint): Rational => ({ num: BigInt(n), den: 1n });

const size = (n: bigint): bigint => (n < 0n ? -n : n);

function gcd(a: bigint, b: bigint): bigint {
  while (b !== 0n) [a, b] = [b, a % b];
  return size(a);
}

export const bitsOf = (x: Rational): number => bitLength(x.num) + bitLength(x.den);

export function lowestTerms(x: Rational): Rational {
  // A whole number is always known for one, as the domain of a power depends on that.
  if (x.num % x.den === 0n) return integer(x.num / x.den);
  // Euclid's algorithm is quadratic, and constants this long are never folded.
  if (bitsOf(x) > MAX_FOLDED_BITS) return x;
  const common = gcd(x.num, x.den);
  return { num: x.num / common, den: x.den / common };
}

/** The sign of `x − y`. */
export function compare(x: Rational, y: Rational): number {
  return Math.sign(Number(x.num * y.den - y.num * x.den));
}

const negate = (x: Rational): Rational => ({ num: -x.num, den: x.den });

const invert = ({ num, den }: Rational): Rational => ({
  num: num < 0n ? -den : den,
  den: size(num),
});

function sum(x: Rational, y: Rational): Rational {
  const shared = gcd(x.den, y.den);
  const num = x.num * (y.den / shared) + y.num * (x.den / shared);
  const common = gcd(num, shared);
  return { num: num / common, den: (x.den / shared) * (y.den / common) };
}

function product(x: Rational, y: Rational): Rational {
  const [p, q] = [gcd(x.num, y.den), gcd(y.num, x.den)];
  return { num: (x.num / p) * (y.num / q), den: (x.den / q) * (y.den / p) };
}

/** `x^n`, unless it is undefined or too long. */
export function foldPower(x: Rational, n: number): Rational | undefined {
  if (x.num === 0n && n < 0) return undefined;
  const trivial = x.den === 1n && size(x.num) <= 1n;
  if (!trivial && (bitsOf(x) - 1) * Math.abs(n) > MAX_FOLDED_BITS) return undefined;
  const { num, den } = n < 0 ? invert(x) : x;
  const k = BigInt(Math.abs(n));
  return { num: num ** k, den: den ** k };
}

function wholeRoot(n: bigint, k: bigint): bigint | undefined {
  if (n <= 0n) return n === 0n ? n : undefined;
  // Newton's iteration from above falls to the whole part of the root.
  let root = 1n << ((BigInt(bitLength(n)) + k - 1n) / k);
  while (root ** k > n) root = ((k - 1n) * root + n / root ** (k - 1n)) / k;
  return root ** k === n ? root : undefined;
}

/** The k-th root of `x ≥ 0`, if it is rational. */
function exactRoot(x: Rational, k: bigint): Rational | undefined {
  const [num, den] = [wholeRoot(x.num, k), wholeRoot(x.den, k)];
  return num === undefined || den === undefined ? undefined : { num, den };
}

/** The whole n with `x = base^n`, for the base 2 or 10, unless there is none or x is too long. */
export function exactLogarithm({ num, den }: Rational, base: number): number | undefined {
  const whole = num === 1n ? den : den === 1n ? num : 0n;
  if (whole < 1n || whole > 1n << BigInt(MAX_FOLDED_BITS)) return undefined;
  const digits = whole.toString(base);
  if (!/^10*$/.test(digits)) return undefined;
  return den === 1n ? digits.length - 1 : 1 - digits.length;
}

/** The value of `op` at `x`, where it is defined and known to be rational. */
export function foldUnary(op: UnaryOp, x: Rational): Rational | undefined {
  const [zero, one] = [x.num === 0n, x.num === x.den];
  switch (op) {
    case "neg":
      return negate(x);
    case "sqr":
      return foldPower(x, 2);
    case "abs":
      return { num: size(x.num), den: x.den };
    case "sign":
      return integer(Math.sign(Number(x.num)));
    case "dabs":
      return zero ? undefined : foldUnary("sign", x);
    case "dsign":
      return zero ? undefined : integer(0);
    case "sqrt":
      return exactRoot(x, 2n);
    case "exp":
    case "cos":
    case "cosh":
      return zero ? integer(1) : undefined;
    case "log":
    case "acos":
    case "acosh":
      return one ? integer(0) : undefined;
    default:
      // The rest pass through the origin.
      return zero ? x : undefined;
  }
}

/** The value of `op` at `x` and `y`, where it is defined and known to be rational. */
export function foldBinary(op: BinaryOp, x: Rational, y: Rational): Rational | undefined {
  switch (op) {
    case "add":
      return sum(x, y);
    case "sub":
      return sum(x, negate(y));
    case "mul":
      return product(x, y);
    case "div":
      return y.num === 0n ? undefined : product(x, invert(y));
    case "min":
      return compare(x, y) <= 0 ? x : y;
    case "max":
      return compare(x, y) >= 0 ? x : y;
    case "pow": {
      // Whole exponents are left to `foldPower`. The limits only bound the time.
      const root = y.den > 1n && y.den <= 16n && size(y.num) <= 64n && exactRoot(x, y.den);
      return root ? foldPower(root, Number(y.num)) : undefined;
    }
    default:
      return undefined;
  }
}
