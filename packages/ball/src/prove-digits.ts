import { type Budget, type Unverified, watchBudget } from "@enclose/core";
import { checkOptions } from "@enclose/core/checks";
import { ballArithmetic } from "./arithmetic.js";
import { accuracy, type Ball, isDefined, ZERO } from "./ball.js";
import { diagnose, type Fault, type FaultReason, hasVanished, TOO_SMALL } from "./diagnose.js";
import type { BallArithmetic } from "./interface.js";
import { isBall, refuse } from "./operands.js";
import { bitsForDigits, format, toDigits } from "./output.js";
import { MAX_BITS, MAX_DIGITS, wholeNumber } from "./precision.js";

export interface ProveDigitsOptions extends Budget<{ readonly bits: number }> {
  /** Significant decimal digits, up to 100,000. */
  readonly digits: number;
  /**
   * The highest precision to try. By default the precision doubles at least once and past 32,768
   * bits, and on to 1,000,000 for as long as a wide result keeps narrowing.
   */
  readonly maxBits?: number;
}

export type ProveDigitsReason =
  FaultReason | "possible-zero" | "too-wide" | "time-limit" | "stopped";

export type ProveDigitsResult =
  | {
      readonly status: "verified";
      readonly value: Ball;
      /** The true value correctly rounded: to the digits asked for, or to one more at or very near a tie. */
      readonly text: string;
      readonly bits: number;
    }
  | (Unverified<ProveDigitsReason> & {
      /** The last enclosure found, if any. It is true, but has too few digits. */
      readonly lastEnclosure?: Ball;
    });

const PATIENT_BITS = 32_768;

/** Thrown through the user's function when the budget runs out. */
class Interruption {
  constructor(readonly reason: "time-limit" | "stopped") {}
}

/** Runs `evaluate`, noting the first operation that fails, and calling `check` before each. */
function attempt(
  evaluate: (arithmetic: BallArithmetic<Ball>) => Ball,
  bits: number,
  check: () => void,
): { value: Ball; fault?: Fault } {
  const plain = ballArithmetic({ bits });
  let fault: Fault | undefined;
  const watched = Object.entries(plain).map(([name, member]) => {
    if (typeof member !== "function") return [name, member];
    const call = (...args: Ball[]): unknown => {
      check();
      const result = member(...args);
      if (!fault && isBall(result) && !isDefined(result) && isBall(args[0])) {
        if (args.every((x) => !isBall(x) || isDefined(x))) fault = diagnose(plain, name, args);
      }
      return result;
    };
    return [name, call];
  });
  const value = evaluate(Object.fromEntries(watched));
  return isBall(value) ? { value, fault } : refuse("the result of the function", value);
}

function provedText(value: Ball, digits: number): string | undefined {
  if (!(accuracy(value) >= bitsForDigits(digits + 2))) return undefined;
  // No enclosure of a tie, such as 0.15 at one digit, rounds one way. One more digit does.
  const isSharp = accuracy(value) >= bitsForDigits(digits) + 128;
  const atTie = isSharp ? toDigits(value, Math.min(digits + 1, MAX_DIGITS)) : undefined;
  return toDigits(value, digits) ?? atTie;
}

function explain(
  value: Ball,
  bits: number,
  hasNarrowed: boolean,
): Omit<Unverified<ProveDigitsReason>, "status"> {
  const shown = format(value, 6);
  if (!isDefined(value))
    return { reason: "outside-domain", advice: "An input is undefined or unbounded." };
  if (hasNarrowed && ballArithmetic({ bits }).contains(value, ZERO)) {
    const advice = `At ${bits} bits the value is ${shown}. It may be exactly 0, which has no significant digits.`;
    return { reason: "possible-zero", advice };
  }
  const advice = `At ${bits} bits the value is ${shown}. An input is too wide, a function jumps here, or an angle is too large.`;
  return { reason: "too-wide", advice };
}

/**
 * Evaluates a function at rising precision until `digits` significant digits are proved.
 *
 * Guarantee: a verified `value` is a result of `evaluate`, and all its members round to `text`.
 * No precision proves a zero that is reached through rounding, such as sin π: that is reported.
 *
 * @example
 * proveDigits(({ exp, mul, pi, sqrt, from }) => exp(mul(pi(), sqrt(from(163)))), { digits: 32 });
 * // { status: "verified", text: "262537412640768743.99999999999925", … }
 */
export function proveDigits(
  evaluate: (arithmetic: BallArithmetic<Ball>) => Ball,
  options: ProveDigitsOptions,
): ProveDigitsResult {
  checkOptions(options, ["digits", "maxBits", "timeLimit", "onProgress", "signal"]);
  const digits = wholeNumber("digits", options?.digits, MAX_DIGITS);
  const limit = wholeNumber("maxBits", options.maxBits ?? MAX_BITS, MAX_BITS);
  let bits = Math.min(limit, bitsForDigits(Math.max(digits, 17)) + 64);
  const patience = options.maxBits ?? Math.max(PATIENT_BITS, 2 * bits);
  const budget = watchBudget(options);
  const check = (): void => {
    const reason = budget.check(() => ({ bits }));
    if (reason) throw new Interruption(reason);
  };
  let last: Ball | undefined;
  const fail = ({ reason, advice }: { reason: ProveDigitsReason; advice: string }) =>
    ({ status: "unverified", reason, advice, ...(last && { lastEnclosure: last }) }) as const;
  try {
    for (; ; bits = Math.min(2 * bits, limit)) {
      const { value, fault } = attempt(evaluate, bits, check);
      const text = provedText(value, digits);
      if (text !== undefined) return { status: "verified", value, text, bits };
      const hasNarrowed =
        isDefined(value) && (!last || value.radiusExponent < last.radiusExponent - 8);
      if (isDefined(value)) last = value;
      else if (fault && (fault.certain || bits >= patience)) return fail(fault);
      if (hasVanished(value) && !hasNarrowed) {
        return fail({ reason: "out-of-range", advice: `The value is ${TOO_SMALL}` });
      }
      const isHopeful = hasNarrowed && (accuracy(value) > 0 || value.radiusExponent > -bits / 2);
      if (bits >= limit || (bits >= patience && !isHopeful)) {
        return fail(explain(value, bits, hasNarrowed));
      }
    }
  } catch (error) {
    if (!(error instanceof Interruption)) throw error;
    const advice = `The work was cut short at ${bits} bits. Allow more time, or ask for fewer digits.`;
    return fail({ reason: error.reason, advice });
  }
}
