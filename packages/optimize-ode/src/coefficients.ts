import type { Model } from "@enclose/expression";
import {
  dependsOn,
  GraphBuilder,
  type Node,
  type NodeId,
  operands,
  reachable,
} from "@enclose/expression/compiler";
import { equationsOf, type OdeSystem, TIME } from "./system.js";

/** Rewrites x/k as x·(1/k) where only x moves, so that the reciprocal becomes a coefficient. */
function withReciprocals(graph: GraphBuilder, roots: NodeId[], moving: string[]): NodeId[] {
  const [varies, moves] = [dependsOn(graph), dependsOn(graph, moving)];
  const ids: NodeId[] = [];
  reachable(graph, roots).forEach((isNeeded, id) => {
    const node = graph.nodes[id];
    if (!(isNeeded && moves[id] && "a" in node)) ids[id] = id;
    else if (!("b" in node)) ids[id] = graph.verbatim({ ...node, a: ids[node.a] });
    else if (node.op === "div" && varies[node.b] && !moves[node.b]) {
      ids[id] = graph.mul(ids[node.a], graph.div(graph.constant(1), node.b));
    } else ids[id] = graph.verbatim({ op: node.op, a: ids[node.a], b: ids[node.b] });
  });
  return roots.map((root) => ids[root]);
}

/**
 * Takes out of the equations their coefficients: the largest parts that depend on unknowns alone. The
 * new equations have a parameter for each, in order. The stepper needs smoothness only in what is left,
 * so a coefficient such as √k or |k| may be taken up to its kink.
 */
export function separateCoefficients(system: OdeSystem): {
  equations: Model;
  coefficients: NodeId[];
} {
  const { graph, states } = system;
  const moving = [...states.map(({ name }) => name), TIME];
  const derivatives = withReciprocals(
    graph,
    states.map(({ derivative }) => derivative),
    moving,
  );
  const needed = reachable(graph, derivatives);
  const varies = dependsOn(graph);
  const moves = dependsOn(graph, moving);
  const read = graph.nodes.flatMap((node, id) => (needed[id] && moves[id] ? operands(node) : []));
  const coefficients = [...new Set([...read, ...derivatives])].filter(
    (id) => varies[id] && !moves[id],
  );
  const inputs = coefficients.map((_, j) => ({ name: `(coefficient ${j})`, first: 0 }));
  const nodes: Node[] = [...graph.nodes];
  for (const [j, id] of coefficients.entries()) {
    nodes[id] = { op: "input", index: graph.inputs.length + j };
  }
  const names = [...graph.inputs, ...inputs.map(({ name }) => name)];
  const rest = new GraphBuilder();
  const ids = rest.include({ nodes, inputs: names }, derivatives);
  const moved = states.map((state, i) => ({ ...state, derivative: ids[i] }));
  return { equations: equationsOf({ graph: rest, states: moved, inputs }), coefficients };
}
