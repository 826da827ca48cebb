import { type BinaryFunction, EncloseError, type UnaryFunction } from "@enclose/core";
import { checkFormula, checkNameList, type Formula, type NodeId } from "./graph.js";
import { GraphBuilder } from "./graph-builder.js";
import { checkCount } from "./interpreter.js";
import { builtins, UNARY_FUNCTIONS } from "./language/functions.js";
import { parseFormula } from "./parse.js";

declare const TERM: unique symbol;

/** An expression inside one call of {@link buildFormula} or `buildModel`. */
export interface Term {
  readonly [TERM]: true;
}

/** A number is that double; a string is an exact constant, such as `"0.1"` or `"8/3"`. */
export type Operand = Term | number | string;

const DERIVED = ["sqr", "cbrt", "log2", "log10", "exp2", "exp10", "sec", "csc", "cot"] as const;
const BINARY = ["add", "sub", "mul", "div", "pow", "atan2", "min", "max"] as const;

/** The operations of the model language. `pow` with a constant whole exponent is an integer power. */
export interface Operations
  extends Record<UnaryFunction | "neg" | (typeof DERIVED)[number], (x: Operand) => Term>,
    Record<BinaryFunction | (typeof BINARY)[number] | "hypot", (x: Operand, y: Operand) => Term> {
  readonly pi: Term;
  sum(terms: Iterable<Operand>): Term;
  prod(factors: Iterable<Operand>): Term;
  /** The outputs of a formula, such as a parsed one or a gradient, at one operand for each input. */
  apply(formula: Formula, operands: readonly Operand[]): Term[];
}

/** The nodes of one graph, behind handles that no other graph accepts. */
export class Terms {
  private readonly nodes = new WeakMap<Term, NodeId>();

  constructor(readonly graph: GraphBuilder) {}

  term(node: NodeId): Term {
    const handle = {} as Term;
    this.nodes.set(handle, node);
    return handle;
  }

  node(x: Operand): NodeId {
    if (typeof x === "number") return this.graph.constant(x);
    if (typeof x === "string") {
      const constant = parseFormula(x, { inputs: [] });
      return this.graph.include(constant, constant.outputs)[0];
    }
    const node = this.nodes.get(x);
    if (node !== undefined) return node;
    const found = typeof x === "object" && x ? "another object" : String(x);
    throw new EncloseError(
      "invalid-argument",
      `expected a number, a string or a term of this formula, not ${found}`,
    );
  }

  operations(): Operations {
    const g = this.graph;
    const functions = builtins(g);
    const call = (name: string, nodes: NodeId[]): NodeId =>
      functions.get(name)?.apply(nodes) as NodeId;
    const fold = (op: "add" | "mul", unit: number) => (items: Iterable<Operand>) => {
      const nodes = Array.from(items, (x) => this.node(x));
      return this.term(nodes.reduce((a, b) => g.binary(op, a, b), g.constant(unit)));
    };
    const operations: Record<string, unknown> = {
      pi: this.term(g.pi()),
      neg: (x: Operand) => this.term(g.neg(this.node(x))),
      sum: fold("add", 0),
      prod: fold("mul", 1),
      apply: (formula: Formula, operands: readonly Operand[]) => {
        checkFormula(formula);
        checkCount(formula, operands);
        const outputs = g.include(formula, formula.outputs, (_, k) => this.node(operands[k]));
        return outputs.map((node) => this.term(node));
      },
    };
    for (const name of [...UNARY_FUNCTIONS, ...DERIVED]) {
      operations[name] = (x: Operand): Term => this.term(call(name, [this.node(x)]));
    }
    for (const op of [...BINARY, "hypot"] as const) {
      operations[op] = (x: Operand, y: Operand, ...more: unknown[]): Term => {
        // `list.reduce(add)` passes an index and the list too.
        if (more.length > 0 && !Array.isArray(more[1])) {
          const advice = `for more, use sum, prod or list.reduce(${op})`;
          throw new EncloseError("invalid-argument", `${op} takes two operands; ${advice}`);
        }
        const [a, b] = [this.node(x), this.node(y)];
        return this.term(op === "hypot" ? call(op, [a, b]) : g.binary(op, a, b));
      };
    }
    return operations as unknown as Operations;
  }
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
  checkNameList(inputs, "inputs");
  const g = new GraphBuilder(inputs);
  const terms = new Terms(g);
  const named = Object.fromEntries(inputs.map((name) => [name, terms.term(g.input(name))]));
  const result = define(named as Record<Name, Term>, terms.operations());
  const outputs = (Array.isArray(result) ? result : [result]).map((x) => terms.node(x));
  return g.formula(outputs, inputs);
}
