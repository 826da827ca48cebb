export { MAX_ORDER } from "./input/source.js";
export type * from "./input/types.js";
export {
  type InverseResult,
  inverse,
  leastSquares,
  leastSquaresComplex,
  type SolveResult,
  solve,
  solveComplex,
} from "./solve.js";
export type { SolveMethod } from "./solver/preconditioner.js";
export type { Failure, Options, Progress, Reason } from "./work.js";
