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
  const derivatives = states.map(({ derivative }) => derivative);
  const needed = reachable(graph, derivatives);
  const varies = dependsOn(graph);
  const moves = dependsOn(graph, [...states.map(({ name }) => name), TIME]);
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
