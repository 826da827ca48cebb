// What solvers build on: the graph itself, and the parts of the code generator.
export {
  type BinaryOp,
  dependsOn,
  type Graph,
  type Node,
  type NodeId,
  operands,
  reachable,
  select,
  type UnaryOp,
} from "./graph.js";
export { GraphBuilder } from "./graph-builder.js";
export type {
  Constraint,
  Control,
  Named,
  Objective,
  Parameter,
  Range,
  State,
  Variable,
} from "./model.js";
export { parseRange } from "./parse.js";
