export { type Definiteness, positiveDefinite } from "./definite.js";
export { type Determinant, determinant } from "./determinant.js";
export { MAX_ORDER } from "./input/source.js";
export type {
  Complex,
  Entry,
  FlatMatrix,
  Matrix,
  MatrixSum,
  Scalar,
  SparseMatrix,
  Vector,
} from "./input/types.js";
export {
  type IntervalMethod,
  type IntervalOptions,
  type IntervalResult,
  solveInterval,
} from "./interval-systems.js";
export { type MultiplyOptions, multiply } from "./multiply.js";
export {
  type InverseResult,
  inverse,
  leastSquares,
  leastSquaresComplex,
  type SolveOptions,
  type SolveResult,
  solve,
  solveComplex,
} from "./solve.js";
export type { SolveMethod } from "./solver/preconditioner.js";
export {
  type EigenFailure,
  type Eigenpair,
  type EigenpairResult,
  type EigenpairsResult,
  eigenpair,
  eigenpairs,
} from "./spectral/pairs.js";
export { type Eigenvalues, symmetricEigenvalues } from "./spectral/symmetric.js";
export type { LinearFailure, LinearOptions, LinearProgress, LinearReason } from "./work.js";
