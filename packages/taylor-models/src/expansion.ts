// A function of one variable, as a polynomial about a point and a bound on what that leaves out.
import type { Arithmetic, Rational, UnaryFunction } from "@enclose/core";
import { failedCondition, functionProgram, SeriesEvaluator } from "@enclose/expression/series";
import type { Rigour } from "./ring.js";

/** The Taylor coefficients of one function, at any point or over any set. */
export class FunctionSeries<S> {
  private readonly evaluator: SeriesEvaluator<S>;
  private readonly one: () => S;

  constructor(f: UnaryFunction | Rational, scalars: Arithmetic<S>) {
    this.evaluator = new SeriesEvaluator(functionProgram(f), scalars);
    const one = scalars.fromNumber(1);
    this.one = () => one;
  }

  at(x: S, order: number): S[] {
    const { evaluator } = this;
    evaluator.start([x]);
    while (evaluator.order < order) evaluator.extend(this.one);
    return evaluator.coefficients[evaluator.program.outputs[0]];
  }

  /** As {@link at}, or nothing unless the function is proved analytic on `x`. */
  over(x: S, order: number, { scalars }: Pick<Rigour<unknown, S>, "scalars">): S[] | undefined {
    const series = this.at(x, order);
    const { program, coefficients } = this.evaluator;
    return failedCondition(program, (row) => scalars.bounds(coefficients[row][0]))
      ? undefined
      : series;
  }
}

/** `x^n` for `n ≥ 1`, by squaring. */
export function power<M>(mul: (x: M, y: M) => M, x: M, n: number): M {
  if (n === 1) return x;
  const half = power(mul, x, Math.floor(n / 2));
  return n % 2 === 0 ? mul(half, half) : mul(mul(half, half), x);
}

/**
 * Encloses R(z) = f(centre + z) − Σ coefficients[k]·z^k for all `z` in `offsets`, which holds zero.
 * `next` encloses the following Taylor coefficient of f over all of `centre + offsets`.
 *
 * Lagrange's form is next·z^(n+1). It is far too wide near a singularity, where a second bound takes
 * over: R′(z) lies in (n+1)·next·z^n, so if `next` has one sign then R is monotone on each side of
 * zero, and lies between zero and its values at the two ends.
 */
export function truncationError<S>(
  rigour: Omit<Rigour<unknown, S>, "range" | "spread">,
  f: FunctionSeries<S>,
  centre: S,
  offsets: S,
  coefficients: readonly S[],
  next: S,
): S {
  const { add, sub, mul, bounds, fromNumber, toNumber, bits } = rigour.scalars;
  const ends = rigour.ends(offsets);
  const between = ([a, b]: S[]): S => rigour.hull(rigour.hull(a, b), fromNumber(0));
  const width = (x: S): number => bounds(x).hi - bounds(x).lo;
  const lagrange = mul(next, between(ends.map((z) => power(mul, z, coefficients.length))));
  const { lo, hi } = bounds(next);
  const noise = 2 ** (4 - bits) * Math.abs(toNumber(coefficients[0]));
  if (!(lo >= 0 || hi <= 0) || width(lagrange) <= noise) return lagrange;
  const exact = (z: S): S =>
    sub(
      f.at(add(centre, z), 0)[0],
      coefficients.reduceRight((sum, c) => add(mul(sum, z), c)),
    );
  const monotone = between(ends.map(exact));
  return width(monotone) < width(lagrange) ? monotone : lagrange;
}
