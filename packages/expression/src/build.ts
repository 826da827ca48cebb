import { type BinaryFunction, EncloseError, type UnaryFunction } from "@enclose/core";
import type { Formula, NodeId } from "./graph.js";
import { GraphBuilder } from "./graph-builder.js";
import { UNARY_FUNCTIONS } from "./language/functions.js";
import { parseFormula } from "./parse.js";

declare const TERM: unique symbol;

/** An expression inside one call of {@link buildFormula}. */
export interface Term {
  readonly [TERM]: true;
}

/** A number is that double; a string is an exact constant, such as `"0.1"` or `"8/3"`. */
export type Operand = Term | number | string;

/** The operations of the model language. `pow` with a constant whole exponent is an integer power. */
export interface Operations
  extends Record<UnaryFunction | "neg" | "sqr", (x: Operand) => Term>,
    Record<BinaryFunction | "add" | "sub" | "mul" | "div", (x: Operand, y: Operand) => Term> {
  readonly pi: Term;
  sum(terms: Iterable<Operand>): Term;
  prod(factors: Iterable<Operand>): Term;
}

/**
 * Makes in code the formula that {@link parseFormula} makes from text.
 *
 * @example
 * buildFormula(["x", "y"], ({ x, y }, { add, mul, sin }) => add(sin(x), mul("0.1", y)));
 */
export function buildFormula<const Name extends string>(
  inputs: readonly Name[],
  define: (inputs: Record<Name, Term>, operations: Operations) => Operand | readonly Operand[],
): Formula {
  const g = new GraphBuilder(inputs);
  const nodes = new WeakMap<Term, NodeId>();
  const term = (node: NodeId): Term => {
    const handle = {} as Term;
    nodes.set(handle, node);
    return handle;
  };
  const nodeOf = (x: Operand): NodeId => {
    if (typeof x === "number") return g.constant(x);
    if (typeof x === "string") {
      const constant = parseFormula(x, { inputs: [] });
      return g.include(constant, constant.outputs)[0];
    }
    const node = nodes.get(x);
    if (node !== undefined) return node;
    const found = typeof x === "object" && x ? "another object" : String(x);
    throw new EncloseError(
      "invalid-argument",
      `expected a number, a string or a term of this formula, not ${found}`,
    );
  };
  const fold = (op: "add" | "mul", unit: number) => (items: Iterable<Operand>) =>
    term(Array.from(items, nodeOf).reduce((a, b) => g.binary(op, a, b), g.constant(unit)));
  const operations: Record<string, unknown> = {
    pi: term(g.pi()),
    sum: fold("add", 0),
    prod: fold("mul", 1),
  };
  for (const op of [...UNARY_FUNCTIONS, "neg", "sqr"] as const) {
    operations[op] = (x: Operand): Term => term(g.unary(op, nodeOf(x)));
  }
  for (const op of ["add", "sub", "mul", "div", "pow", "atan2", "min", "max"] as const) {
    operations[op] = (x: Operand, y: Operand): Term => term(g.binary(op, nodeOf(x), nodeOf(y)));
  }
  const named = Object.fromEntries(inputs.map((name) => [name, term(g.input(name))]));
  const result = define(named as Record<Name, Term>, operations as unknown as Operations);
  return g.formula((Array.isArray(result) ? result : [result]).map(nodeOf), inputs);
}
