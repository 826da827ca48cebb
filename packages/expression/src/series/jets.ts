import type { Arithmetic, Rational, UnaryFunction } from "@enclose/core";
import { SeriesBuilder } from "./builder.js";
import { SeriesEvaluator } from "./interpreter.js";
import type { SeriesProgram } from "./program.js";
import { applyRule } from "./recurrences.js";

/**
 * The Taylor coefficients `[input][0..order]` of the solution of `input' = output` through `values`.
 * Requires the program's conditions, which are not checked.
 */
export function solutionJet<T>(
  program: SeriesProgram,
  arithmetic: Arithmetic<T>,
  values: ArrayLike<T>,
  order: number,
): T[][] {
  const evaluator = new SeriesEvaluator(program, arithmetic);
  evaluator.start(values);
  return evaluator.solve(order);
}

/** The program of `f(x + τ)`, where `f` is a named function or the power with that exponent. */
export function functionProgram(f: UnaryFunction | Rational): SeriesProgram {
  const s = new SeriesBuilder([1]);
  const row =
    typeof f === "string" ? applyRule(s, f, [0]) : applyRule(s, "pow", [0, s.rational(f)]);
  return s.finish([row]);
}

/**
 * The coefficients `f⁽ᵏ⁾(x) / k!` for `k` from 0 to `order`, where `f` is a named function or the
 * power with that exponent. In an enclosing arithmetic they hold for every point of `x`.
 * Requires `f` to be analytic on `x`, which is not checked.
 */
export function functionSeries<T>(
  f: UnaryFunction | Rational,
  arithmetic: Arithmetic<T>,
  x: T,
  order: number,
): T[] {
  const program = functionProgram(f);
  const evaluator = new SeriesEvaluator(program, arithmetic);
  const one = arithmetic.fromNumber(1);
  evaluator.start([x]);
  while (evaluator.order < order) evaluator.extend(() => one);
  return evaluator.coefficients[program.outputs[0]];
}
