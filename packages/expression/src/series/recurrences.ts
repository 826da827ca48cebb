// The recurrence and the domain of every function. Sources: Jorba and Zou, "A Software Package for
// the Numerical Integration of ODEs by Means of High-Order Taylor Methods", Proposition 2.1; Abad,
// Barrio, Blesa and Rodríguez, "Algorithm 924: TIDES", Propositions 3.2 to 3.4.
import type { Rational } from "@enclose/core";
import type { SeriesBuilder } from "./builder.js";
import type { Operation, Recurrence } from "./program.js";

type Rule = (s: SeriesBuilder, a: number, b: number) => number;

/** The largest numerator and denominator of an exponent that the power rule takes as weights. */
const MAX_WEIGHT = 1n << 30n;

/** From `u' = sign · g · a'`. */
function chain(a: number, g: number, sign: 1 | -1 = 1): Partial<Recurrence> {
  return { convolution: { a, b: g, first: 1, gap: 0, base: 0, slope: sign } };
}

/** From `g · u' = sign · a'`. */
function inverseChain(u: number, a: number, g: number, sign: 1 | -1 = 1): Partial<Recurrence> {
  const convolution = { a: u, b: g, first: 1, gap: 1, base: 0, slope: -1 } as const;
  return { linear: [{ row: a, sign }], convolution, divisor: g };
}

const onePlusSquare = (s: SeriesBuilder, a: number): number => s.add(s.integer(1), s.mul(a, a));
const oneMinusSquare = (s: SeriesBuilder, a: number): number => s.sub(s.integer(1), s.mul(a, a));

/** At the edge of its domain a root is defined but not smooth, which only a literal can afford. */
function requireInside(s: SeriesBuilder, row: number, of: Operation): void {
  s.require(row, s.isLiteral(row) ? "nonnegative" : "positive", of);
}

/** From `u² = a`. */
function sqrt(s: SeriesBuilder, a: number): number {
  requireInside(s, a, "sqrt");
  return s.analytic("sqrt", [a], (u) => ({
    linear: s.term(a, 1),
    convolution: { a: u, b: u, first: 1, gap: 1, base: -1, slope: 0 },
    denominator: 2,
    divisor: u,
  }));
}

function logarithm(s: SeriesBuilder, op: "log" | "log1p" | "atanh", a: number, g: number): number {
  s.require(g, "positive", op);
  return s.analytic(op, [a], (u) => inverseChain(u, a, g));
}

function arcSine(s: SeriesBuilder, op: "asin" | "acos", a: number): number {
  const inner = oneMinusSquare(s, a);
  requireInside(s, inner, op);
  return s.analytic(op, [a], (u) => inverseChain(u, a, sqrt(s, inner), op === "asin" ? 1 : -1));
}

/** A function whose derivative is `sign` times the function `partner`. */
function paired(op: Operation, partner: Operation, sign: 1 | -1 = 1): Rule {
  return (s, a) => s.analytic(op, [a], () => chain(a, applyRule(s, partner, [a]), sign));
}

/** Away from zero, the sign is locally constant. */
function signOf(s: SeriesBuilder, a: number, of: Operation): number {
  if (!s.isLiteral(a)) s.require(a, "nonzero", of);
  return s.leading("sign", a);
}

/** From `2u = a + b ± sign(a − b) · (a − b)`. */
function extreme(op: "min" | "max"): Rule {
  return (s, a, b) => {
    if (a === b) return a;
    const gap = s.sub(a, b);
    const side = signOf(s, gap, op);
    const base = op === "max" ? 1 : -1;
    return s.analytic(op, [a, b], () => ({
      linear: [...s.term(a, 1), ...s.term(b, 1)],
      convolution: { a: side, b: gap, first: 0, gap: 0, base, slope: 0 },
      denominator: 2,
    }));
  };
}

/** From `(x² + y²) · u' = x·y' − y·x'`, off the cut along the negative x axis. */
function atan2(s: SeriesBuilder, y: number, x: number): number {
  const literal = s.isLiteral(x) && s.isLiteral(y);
  const g = s.add(s.mul(x, x), s.mul(y, y));
  s.require(literal ? g : s.leading("max", x, s.leading("abs", y)), "positive", "atan2");
  // Any constant of integration serves, since coefficient 0 of these rows is never read.
  const integral = (factor: number, of: number): number => {
    if (s.isLiteral(of)) return s.integer(0);
    const value = { op: "mul", args: [factor, of] } as const;
    const degree = s.degree(of) === 0 ? 0 : Infinity;
    return s.define(`∫ ${factor} d ${of}`, value, degree, () => chain(of, factor));
  };
  const swept = s.sub(integral(x, y), integral(y, x));
  return s.analytic("atan2", [y, x], (u) => inverseChain(u, swept, g));
}

