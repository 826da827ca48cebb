import { formatDecimal, rationalOf } from "@enclose/core";
import { checkOptions } from "@enclose/core/checks";
import { exponent, ldexp } from "@enclose/eft";
import { pos } from "./arithmetic.js";
import { isEmpty, isEntire } from "./relations.js";
import type { Interval } from "./value.js";

/** How an interval is written. */
export interface FormatOptions {
  /** Significant digits of each end. Default 17. */
  readonly digits?: number;
}

function decimal(end: number, digits: number, direction: "down" | "up"): string {
  return Number.isFinite(end) ? formatDecimal(rationalOf(end), digits, direction) : String(end);
}

/**
 * The ends as decimal strings rounded outward, or `null` for the empty set: the form for JSON, which
 * has no infinities. `interval` reads the pair back.
 */
export function toDecimals(x: Interval, options: FormatOptions = {}): [string, string] | null {
  checkOptions(options, ["digits"]);
  const { digits = 17 } = options;
  return isEmpty(pos(x)) ? null : [decimal(x.lo, digits, "down"), decimal(x.hi, digits, "up")];
}

/** A literal such as `[0.333, 0.334]`, `[empty]` or `[entire]` that contains x. */
export function intervalToText(x: Interval, options: FormatOptions = {}): string {
  return `[${isEntire(x) ? "entire" : (toDecimals(x, options)?.join(", ") ?? "empty")}]`;
}

function hexadecimal(end: number): string {
  if (end === 0 || !Number.isFinite(end)) return end === 0 ? "0x0p+0" : String(end);
  const power = exponent(end);
  const digits = ldexp(Math.abs(end), 52 - power)
    .toString(16)
    .slice(1)
    .replace(/0+$/, "");
  return `${end < 0 ? "-" : ""}0x1${digits && `.${digits}`}p${power < 0 ? "" : "+"}${power}`;
}

/** A hexadecimal literal that `textToInterval` reads back as exactly x. */
export function intervalToExact(x: Interval): string {
  return isEmpty(pos(x)) ? "[empty]" : `[${hexadecimal(x.lo)}, ${hexadecimal(x.hi)}]`;
}
