import { EncloseError, parseDecimal, type Rational, roundRational } from "@enclose/core";
import { between, type Interval } from "./value.js";

/** An end of an interval: that double, that integer, or that decimal. */
export type Endpoint = number | bigint | string;

/** An exact value: a double, which may be infinite, or a fraction. */
export type Exact = number | Rational;

/** A value as an error message shows it. */
export function shown(value: unknown): string {
  const text = typeof value === "string" ? JSON.stringify(value) : String(value);
  return text.length > 60 ? `${text.slice(0, 60)}…` : text;
}

function exactValue(end: unknown): Exact {
  if (typeof end === "number") return end;
  if (typeof end === "bigint") return { num: end, den: 1n };
  if (typeof end !== "string") {
    throw new EncloseError("invalid-argument", `${shown(end)} is not a number or a decimal string`);
  }
  const text = end.trim().replace("−", "-");
  if (/^[+-]?inf(inity)?$/i.test(text)) return text[0] === "-" ? -Infinity : Infinity;
  const value = parseDecimal(text);
  if (value) return value;
  const advice = /[[/?x]/i.test(text) ? "; textToInterval reads interval literals" : "";
  throw new EncloseError("syntax", `${shown(end)} is not a decimal number${advice}`);
}

function rounded(x: Exact, direction: "down" | "up"): number {
  return typeof x === "number" ? x : roundRational(x, direction);
}

function isOrdered(lo: Exact, hi: Exact): boolean {
  if (typeof lo === "number") return lo <= rounded(hi, "down");
  return typeof hi === "number" ? rounded(lo, "up") <= hi : lo.num * hi.den <= hi.num * lo.den;
}

/** The tightest interval from `lo` to `hi`, or `undefined` if no real number lies between them. */
export function enclosing(lo: Exact, hi: Exact): Interval | undefined {
  if (!isOrdered(lo, hi) || lo === Infinity || hi === -Infinity) return undefined;
  return between(rounded(lo, "down"), rounded(hi, "up"));
}

/**
 * The tightest interval around a value, or from `lo` to `hi`. A number is that double and a string
 * is that decimal: `interval(0.1)` is a point, and `interval("0.1")` encloses one tenth. The two
 * ends may also come as a pair or as `{ lo, hi }`.
 *
 * @throws `syntax` for text that is no decimal, and `invalid-argument` if no real number lies
 * between the ends.
 */
export function interval(lo: Endpoint, hi?: Endpoint): Interval;
export function interval(
  ends: Endpoint | readonly [Endpoint, Endpoint] | { readonly lo: Endpoint; readonly hi: Endpoint },
): Interval;
export function interval(lo: unknown, hi: unknown = lo): Interval {
  if (typeof lo === "object" && lo !== null && hi === lo) {
    if (Array.isArray(lo) && lo.length === 2) return fromEnds(lo[0], lo[1]);
    if ("lo" in lo && "hi" in lo) {
      const isEmptySet = lo.lo === Infinity && lo.hi === -Infinity;
      return isEmptySet ? between(Infinity, -Infinity) : fromEnds(lo.lo, lo.hi);
    }
  }
  return fromEnds(lo, hi);
}

function fromEnds(lo: unknown, hi: unknown): Interval {
  const result = enclosing(exactValue(lo), exactValue(hi));
  if (result) return result;
  throw new EncloseError(
    "invalid-argument",
    `no real number lies from ${shown(lo)} to ${shown(hi)}`,
  );
}

/** The tightest interval around an exact fraction. */
export function fromRational(x: Rational): Interval {
  return between(roundRational(x, "down"), roundRational(x, "up"));
}
