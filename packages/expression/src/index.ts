export { buildFormula, type Operand, type Operations, type Term } from "./build.js";
export { buildModel, type Constant, type ModelBuilder } from "./build-model.js";
export {
  type CompiledDoubles,
  type CompiledIntervals,
  type CompileOptions,
  compile,
  compileDoubles,
} from "./compile.js";
export { doubleArithmetic } from "./double-arithmetic.js";
export { type Evaluation, evaluate, type Value, type Values } from "./evaluate.js";
export type { Formula } from "./graph.js";
export { interpreter } from "./interpreter.js";
export type { Model } from "./model.js";
export { type FormulaOptions, type ModelOptions, parseFormula, parseModel } from "./parse.js";
export type { Regularity } from "./regularity.js";
export { type Slopes, slopes } from "./slopes.js";
export {
  combine,
  compose,
  type DerivativeOptions,
  gradient,
  hessian,
  jacobian,
  substitute,
} from "./transform.js";
