import { EncloseError } from "./error.js";
import { bitLength, type Rational, type Rounding, roundQuotient } from "./rational.js";

/** The most digits, and the largest size of exponent, that a written number may have. */
const LIMIT = 100_000;

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/;

function timesPowerOfTen({ num, den }: Rational, k: number): Rational {
  // BigInt powers are exact, unlike those of doubles.
  const factor = 10n ** BigInt(Math.abs(k));
  return k >= 0 ? { num: num * factor, den } : { num, den: den * factor };
}

/**
 * The exact value of a decimal such as `-12.5e-3`, or `undefined` if the text is not one.
 *
 * @throws `limit-exceeded` beyond 100,000 digits or an exponent of ±100,000.
 */
export function parseDecimal(text: string): Rational | undefined {
  const match = DECIMAL.exec(text);
  if (!match) return undefined;
  const [, sign, whole, fraction = "", power = "0"] = match;
  if (whole.length + fraction.length > LIMIT || Math.abs(Number(power)) > LIMIT) {
    const shown = text.length > 40 ? `${text.slice(0, 40)}…` : text;
    throw new EncloseError(
      "limit-exceeded",
      `${shown} is past the limit of ${LIMIT} for digits and exponents`,
    );
  }
  const num = BigInt(sign + whole + fraction);
  return timesPowerOfTen({ num, den: 1n }, Number(power) - fraction.length);
}

/** The number `±digits[0].digits[1…] × 10^exponent`. */
export interface DecimalDigits {
  readonly negative: boolean;
  readonly digits: string;
  readonly exponent: number;
  /** Whether nothing was rounded away. */
  readonly exact: boolean;
}

/** `x` rounded to `count` significant decimal digits in the given direction. */
export function roundToDigits(x: Rational, count: number, rounding: Rounding): DecimalDigits {
  if (!(Number.isInteger(count) && count >= 1 && count <= LIMIT)) {
    throw new EncloseError(
      "invalid-argument",
      `digits must be a whole number from 1 to ${LIMIT}, not ${count}`,
    );
  }
  if (x.num === 0n) return { negative: false, digits: "0".repeat(count), exponent: 0, exact: true };
  const negative = x.num < 0n;
  const ceiling = 10n ** BigInt(count);
  // Start below ⌊log10 |x|⌋, and step up until `count` digits are left before the point.
  let exponent = Math.floor((bitLength(x.num) - bitLength(x.den) - 1) * Math.LOG10E * Math.LN2) - 1;
  let { num, den } = timesPowerOfTen(x, count - 1 - exponent);
  for (; (negative ? -num : num) >= ceiling * den; exponent++) den *= 10n;
  const rounded = roundQuotient(num, den, rounding);
  const digits = String(negative ? -rounded : rounded);
  return {
    negative,
    digits: digits.slice(0, count),
    exponent: exponent + digits.length - count,
    exact: rounded * den === num,
  };
}

/**
 * `x` as decimal text with `count` significant digits, rounded in the given direction. An exact
 * result drops its trailing zeros. Very large and small numbers take an exponent, as in `1.5e-7`.
 */
export function formatDecimal(x: Rational, count: number, rounding: Rounding): string {
  const { negative, exponent, exact, ...rounded } = roundToDigits(x, count, rounding);
  let end = count;
  while (exact && end > 1 && rounded.digits[end - 1] === "0") end--;
  const digits = rounded.digits.slice(0, end);
  const sign = negative ? "-" : "";
  const withPoint = (whole: number): string =>
    digits.slice(0, whole).padEnd(whole, "0") + (end > whole ? `.${digits.slice(whole)}` : "");
  if (exponent < -6 || exponent >= count) {
    return `${sign}${withPoint(1)}e${exponent < 0 ? "" : "+"}${exponent}`;
  }
  return (
    sign + (exponent < 0 ? `0.${"0".repeat(-exponent - 1)}${digits}` : withPoint(exponent + 1))
  );
}
