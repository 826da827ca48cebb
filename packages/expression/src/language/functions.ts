import { EncloseError, roundQuotient, type UnaryFunction } from "@enclose/core";
import { exactLogarithm, integer } from "../exact.js";
import type { NodeId } from "../graph.js";
import type { GraphBuilder } from "../graph-builder.js";

export const UNARY_FUNCTIONS: readonly UnaryFunction[] = [
  "sqrt",
  "exp",
  "expm1",
  "log",
  "log1p",
  "sin",
  "cos",
  "tan",
  "asin",
  "acos",
  "atan",
  "sinh",
  "cosh",
  "tanh",
  "asinh",
  "acosh",
  "atanh",
  "abs",
  "sign",
];

/** A function of the language. */
export interface Builtin {
  /** `"many"` is two or more. */
  readonly arity: 1 | 2 | "many";
  apply(args: readonly NodeId[]): NodeId;
}

/** The functions that models may call, by name, each making nodes in `g`. */
export function builtins(g: GraphBuilder): Map<string, Builtin> {
  const table = new Map<string, Builtin>();
  const one = (name: string, f: (x: NodeId) => NodeId): unknown =>
    table.set(name, { arity: 1, apply: ([x]) => f(x) });
  const two = (name: string, f: (x: NodeId, y: NodeId) => NodeId): unknown =>
    table.set(name, { arity: 2, apply: ([x, y]) => f(x, y) });
  const rounded = (name: string, x: NodeId, direction: "down" | "up"): NodeId => {
    const value = g.rational(x);
    if (!value) throw new EncloseError("invalid-model", `${name} takes rational constants only`);
    return g.constant(integer(roundQuotient(value.num, value.den, direction)));
  };
  for (const op of UNARY_FUNCTIONS) {
    one(op, (x) => g.unary(op, x));
    if (/^a(sin|cos|tan)/.test(op)) one(`arc${op.slice(1)}`, (x) => g.unary(op, x));
  }
  one("ln", (x) => g.unary("log", x));
  one("sqr", (x) => g.unary("sqr", x));
  for (const base of [2, 10]) {
    one(`log${base}`, (x) => {
      const value = g.rational(x);
      const n = value && exactLogarithm(value, base);
      if (n !== undefined) return g.constant(n);
      return g.div(g.unary("log", x), g.unary("log", g.constant(base)));
    });
    one(`exp${base}`, (x) => g.binary("pow", g.constant(base), x));
  }
  one("sec", (x) => g.pown(g.unary("cos", x), -1));
  one("csc", (x) => g.pown(g.unary("sin", x), -1));
  one("cot", (x) => g.div(g.unary("cos", x), g.unary("sin", x)));
  one("cbrt", (x) =>
    g.mul(g.unary("sign", x), g.binary("pow", g.unary("abs", x), g.constant({ num: 1n, den: 3n }))),
  );
  one("floor", (x) => rounded("floor", x, "down"));
  one("ceil", (x) => rounded("ceil", x, "up"));
  two("mod", (x, y) => g.sub(x, g.mul(y, rounded("mod", g.div(x, y), "down"))));
  two("pow", (x, y) => g.binary("pow", x, y));
  two("atan2", (y, x) => g.binary("atan2", y, x));
  two("hypot", (x, y) => g.unary("sqrt", g.add(g.pown(x, 2), g.pown(y, 2))));
  for (const op of ["min", "max"] as const) {
    table.set(op, { arity: "many", apply: (args) => args.reduce((x, y) => g.binary(op, x, y)) });
  }
  return table;
}
