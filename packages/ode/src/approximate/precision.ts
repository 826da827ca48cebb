import { bigFloatArithmetic } from "@enclose/ball";
import { type Arithmetic, formatDecimal, type Rational, rationalOf } from "@enclose/core";
import { checkWhole } from "@enclose/core/checks";
import { doubleDouble, quadDouble } from "@enclose/expansions";
import { doubleArithmetic } from "@enclose/expression";
import { refuse } from "./input.js";

const MAX_DIGITS = 2000;
const MAX_BITS = 6700;
const SPARE_DIGITS = 5;
const BITS_PER_DIGIT = Math.LN10 / Math.LN2;

/** The arithmetic to work in, and how its values `T` are handed out as `V`. */
export interface Precision<T = unknown, V = unknown> {
  readonly arithmetic: Arithmetic<T>;
  show(value: T): V;
}

function inDecimals<T>(
  arithmetic: Arithmetic<T>,
  toRational: (value: T) => Rational,
  digits: number,
): Precision {
  const precision: Precision<T, string> = {
    arithmetic,
    show(value) {
      const near = arithmetic.toNumber(value);
      return Number.isFinite(near)
        ? formatDecimal(toRational(value), digits, "nearest")
        : `${near}`;
    },
  };
  return precision as Precision;
}

/** Takes the cheapest arithmetic that has the bits asked for. */
export function choosePrecision(options: {
  readonly digits?: number;
  readonly bits?: number;
  readonly arithmetic?: Arithmetic<unknown>;
}): Precision {
  const { digits, bits, arithmetic } = options;
  if ([digits, bits, arithmetic].filter((given) => given !== undefined).length > 1) {
    refuse("give only one of digits, bits and arithmetic");
  }
  if (digits === undefined && bits === undefined) {
    if (arithmetic !== undefined)
      checkWhole("arithmetic.bits", Math.ceil(arithmetic?.bits), 8, 1e5);
    return {
      arithmetic: arithmetic ?? (doubleArithmetic as Arithmetic<unknown>),
      show: (value) => value,
    };
  }
  const needed =
    digits === undefined
      ? checkWhole("bits", bits, 2, MAX_BITS)
      : Math.ceil((checkWhole("digits", digits, 1, MAX_DIGITS) + SPARE_DIGITS) * BITS_PER_DIGIT);
  const shown = digits ?? Math.ceil(needed / BITS_PER_DIGIT) + 1;
  if (needed <= 53) return inDecimals(doubleArithmetic, rationalOf, shown);
  if (needed <= 106) return inDecimals(doubleDouble, doubleDouble.toRational, shown);
  if (needed <= 212) return inDecimals(quadDouble, quadDouble.toRational, shown);
  const floats = bigFloatArithmetic({ bits: needed });
  return inDecimals(floats, floats.toRational, shown);
}

/** `ln |x|`, also for an `x` too small for a double. */
export function logSize<T>({ bits, toNumber, fromNumber, mul }: Arithmetic<T>, x: T): number {
  let value = x;
  for (let shift = 0; ; shift += 900) {
    const size = Math.abs(toNumber(value));
    if (!(size < 1e-290) || shift > bits) return Math.log(size) - shift * Math.LN2;
    value = mul(value, fromNumber(2 ** 900));
  }
}
