import type { Formula } from "@enclose/expression";
import { GraphBuilder, type NodeId } from "@enclose/expression/compiler";

/** The constant c if node `id` is built as c·a. */
function multipleOf(g: GraphBuilder, id: NodeId, a: NodeId): NodeId | undefined {
  if (id === a) return g.constant(1);
  const node = g.nodes[id];
  if (node.op === "neg") {
    const c = multipleOf(g, node.a, a);
    return c === undefined ? c : g.neg(c);
  }
  if (node.op !== "mul") return undefined;
  const [c, rest] = g.rational(node.a) ? [node.a, node.b] : [node.b, node.a];
  return g.rational(c) && rest === a ? c : undefined;
}

/**
 * The same function, with a finite range for each a·log a whose a reaches 0. Intervals give 0·(−∞) there,
 * so it becomes max(a·log a, −√a). That changes no value or domain: √a·log a is at least −2/e.
 * Likewise a^a, which is at least 1 + a·log a, becomes max(a^a, 1 − √a).
 */
export function boundEntropies(formula: Formula): Formula {
  if (!formula.nodes.some(({ op }) => op === "log" || op === "pow")) return formula;
  const g = new GraphBuilder(formula.inputs);
  const bounded = (factor: NodeId, logarithm: NodeId): NodeId | undefined => {
    const node = g.nodes[logarithm];
    if (node.op !== "log") return undefined;
    const c = multipleOf(g, factor, node.a);
    if (c === undefined) return c;
    return g.mul(c, g.binary("max", g.mul(node.a, logarithm), g.neg(g.unary("sqrt", node.a))));
  };
  const ids: NodeId[] = [];
  for (const node of formula.nodes) {
    if (node.op === "const") ids.push(g.constant(node.value));
    else if (node.op === "pi") ids.push(g.pi());
    else if (node.op === "input") ids.push(g.input(formula.inputs[node.index]));
    else if (!("b" in node)) ids.push(g.verbatim({ ...node, a: ids[node.a] }));
    else {
      const [a, b] = [ids[node.a], ids[node.b]];
      const entropy = node.op === "mul" ? (bounded(a, b) ?? bounded(b, a)) : undefined;
      const id = entropy ?? g.verbatim({ ...node, a, b });
      const isTower = node.op === "pow" && a === b;
      ids.push(isTower ? g.binary("max", id, g.sub(g.constant(1), g.unary("sqrt", a))) : id);
    }
  }
  return g.formula(formula.outputs.map((id) => ids[id]));
}
