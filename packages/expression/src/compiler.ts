// What solvers build on: the graph itself, and the parts of the code generator.

export { adjoints, tangents } from "./chain-rule.js";
export { Bytes, functionBody, moduleBytes, OPCODE } from "./codegen/binary.js";
export { IntervalEmitter } from "./codegen/interval-emitter.js";
export { type Host, type Kernel, KernelWriter, type Vector } from "./codegen/kernel-writer.js";
export { rangeBounds } from "./evaluate.js";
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
export { operation, tracer } from "./interpreter.js";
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
export { REGULARITIES, regularityTest } from "./regularity.js";
export { slopeFormula } from "./slopes.js";
