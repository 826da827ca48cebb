import type { Bounds } from "@enclose/core";
import { dependsOn, type Graph, type Node, type NodeId, reachable } from "./graph.js";

/**
 * What is proved about a function on a box. Each level includes those after it.
 *
 * - `"smooth"`: analytic on an open set around the box.
 * - `"lipschitz"`: smooth but for kinks of `abs`, `min` and `max`. Interval derivatives still
 *   enclose all its difference quotients.
 * - `"continuous"` on the box, as √x is on [0, 1].
 * - `"defined"` at every point of the box.
 * - `"unknown"`: it may be undefined somewhere.
 */
export type Regularity = "smooth" | "lipschitz" | "continuous" | "defined" | "unknown";

/** From the weakest to the strongest. */
export const REGULARITIES: readonly Regularity[] = [
  "unknown",
  "defined",
  "continuous",
  "lipschitz",
  "smooth",
];

/** A number, or the value of a node or of one of its operands. */
export type Side = number | "a" | "b" | "self";

/** It must hold for all members of both sides. */
export type Comparison = readonly [left: Side, relation: ">" | ">=", right: Side];

/** Unless one of the comparisons holds, no more than `otherwise` is proved. */
export interface Condition {
  readonly anyOf: readonly Comparison[];
  readonly otherwise: Regularity;
}

const unless = (otherwise: Regularity, ...anyOf: Comparison[]): Condition => ({ anyOf, otherwise });

const nonzero = (x: Side): Comparison[] => [
  [x, ">", 0],
  [0, ">", x],
];

/** An end of the domain that belongs to it, but where the derivative is unbounded. */
const closedEnd = (left: Side, right: Side): Condition[] => [
  unless("unknown", [left, ">=", right]),
  unless("continuous", [left, ">", right]),
];

function conditionsOfOperation(node: Node): Condition[] {
  switch (node.op) {
    case "div":
      return [unless("unknown", ...nonzero("b"))];
    case "pown":
      return node.n < 0 ? [unless("unknown", ...nonzero("a"))] : [];
    case "sqrt":
      return closedEnd("a", 0);
    case "acosh":
      return closedEnd("a", 1);
    case "asin":
    case "acos":
      return [...closedEnd("a", -1), ...closedEnd(1, "a")];
    case "pow":
      return [...closedEnd("a", 0), unless("unknown", ["a", ">", 0], ["b", ">", 0])];
    case "log":
      return [unless("unknown", ["a", ">", 0])];
    case "log1p":
      return [unless("unknown", ["a", ">", -1])];
    case "atanh":
      return [unless("unknown", ["a", ">", -1]), unless("unknown", [1, ">", "a"])];
    case "tan":
      // An enclosure over a pole is unbounded.
      return [
        unless("unknown", ["self", ">", -Infinity]),
        unless("unknown", [Infinity, ">", "self"]),
      ];
    case "atan2":
      return [
        unless("unknown", ...nonzero("a"), ...nonzero("b")),
        unless("defined", ...nonzero("a"), ["b", ">", 0]),
      ];
    case "abs":
      return [unless("lipschitz", ...nonzero("a"))];
    case "min":
    case "max":
      return [unless("lipschitz", ["a", ">", "b"], ["b", ">", "a"])];
    case "sign":
      return [unless("defined", ...nonzero("a"))];
    case "dabs":
    case "dsign":
      return [unless("unknown", ...nonzero("a"))];
    default:
      return [];
  }
}

/** For each node, the conditions under which `roots` are smooth. A constant need only be defined. */
export function conditions(graph: Graph, roots: readonly NodeId[]): Condition[][] {
  const [needed, varies] = [reachable(graph, roots), dependsOn(graph)];
  return graph.nodes.map((node, id) =>
    needed[id]
      ? conditionsOfOperation(node).filter((c) => varies[id] || c.otherwise === "unknown")
      : [],
  );
}

/** The node that a side names. */
export function nodeOfSide({ nodes }: Graph, id: NodeId, side: Exclude<Side, number>): NodeId {
  return side === "self" ? id : (nodes[id] as Record<"a" | "b", NodeId>)[side];
}

/**
 * Prepares the test of how regular `roots` are on a box. It takes an enclosure of each node over
 * that box, as a tracer gives them. An empty input proves nothing.
 */
export function regularityTest(
  graph: Graph,
  roots: readonly NodeId[],
): (bounds: (id: NodeId) => Bounds) => Regularity {
  const checks = conditions(graph, roots).flatMap((list, id) => list.map((c) => ({ id, ...c })));
  return (bounds) => {
    if (!roots.every((id) => bounds(id).lo <= bounds(id).hi)) return "unknown";
    let level = REGULARITIES.length - 1;
    for (const { id, anyOf, otherwise } of checks) {
      const end = (side: Side, which: "lo" | "hi"): number =>
        typeof side === "number" ? side : bounds(nodeOfSide(graph, id, side))[which];
      const holds = ([left, relation, right]: Comparison): boolean =>
        relation === ">" ? end(left, "lo") > end(right, "hi") : end(left, "lo") >= end(right, "hi");
      if (!anyOf.some(holds)) level = Math.min(level, REGULARITIES.indexOf(otherwise));
    }
    return REGULARITIES[level];
  };
}
