import {
  type BinaryFunction,
  EncloseError,
  type Rational,
  type UnaryFunction,
} from "@enclose/core";

/** The position of a node in its graph. */
export type NodeId = number;

/**
 * The generalised derivatives, which only differentiation makes. `dabs` is ±1 away from zero and
 * all of [−1, 1] at zero. `dsign` is 0 away from zero and all of [0, ∞) at zero.
 */
export type KinkOp = "dabs" | "dsign";
export type UnaryOp = "neg" | "sqr" | UnaryFunction | KinkOp;
export type BinaryOp = "add" | "sub" | "mul" | "div" | BinaryFunction;

/**
 * One operation over the reals. Its operands `a` and `b` come before it in the graph.
 * `pow` needs `a > 0`, or `a = 0` and `b > 0`. `atan2` takes the ordinate first.
 */
export type Node =
  | { readonly op: "const"; readonly value: Rational }
  | { readonly op: "pi" }
  | { readonly op: "input"; readonly index: number }
  | { readonly op: UnaryOp; readonly a: NodeId }
  | { readonly op: BinaryOp; readonly a: NodeId; readonly b: NodeId }
  /** An integer power: `n` may be negative, and is never 0, 1 or 2. */
  | { readonly op: "pown"; readonly a: NodeId; readonly n: number };

/** A node that has operands. */
export type Operation = Extract<Node, { a: NodeId }>;

/** Nodes in evaluation order, no two alike. Plain data: `structuredClone` copies it. */
export interface Graph {
  readonly nodes: readonly Node[];
  /** The names of the inputs; an `input` node holds a position in this list. */
  readonly inputs: readonly string[];
}

/** A function from the inputs to the outputs. Every node is needed by some output. */
export interface Formula extends Graph {
  readonly outputs: readonly NodeId[];
}

/** Refuses what is not a formula, such as text or a whole model. */
export function checkFormula(formula: Formula): void {
  if (Array.isArray(formula?.nodes) && Array.isArray(formula.outputs)) return;
  throw new EncloseError(
    "invalid-argument",
    `expected a formula from parseFormula or buildFormula, not ${typeof formula}`,
  );
}

/** Refuses what is not a list of names, such as one name alone. */
export function checkNameList(names: readonly string[], what: string): void {
  if (Array.isArray(names) && names.every((name) => typeof name === "string")) return;
  throw new EncloseError("invalid-argument", `${what} must be a list of names, as in ["x", "y"]`);
}

/** The nodes that `node` reads. */
export function operands(node: Node): NodeId[] {
  if ("b" in node) return [node.a, node.b];
  return "a" in node ? [node.a] : [];
}

/** Marks with 1 the nodes that `roots` need, themselves included. */
export function reachable({ nodes }: Graph, roots: readonly NodeId[]): Uint8Array {
  const needed = new Uint8Array(nodes.length);
  for (const root of roots) {
    if (nodes[root] === undefined) {
      throw new EncloseError("invalid-argument", `the graph has no node ${root}`);
    }
    needed[root] = 1;
  }
  for (let id = nodes.length - 1; id >= 0; id--) {
    if (needed[id]) for (const operand of operands(nodes[id])) needed[operand] = 1;
  }
  return needed;
}

/** Marks with 1 the nodes that depend on any of the named inputs. */
export function dependsOn({ nodes, inputs }: Graph, names: readonly string[] = inputs): Uint8Array {
  const wanted = new Set(names);
  const marks = new Uint8Array(nodes.length);
  nodes.forEach((node, id) => {
    if (node.op === "input") marks[id] = Number(wanted.has(inputs[node.index]));
    else for (const operand of operands(node)) marks[id] |= marks[operand];
  });
  return marks;
}

/**
 * The formula for `outputs`: just the nodes they need, renumbered, taking `inputs` in that order.
 *
 * @throws `invalid-model` if the outputs need an input that is not listed.
 */
export function select(
  graph: Graph,
  outputs: readonly NodeId[],
  inputs: readonly string[] = graph.inputs,
): Formula {
  const needed = reachable(graph, outputs);
  const position = new Map(inputs.map((name, index) => [name, index]));
  if (position.size < inputs.length) {
    const twice = inputs.find((name, index) => position.get(name) !== index);
    throw new EncloseError("invalid-argument", `the input ${twice} is listed twice`);
  }
  const renumbered = new Int32Array(graph.nodes.length);
  const copy = (node: Node): Node => {
    if ("b" in node) return { op: node.op, a: renumbered[node.a], b: renumbered[node.b] };
    if ("a" in node) return { ...node, a: renumbered[node.a] };
    if (node.op !== "input") return node;
    const name = graph.inputs[node.index];
    const index = position.get(name);
    if (index === undefined) {
      throw new EncloseError("invalid-model", `this depends on ${name}, which has no value here`);
    }
    return { op: "input", index };
  };
  const nodes: Node[] = [];
  graph.nodes.forEach((node, id) => {
    if (needed[id]) renumbered[id] = nodes.push(copy(node)) - 1;
  });
  return { nodes, inputs: [...inputs], outputs: outputs.map((id) => renumbered[id]) };
}
