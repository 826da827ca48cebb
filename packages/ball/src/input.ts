// Rigorous input: the result contains what was written.
import { EncloseError, parseDecimal, type Rational } from "@enclose/core";
import {
  atBits,
  type Ball,
  dyadic,
  fromNumber,
  isDefined,
  isZero,
  MAX_EXPONENT,
  neg,
  type Precision,
  round,
  scale,
  UNDEFINED,
  widen,
} from "./ball.js";
import { fromRational } from "./convert.js";
import { div, mul, pown } from "./product.js";
import { compareEnds, hull, signOfEnd } from "./sets.js";

/** A number is that double; a string is that decimal, such as `"0.1"` or `"8/3"`. */
export type BallScalar = number | bigint | string | Rational;

/** A scalar, two ends, or the text of a ball: `"1.5 ± 1e-30"`, `"[0.1, 0.2]"`. */
export type BallInput = BallScalar | { readonly lo: BallScalar; readonly hi: BallScalar };

/** Up to this exponent, a decimal goes through its exact fraction. */
const EXACT_POWER = 1000;
const MAX_TEXT = 1_000_000;

export const quote = (text: string): string =>
  JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);

function inRange(x: Ball, text: string): Ball {
  if (isDefined(x)) return x;
  throw new EncloseError(
    "limit-exceeded",
    `${quote(text)} is past the limit of 2^±${MAX_EXPONENT}`,
  );
}

function readNumber(text: string, p: Precision): Ball {
  const binary = /^([+-]?\d+)b([+-]?\d{1,16})$/.exec(text);
  if (binary) return inRange(scale(dyadic(BigInt(binary[1])), Number(binary[2])), text);
  const [, head, power] = /^([^eE]*)[eE]([+-]?\d+)$/.exec(text) ?? [];
  const far = Math.abs(Number(power)) > EXACT_POWER;
  const value = parseDecimal(far ? head : text);
  if (!value) throw new EncloseError("syntax", `${quote(text)} is not a number`);
  if (!far || value.num === 0n) return fromRational(value, p);
  const work = atBits(p.bits + 4);
  const factor = pown(fromNumber(10), Number(power), work);
  return inRange(round(mul(fromRational(value, work), factor, work), p), text);
}

function readScalar(text: string, p: Precision): Ball {
  const parts = text.split("/");
  if (parts.length !== 2) return readNumber(text.trim(), p);
  const [num, den] = parts.map((part) => readNumber(part.trim(), atBits(p.bits + 4)));
  if (isZero(den)) throw new EncloseError("invalid-argument", `${quote(text)} divides by zero`);
  return inRange(div(num, den, p), text);
}

function between(lo: Ball, hi: Ball, p: Precision): Ball {
  if (compareEnds(lo, -1, hi, 1) > 0) {
    throw new EncloseError("invalid-argument", "the lower end is above the upper end");
  }
  return hull([lo, hi], p);
}

function readText(text: string, p: Precision): Ball {
  if (text.length > MAX_TEXT) {
    throw new EncloseError("limit-exceeded", `${quote(text)} is over ${MAX_TEXT} characters long`);
  }
  if (text === "undefined") return UNDEFINED;
  const pair = /^\[([^,]*),([^,]*)\]$/.exec(text);
  if (pair) return between(readScalar(pair[1], p), readScalar(pair[2], p), p);
  const parts = text.split(/±|\+\/-/);
  if (parts.length !== 2) return readScalar(text, p);
  const [middle, reach] = parts.map((part) => readScalar(part, p));
  if (signOfEnd(neg(reach), -1) > 0) {
    throw new EncloseError("invalid-argument", `the radius of ${quote(text)} is negative`);
  }
  return widen(middle, reach);
}

export function from(value: BallInput, p: Precision): Ball {
  if (typeof value === "string") return readText(value.trim(), p);
  if (typeof value === "bigint") return dyadic(value);
  if (typeof value === "number") {
    if (Number.isFinite(value)) return fromNumber(value);
    throw new EncloseError("non-finite", `${value} is not a finite number`);
  }
  if (typeof value === "object" && value !== null) {
    if ("lo" in value) return between(from(value.lo, p), from(value.hi, p), p);
    const { num, den } = value;
    if (typeof num === "bigint" && typeof den === "bigint" && den > 0n) {
      return fromRational(value, p);
    }
  }
  throw new EncloseError(
    "invalid-argument",
    "expected a number, a bigint, text, {num, den} with den > 0, or {lo, hi}",
  );
}
