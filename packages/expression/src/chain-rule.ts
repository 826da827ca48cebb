import { dependsOn, type NodeId, operands, reachable } from "./graph.js";
import type { GraphBuilder } from "./graph-builder.js";

/** `seed` times the rate at which node `id` changes with its first (0) or second (1) operand. */
export type Rule = (id: NodeId, operand: number, seed: NodeId) => NodeId;

/** The derivative of every operation. Each holds where that operation is smooth. */
export function derivativeRule(g: GraphBuilder): Rule {
  const [one, two] = [g.constant(1), g.constant(2)];
  const sqr = (x: NodeId): NodeId => g.unary("sqr", x);
  return (id, operand, seed) => {
    const node = g.nodes[id];
    const [a, b] = operands(node);
    const first = operand === 0;
    const times = (x: NodeId): NodeId => g.mul(seed, x);
    const over = (x: NodeId): NodeId => g.div(seed, x);
    switch (node.op) {
      case "const":
      case "pi":
      case "input":
        return g.constant(0);
      case "add":
        return seed;
      case "sub":
        return first ? seed : g.neg(seed);
      case "neg":
        return g.neg(seed);
      case "mul":
        return times(first ? b : a);
      case "div":
        return first ? over(b) : g.neg(g.mul(over(b), id));
      case "sqr":
        return g.mul(times(two), a);
      case "pown":
        return g.mul(times(g.constant(node.n)), g.binary("pow", a, g.constant(node.n - 1)));
      case "pow": {
        if (!first) return times(g.mul(id, g.unary("log", a)));
        // The base is positive here, so a real power serves for any exponent.
        const less = g.sub(b, one);
        const power = g.rational(less)
          ? g.binary("pow", a, less)
          : g.verbatim({ op: "pow", a, b: less });
        return g.mul(times(b), power);
      }
      case "sqrt":
        return g.div(over(two), id);
      case "exp":
        return times(id);
      case "expm1":
        return times(g.unary("exp", a));
      case "log":
        return over(a);
      case "log1p":
        return over(g.add(one, a));
      case "sin":
        return times(g.unary("cos", a));
      case "cos":
        return g.neg(times(g.unary("sin", a)));
      case "tan":
        return times(g.add(one, sqr(id)));
      case "asin":
      case "acos": {
        const rate = over(g.unary("sqrt", g.sub(one, sqr(a))));
        return node.op === "asin" ? rate : g.neg(rate);
      }
      case "atan":
        return over(g.add(one, sqr(a)));
      case "atan2":
        return g.mul(over(g.add(sqr(a), sqr(b))), first ? b : g.neg(a));
      case "sinh":
        return times(g.unary("cosh", a));
      case "cosh":
        return times(g.unary("sinh", a));
      case "tanh":
        return times(g.sub(one, sqr(id)));
      case "asinh":
        return over(g.unary("sqrt", g.add(sqr(a), one)));
      case "acosh":
        return over(g.unary("sqrt", g.sub(sqr(a), one)));
      case "atanh":
        return over(g.sub(one, sqr(a)));
      case "abs":
        return times(g.unary("dabs", a));
      case "min":
      case "max": {
        // max(a, b) and min(a, b) are (a + b ± |a − b|) / 2.
        const side = g.unary("dabs", g.sub(a, b));
        return times(
          g.div(first === (node.op === "max") ? g.add(one, side) : g.sub(one, side), two),
        );
      }
      case "sign":
      case "dabs":
        return times(g.unary("dsign", a));
      case "dsign":
        // Zero away from the kink, and the whole line at it.
        return times(g.mul(id, g.unary("dabs", a)));
    }
  };
}

/**
 * Reverse mode: for each output, the nodes of its derivatives by the named inputs.
 * One sweep an output adds a small multiple of the nodes that the output needs.
 */
export function adjoints(
  g: GraphBuilder,
  outputs: readonly NodeId[],
  names: readonly string[],
  rule: Rule = derivativeRule(g),
): NodeId[][] {
  const inputs = names.map((name) => g.input(name));
  const [zero, one] = [g.constant(0), g.constant(1)];
  const active = dependsOn(g, names);
  const sums = new Int32Array(active.length);
  return outputs.map((output) => {
    sums.fill(zero);
    sums[output] = one;
    for (let id = output; id >= 0; id--) {
      if (sums[id] === zero) continue;
      operands(g.nodes[id]).forEach((operand, k) => {
        if (active[operand]) sums[operand] = g.add(sums[operand], rule(id, k, sums[id]));
      });
    }
    return inputs.map((id) => sums[id]);
  });
}

/**
 * Forward mode: the derivative of each output along a direction, which gives a node for each input
 * that moves. This yields Lie derivatives and sensitivity equations.
 */
export function tangents(
  g: GraphBuilder,
  outputs: readonly NodeId[],
  direction: ReadonlyMap<string, NodeId>,
): NodeId[] {
  const rule = derivativeRule(g);
  const zero = g.constant(0);
  const needed = reachable(g, outputs);
  const sums = new Int32Array(needed.length).fill(zero);
  for (let id = 0; id < needed.length; id++) {
    if (!needed[id]) continue;
    const node = g.nodes[id];
    if (node.op === "input") sums[id] = direction.get(g.inputs[node.index]) ?? zero;
    operands(node).forEach((operand, k) => {
      if (sums[operand] !== zero) sums[id] = g.add(sums[id], rule(id, k, sums[operand]));
    });
  }
  return outputs.map((id) => sums[id]);
}
