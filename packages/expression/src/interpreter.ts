import { type Arithmetic, EncloseError, type EnclosingArithmetic } from "@enclose/core";
import {
  checkFormula,
  dependsOn,
  type Formula,
  type Graph,
  type KinkOp,
  type Node,
  type NodeId,
  type Operation,
  operands,
} from "./graph.js";

/** `x^n` for `n ≥ 1`, by repeated squaring. */
export function binaryPower<T>(x: T, n: number, mul: (x: T, y: T) => T, sqr: (x: T) => T): T {
  let result = x;
  for (let bit = 30 - Math.clz32(n); bit >= 0; bit--) {
    result = sqr(result);
    if ((n >> bit) & 1) result = mul(result, x);
  }
  return result;
}

function isEnclosing<T>(arithmetic: Arithmetic<T>): arithmetic is EnclosingArithmetic<T> {
  return "bounds" in arithmetic;
}

/** An arithmetic of sets gets the whole generalised derivative; any other gets 0 at the kink. */
function kink<T>(op: KinkOp, arithmetic: Arithmetic<T>): (x: T) => T {
  const { fromNumber, toNumber, mul } = arithmetic;
  const away = (x: T, side: number): T =>
    op === "dabs" && side !== 0 && !Number.isNaN(side) ? fromNumber(side) : mul(fromNumber(0), x);
  if (!isEnclosing(arithmetic)) return (x) => away(x, Math.sign(toNumber(x)));
  const { bounds, fromBounds } = arithmetic;
  return (x) => {
    const { lo, hi } = bounds(x);
    if (lo > hi) return x;
    if (lo > 0 || hi < 0) return away(x, Math.sign(lo));
    return fromBounds(op === "dabs" ? { lo: -1, hi: 1 } : { lo: 0, hi: Infinity });
  };
}

/**
 * What a node does to its operands in an arithmetic. A node without operands ignores them.
 *
 * @throws `unsupported` if the arithmetic lacks the function.
 */
export function operation<T>(
  node: Exclude<Node, { op: "input" }>,
  arithmetic: Arithmetic<T>,
): (x: T, y: T) => T {
  const { mul, div, fromNumber, pown, sqr = (x: T): T => mul(x, x) } = arithmetic;
  switch (node.op) {
    case "const":
      return () => arithmetic.fromRational(node.value);
    case "sqr":
      return (x) => sqr(x);
    case "pown": {
      const { n } = node;
      if (pown) return (x) => pown(x, n);
      if (n > 0) return (x) => binaryPower(x, n, mul, sqr);
      return (x) => div(fromNumber(1), binaryPower(x, -n, mul, sqr));
    }
    case "dabs":
    case "dsign":
      return kink(node.op, arithmetic);
  }
  const method: ((x: T, y: T) => T) | undefined = arithmetic[node.op];
  if (!method) throw new EncloseError("unsupported", `this arithmetic has no ${node.op}`);
  if ("b" in node) return method;
  return node.op === "pi" ? () => (method as () => T)() : (x) => (method as (x: T) => T)(x);
}

/** Refuses a list of values that does not match the inputs. */
export function checkCount({ inputs }: Graph, values: ArrayLike<unknown>): void {
  if (values?.length !== inputs.length) {
    const names = inputs.length <= 8 ? ` (${inputs.join(", ")})` : "";
    throw new EncloseError(
      "dimension-mismatch",
      `expected a list of ${inputs.length} values${names}, not ${values?.length}`,
    );
  }
}

/** Prepares a function that gives the value of every node. Constant parts are evaluated once. */
export function tracer<T>(graph: Graph, arithmetic: Arithmetic<T>): (inputs: ArrayLike<T>) => T[] {
  const varies = dependsOn(graph);
  const constants = new Array<T>(graph.nodes.length).fill(arithmetic.fromNumber(0));
  const loads: [id: number, index: number][] = [];
  const steps: { id: number; a: number; b: number; apply: (x: T, y: T) => T }[] = [];
  graph.nodes.forEach((node, id) => {
    if (node.op === "input") {
      loads.push([id, node.index]);
      return;
    }
    const a = "a" in node ? node.a : id;
    const step = { id, a, b: "b" in node ? node.b : a, apply: operation(node, arithmetic) };
    if (varies[id]) steps.push(step);
    else constants[id] = step.apply(constants[a], constants[step.b]);
  });
  return (inputs) => {
    checkCount(graph, inputs);
    const values = constants.slice();
    for (const [id, index] of loads) values[id] = inputs[index];
    for (const { id, a, b, apply } of steps) values[id] = apply(values[a], values[b]);
    return values;
  };
}

/**
 * Prepares a formula for evaluation in any arithmetic. The function takes one value for each input
 * and gives one for each output.
 *
 * Guarantee: in an enclosing arithmetic, each output contains the formula's value at every point
 * of the inputs where it is defined.
 *
 * @throws `unsupported`, naming the function, if the arithmetic lacks one.
 */
export function interpreter<T>(
  formula: Formula,
  arithmetic: Arithmetic<T>,
): (inputs: ArrayLike<T>) => T[] {
  checkFormula(formula);
  const trace = tracer(formula, arithmetic);
  return (inputs) => {
    const values = trace(inputs);
    return formula.outputs.map((id) => values[id]);
  };
}

/**
 * Walks a graph for a code generator. Constant parts are worked out now in `arithmetic` and handed
 * to `constant`; every other operation goes to `operate`. Gives the result for every node.
 */
export function traceSymbolically<T, Code>(
  graph: Graph,
  inputs: readonly Code[],
  arithmetic: Arithmetic<T>,
  constant: (value: T) => Code,
  operate: (node: Operation, operands: Code[]) => Code,
): Code[] {
  const varies = dependsOn(graph);
  const constants = new Map<NodeId, T>();
  const codes: Code[] = [];
  graph.nodes.forEach((node, id) => {
    const ids = operands(node);
    if (node.op === "input") codes.push(inputs[node.index]);
    else if (varies[id])
      codes.push(
        operate(
          node as Operation,
          ids.map((k) => codes[k]),
        ),
      );
    else {
      const [x, y] = ids.map((k) => constants.get(k) as T);
      const value = operation(node, arithmetic)(x, y);
      constants.set(id, value);
      codes.push(constant(value));
    }
  });
  return codes;
}
