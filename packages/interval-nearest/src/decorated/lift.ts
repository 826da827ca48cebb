import type { Interval } from "../value.js";
import { type DecoratedInterval, type Decoration, isNaI, nai, setDec, weaker } from "./value.js";

/** The same parameters, with decorated intervals in place of bare ones. */
type Decorate<Args> = {
  [K in keyof Args]: NonNullable<Args[K]> extends Interval ? DecoratedInterval : Args[K];
};

/** The decorated form of a bare operation. */
export type Lifted<F extends (...args: never[]) => unknown, Result = DecoratedInterval> = (
  ...args: Decorate<Parameters<F>>
) => Result;

function intervalsAmong(args: readonly unknown[]): DecoratedInterval[] {
  return args.filter(
    (arg) => typeof arg === "object" && !Array.isArray(arg),
  ) as DecoratedInterval[];
}

/**
 * Decorates an operation. `local` says what holds for the function on the box, given the result; the
 * decoration is the weakest of that and the operands'.
 */
export function lift<Args extends unknown[]>(
  operation: (...args: Args) => Interval,
  local: (result: Interval, ...args: Args) => Decoration = () => "com",
): (...args: Decorate<Args>) => DecoratedInterval {
  return (...decorated) => {
    const operands = intervalsAmong(decorated as unknown[]);
    if (operands.some(isNaI)) return nai();
    const args = decorated as unknown as Args;
    const result = operation(...args);
    // A bare operand's missing decoration is refused by `setDec`.
    const inherited = operands.map((x) => setDec(x, x.decoration).decoration);
    return setDec(result, inherited.reduce(weaker, local(result, ...args)));
  };
}

/** Decorates a function that is continuous on its domain, given a test that the box lies in it. */
export function liftOnDomain<Args extends unknown[]>(
  operation: (...args: Args) => Interval,
  inDomain: (...args: Args) => boolean,
): (...args: Decorate<Args>) => DecoratedInterval {
  return lift(operation, (_, ...args) => (inDomain(...args) ? "com" : "trv"));
}

/** Decorates a step function, given a test for the points where it jumps. */
export function liftSteps(
  operation: (x: Interval) => Interval,
  jumpsAt: (a: number) => boolean,
): (x: DecoratedInterval) => DecoratedInterval {
  return lift(operation, (result, x) => {
    if (result.lo !== result.hi) return "def";
    return jumpsAt(x.lo) || jumpsAt(x.hi) ? "dac" : "com";
  });
}

/** Decorates an operation on sets, which is no function of points and so proves nothing. */
export function liftTrivial<Args extends unknown[]>(
  operation: (...args: Args) => Interval,
): (...args: Decorate<Args>) => DecoratedInterval {
  return lift(operation, () => "trv");
}

/** Makes a test or a measure give `forNaI` if an operand is NaI. */
export function liftQuery<Args extends unknown[], Result, Fallback>(
  query: (...args: Args) => Result,
  forNaI: Fallback,
): (...args: Decorate<Args>) => Result | Fallback {
  return (...args) =>
    intervalsAmong(args as unknown[]).some(isNaI) ? forNaI : query(...(args as unknown as Args));
}
