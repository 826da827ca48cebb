// `enclose eval --digits N`: the expression in balls, at a precision that rises as needed.
import type { Ball, BallArithmetic } from "@enclose/ball";
import type { Formula } from "@enclose/expression";
import { Option } from "commander";
import { wholeNumber } from "../options.js";
import type { Terminal } from "../terminal.js";

export interface DigitsOptions {
  readonly digits?: number;
  readonly timeLimit?: number;
  readonly json?: boolean;
}

const MAX_DIGITS = 50_000;

export function digitsOption(): Option {
  return new Option(
    "--digits <count>",
    "raise the precision until this many significant digits are proved",
  ).argParser(wholeNumber(1, MAX_DIGITS));
}

/** Prints the digits of a formula whose inputs lie in `ranges`, or why they cannot be proved. */
export async function evalToDigits(
  formula: Formula,
  ranges: Readonly<Record<string, string>>,
  digits: number,
  options: DigitsOptions,
  terminal: Terminal,
): Promise<void> {
  const { ballArithmetic, proveDigits } = await import("@enclose/ball");
  const { interpreter } = await import("@enclose/expression");
  const { parseRange, tracer } = await import("@enclose/expression/compiler");
  const inputs = formula.inputs.map((name) => parseRange(ranges[name]));
  const evaluate = (balls: BallArithmetic<Ball>): Ball => {
    const values = inputs.map(({ graph, range: { lo, hi } }) => {
      if (lo === undefined || hi === undefined) return balls.fromNumber(Infinity);
      const nodes = tracer(graph, balls)([]);
      return balls.hull(nodes[lo], nodes[hi]);
    });
    return interpreter(formula, balls)(values)[0];
  };
  // No precision narrows a range, so a few doublings are enough to tell.
  const maxBits = inputs.length > 0 ? 8 * digits + 2048 : undefined;
  const result = proveDigits(evaluate, { digits, maxBits, timeLimit: options.timeLimit });
  const { toDecimals } = ballArithmetic({ digits });
  const json = (x: Ball): [string, string] => toDecimals(x, { digits: Math.max(20, digits + 3) });
  if (result.status === "verified") {
    const { status, value, text, bits } = result;
    terminal.finish({ status, value: json(value), rounded: text, bits }, options, () => [text]);
    return;
  }
  const { lastEnclosure, ...failure } = result;
  const outcome = { ...failure, lastEnclosure: lastEnclosure && json(lastEnclosure) };
  terminal.finish(outcome, options, () => []);
}