/** `a^(n/d)`. Whole and half-integer exponents need no `pow` from the arithmetic. */
function rationalPower(s: SeriesBuilder, a: number, { num, den }: Rational): number | undefined {
  const whole = num % den === 0n;
  const half = (2n * num) % den === 0n;
  const [n, d] = whole ? [num / den, 1n] : half ? [(2n * num) / den, 2n] : [num, den];
  const size = n < 0n ? -n : n;
  if (whole && n >= 0n) return s.product(a, n);
  if (whole && (n === -1n || size > MAX_WEIGHT)) return s.product(s.div(s.integer(1), a), size);
  if (size > MAX_WEIGHT || d > MAX_WEIGHT) return undefined;
  if (n === 1n && d === 2n) return sqrt(s, a);

  if (whole || n < 0n) s.require(a, whole ? "nonzero" : "positive", "pow");
  else requireInside(s, a, "pow");
  let value: { op: Operation; args: number[] };
  if (!half) {
    value = { op: "pow", args: [a, s.rational({ num: n, den: d })] };
  } else if (whole) {
    const inverse = s.leading("div", s.integer(1), a);
    value = { op: "mul", args: [s.product(inverse, size - 1n), inverse] };
  } else if (n > 0n) {
    value = { op: "mul", args: [leadingProduct(s, a, size / 2n), s.leading("sqrt", a)] };
  } else {
    const power = s.leading("mul", leadingProduct(s, a, size / 2n), s.leading("sqrt", a));
    value = { op: "div", args: [s.integer(1), power] };
  }
  // From a·u' = (n/d)·u·a'.
  return s.define(`pow ${a} ${n}/${d}`, value, s.degree(a) === 0 ? 0 : Infinity, (u) => ({
    convolution: { a: u, b: a, first: 0, gap: 1, base: Number(n), slope: -Number(n + d) },
    denominator: Number(d),
    divisor: a,
  }));
}

/** A row whose coefficient 0 is `a[0]^n`, at no cost in higher orders. */
function leadingProduct(s: SeriesBuilder, a: number, n: bigint): number {
  if (n < 2n) return s.product(a, n);
  const even = s.product(s.leading("sqr", a), n / 2n);
  return n % 2n === 0n ? even : s.leading("mul", even, a);
}

function pow(s: SeriesBuilder, a: number, b: number): number {
  const exponent = s.rationalAt(b);
  const simple = exponent && rationalPower(s, a, exponent);
  if (simple !== undefined) return simple;
  s.require(a, "positive", "pow");
  const scaledLog = s.mul(b, applyRule(s, "log", [a]));
  return s.analytic("pow", [a, b], (u) => chain(scaledLog, u));
}

const RULES: Record<Operation, Rule> = {
  add: (s, a, b) => s.add(a, b),
  sub: (s, a, b) => s.sub(a, b),
  mul: (s, a, b) => s.mul(a, b),
  div: (s, a, b) => s.div(a, b),
  neg: (s, a) => s.neg(a),
  sqr: (s, a) => s.mul(a, a),
  sqrt,
  pow,
  atan2,
  exp: /* @__PURE__ */ paired("exp", "exp"),
  expm1: /* @__PURE__ */ paired("expm1", "exp"),
  sin: /* @__PURE__ */ paired("sin", "cos"),
  cos: /* @__PURE__ */ paired("cos", "sin", -1),
  sinh: /* @__PURE__ */ paired("sinh", "cosh"),
  cosh: /* @__PURE__ */ paired("cosh", "sinh"),
  tan(s, a) {
    s.require(s.leading("cos", a), "nonzero", "tan");
    return s.analytic("tan", [a], (u) => chain(a, onePlusSquare(s, u)));
  },
  tanh: (s, a) => s.analytic("tanh", [a], (u) => chain(a, oneMinusSquare(s, u))),
  log: (s, a) => logarithm(s, "log", a, a),
  log1p: (s, a) => logarithm(s, "log1p", a, s.add(s.integer(1), a)),
  atanh: (s, a) => logarithm(s, "atanh", a, oneMinusSquare(s, a)),
  asin: (s, a) => arcSine(s, "asin", a),
  acos: (s, a) => arcSine(s, "acos", a),
  atan: (s, a) => s.analytic("atan", [a], (u) => inverseChain(u, a, onePlusSquare(s, a))),
  asinh: (s, a) =>
    s.analytic("asinh", [a], (u) => inverseChain(u, a, sqrt(s, onePlusSquare(s, a)))),
  acosh(s, a) {
    const one = s.integer(1);
    requireInside(s, s.sub(a, one), "acosh");
    return s.analytic("acosh", [a], (u) => inverseChain(u, a, sqrt(s, s.sub(s.mul(a, a), one))));
  },
  sign: (s, a) => signOf(s, a, "sign"),
  abs(s, a) {
    const side = signOf(s, a, "abs");
    return s.define(`abs ${a}`, { op: "abs", args: [a] }, s.degree(a), () => ({
      convolution: { a: side, b: a, first: 0, gap: 0, base: 1, slope: 0 },
    }));
  },
  min: /* @__PURE__ */ extreme("min"),
  max: /* @__PURE__ */ extreme("max"),
};

/** Adds the row `op(args)`, with its companions and conditions, and returns its index. */
export function applyRule(s: SeriesBuilder, op: Operation, args: readonly number[]): number {
  return RULES[op](s, args[0], args[1]);
}
