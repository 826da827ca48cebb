import { EncloseError } from "@enclose/core";
import { pos } from "../arithmetic.js";
import { interval as bareInterval, type Endpoint, shown } from "../construct.js";
import {
  intervalToExact as bareExact,
  intervalToText as bareText,
  type FormatOptions,
} from "../format.js";
import { numsToInterval as bareNums, readLiteral, type SignalOptions } from "../literal.js";
import { isCommonInterval, isEmpty } from "../relations.js";
import {
  empty as bareEmpty,
  entire as bareEntire,
  pi as barePi,
  between,
  type Interval,
} from "../value.js";

/**
 * What is proved about the function that gave an interval, over the box it was given.
 *
 * - `"com"`: defined, and continuous at every point of a bounded box, with a bounded result.
 * - `"dac"`: defined, and continuous when restricted to the box.
 * - `"def"`: defined on the whole box.
 * - `"trv"`: nothing.
 * - `"ill"`: this is no interval; it came from an invalid construction.
 */
export type Decoration = "com" | "dac" | "def" | "trv" | "ill";

/** An interval with a decoration. NaI, "not an interval", is `"ill"` and has NaN for its ends. */
export interface DecoratedInterval extends Interval {
  readonly decoration: Decoration;
}

const STRENGTH: Record<Decoration, number> = { ill: 0, trv: 1, def: 2, dac: 3, com: 4 };

/** The weaker of two decorations. */
export function weaker(a: Decoration, b: Decoration): Decoration {
  return STRENGTH[a] <= STRENGTH[b] ? a : b;
}

/** NaI: not an interval. Every operation on it gives NaI, false or NaN. */
export function nai(): DecoratedInterval {
  return { lo: Number.NaN, hi: Number.NaN, decoration: "ill" };
}

/** Whether x is NaI. */
export function isNaI(x: DecoratedInterval): boolean {
  return x.decoration === "ill";
}

function undefinedOperation({ onSignal }: SignalOptions): DecoratedInterval {
  onSignal?.("UndefinedOperation");
  return nai();
}

/** x with the strongest decoration that it can have: where an evaluation starts. */
export function newDec(x: Interval): DecoratedInterval {
  return setDec(x, "com");
}

/**
 * x with the given decoration, weakened to one that x can have. `"ill"` gives NaI.
 *
 * @throws `invalid-argument` for an unknown decoration.
 */
export function setDec(
  x: Interval,
  decoration: Decoration,
  options: SignalOptions = {},
): DecoratedInterval {
  if (typeof STRENGTH[decoration] !== "number") {
    const detail = `${shown(decoration)} is no decoration; newDec decorates a bare interval`;
    throw new EncloseError("invalid-argument", detail);
  }
  if (decoration === "ill" || Number.isNaN(x.lo)) return undefinedOperation(options);
  const most = isCommonInterval(x) ? "com" : isEmpty(pos(x)) ? "trv" : "dac";
  return { lo: x.lo, hi: x.hi, decoration: weaker(decoration, most) };
}

/** The bare interval. That of NaI is empty, and signals. */
export function intervalPart(x: DecoratedInterval, options: SignalOptions = {}): Interval {
  if (!isNaI(x)) return between(x.lo, x.hi);
  options.onSignal?.("IntvlPartOfNaI");
  return bareEmpty();
}

/** The decoration. */
export function decorationPart(x: DecoratedInterval): Decoration {
  return x.decoration;
}

/** The main entry's `interval`, with the strongest decoration. It throws as that does. */
export function interval(lo: Endpoint, hi?: Endpoint): DecoratedInterval {
  return newDec(bareInterval(lo, hi));
}

/** The empty set, which is always `"trv"`. */
export function empty(): DecoratedInterval {
  return newDec(bareEmpty());
}

/** The whole real line, as `"dac"`. */
export function entire(): DecoratedInterval {
  return newDec(bareEntire());
}

/** The tightest interval around π. */
export function pi(): DecoratedInterval {
  return newDec(barePi());
}

/** The interval between two doubles, or NaI if no real number lies between them. */
export function numsToInterval(
  lo: number,
  hi: number,
  options: SignalOptions = {},
): DecoratedInterval {
  const value = bareNums(lo, hi, { onSignal: () => {} });
  return isEmpty(value) ? undefinedOperation(options) : newDec(value);
}

/** The tightest interval around a literal such as `[1, 2]` or `[1, 2]_def`. NaI if it is invalid. */
export function textToInterval(text: string, options: SignalOptions = {}): DecoratedInterval {
  if (typeof text !== "string") return undefinedOperation(options);
  if (/^\[\s*nai\s*\]$/i.test(text.trim())) return nai();
  const [body, suffix, extra] = text.trim().toLowerCase().split("_");
  const literal = readLiteral(body);
  if (!literal || extra !== undefined) return undefinedOperation(options);
  const { value, bounded } = literal;
  if (suffix === undefined) return newDec(value);
  const allowed = isEmpty(value) ? ["trv"] : ["trv", "def", "dac", ...(bounded ? ["com"] : [])];
  return allowed.includes(suffix)
    ? setDec(value, suffix as Decoration)
    : undefinedOperation(options);
}

/** A literal such as `[0.333, 0.334]_com` that contains x. */
export function intervalToText(x: DecoratedInterval, options: FormatOptions = {}): string {
  return isNaI(x) ? "[nai]" : `${bareText(x, options)}_${x.decoration}`;
}

/** A hexadecimal literal that {@link textToInterval} reads back as exactly x. */
export function intervalToExact(x: DecoratedInterval): string {
  return isNaI(x) ? "[nai]" : `${bareExact(x)}_${x.decoration}`;
}
