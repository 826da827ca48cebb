// The interval literals of IEEE 1788: `[1, 2]`, `[1/3]`, `[0x1.8p0,]`, `[empty]`, `3.56?1`.
import { EncloseError, parseDecimal, type Rational } from "@enclose/core";
import { type Exact, enclosing, shown } from "./construct.js";
import { empty, type Interval } from "./value.js";

/** The standard's exceptions that this package can signal. */
export type Signal = "UndefinedOperation" | "IntvlPartOfNaI";

/** How an operation reports one of the standard's exceptions. */
export interface SignalOptions {
  /** Is told of the exception. The operation then returns the standard's default result. */
  readonly onSignal?: (signal: Signal) => void;
}

const LIMIT = 100_000;
const HEXADECIMAL = /^([+-]?)0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?(?:p([+-]?\d+))?$/;
const UNCERTAIN = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?\?(\d*|\?)([ud]?)(e[+-]?\d+)?$/;

function checkLimit(size: number, text: string): void {
  if (size > LIMIT) {
    const detail = `${shown(text)} is past the limit of ${LIMIT} for length and exponents`;
    throw new EncloseError("limit-exceeded", detail);
  }
}

function readNumber(text: string): Exact | undefined {
  if (/^[+-]?inf(inity)?$/.test(text)) return text[0] === "-" ? -Infinity : Infinity;
  const ratio = /^([+-]?\d+)\/(0*[1-9]\d*)$/.exec(text);
  if (ratio) return { num: BigInt(ratio[1]), den: BigInt(ratio[2]) };
  const hexadecimal = HEXADECIMAL.exec(text);
  if (!hexadecimal) return parseDecimal(text);
  const [, sign, whole, fraction = "", power = "0"] = hexadecimal;
  checkLimit(Math.abs(Number(power)), text);
  const num = BigInt(`0x${whole}${fraction}`) * (sign === "-" ? -1n : 1n);
  const shift = BigInt(Number(power) - 4 * fraction.length);
  return shift >= 0n ? { num: num << shift, den: 1n } : { num, den: 1n << -shift };
}

type Ends = [Exact | undefined, Exact | undefined];

function readBracketed(inside: string): Ends | undefined {
  const parts = inside === "entire" ? ["", ""] : inside.split(",").map((part) => part.trim());
  if (parts.length > 2) return undefined;
  return [readNumber(parts[0] || "-inf"), readNumber(parts[parts.length - 1] || "inf")];
}

/** `m?r` is m ± r units of its last digit: half a unit with no r, and any amount with `??`. */
function readUncertain(text: string): Ends | undefined {
  const match = UNCERTAIN.exec(text);
  if (!match) return undefined;
  const [, sign, whole, fraction = "", radius, direction, power = ""] = match;
  const { num, den } = parseDecimal(`1${power}`) as Rational;
  const end = (side: 1 | -1): Exact => {
    const reaches = direction !== (side > 0 ? "d" : "u");
    if (reaches && radius === "?") return side * Infinity;
    const halves = reaches ? BigInt(side) * (radius ? 2n * BigInt(radius) : 1n) : 0n;
    return {
      num: (2n * BigInt(sign + whole + fraction) + halves) * num,
      den: 2n * 10n ** BigInt(fraction.length) * den,
    };
  };
  return [end(-1), end(1)];
}

/**
 * The tightest interval around a literal, and whether the literal is bounded before rounding.
 * `undefined` if the text is no literal or its ends are out of order, which is decided exactly.
 */
export function readLiteral(literal: string): { value: Interval; bounded: boolean } | undefined {
  if (typeof literal !== "string") return undefined;
  checkLimit(literal.length, literal);
  const text = literal.trim().toLowerCase().replaceAll("−", "-");
  const inside = text[0] === "[" && text.endsWith("]") ? text.slice(1, -1).trim() : undefined;
  if (inside === "" || inside === "empty") return { value: empty(), bounded: false };
  const [lo, hi] = (inside ? readBracketed(inside) : readUncertain(text)) ?? [];
  const value = lo === undefined || hi === undefined ? undefined : enclosing(lo, hi);
  return value && { value, bounded: lo !== -Infinity && hi !== Infinity };
}

function undefinedOperation({ onSignal }: SignalOptions, error: () => EncloseError): Interval {
  if (!onSignal) throw error();
  onSignal("UndefinedOperation");
  return empty();
}

/**
 * The tightest interval around a literal such as `[1, 2]`, `[0.1]`, `[-1/3, 0x1.8p1]`, `[0,]`,
 * `[empty]`, `[entire]` or `3.56?1`.
 *
 * @throws `syntax` if the text is no valid literal, unless `onSignal` is given: the result is then
 * empty. `limit-exceeded` past 100,000 characters or an exponent of ±100,000.
 */
export function textToInterval(text: string, options: SignalOptions = {}): Interval {
  const forms = "write [lo, hi] with lo ≤ hi, [x], [empty], [entire] or a form like 3.56?1";
  const error = (): EncloseError =>
    new EncloseError("syntax", `${shown(text)} is not an interval literal: ${forms}`);
  return readLiteral(text)?.value ?? undefinedOperation(options, error);
}

/**
 * The interval between two doubles: the standard's constructor.
 *
 * @throws `invalid-argument` if no real number lies between them, unless `onSignal` is given: the
 * result is then empty.
 */
export function numsToInterval(lo: number, hi: number, options: SignalOptions = {}): Interval {
  const error = (): EncloseError =>
    new EncloseError("invalid-argument", `${shown(lo)} and ${shown(hi)} are no interval's ends`);
  const value = typeof lo === "number" && typeof hi === "number" ? enclosing(lo, hi) : undefined;
  return value ?? undefinedOperation(options, error);
}
