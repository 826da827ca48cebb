// Small dense matrices, for the inner loops of other solvers: row-major Float64Arrays, results
// written to the caller's arrays, no WebAssembly. Sizes are not checked.
export {
  approximateEigen,
  approximateSymmetricEigen,
  type ComplexArray,
  type Eigensystem,
} from "./small/eigen.js";
export {
  encloseInverse,
  type IntervalArray,
  intervalArray,
  multiplyIntervals,
} from "./small/intervals.js";
export { approximateInverse, luFactor, luSolve, type Pivots } from "./small/lu.js";
export { qrFactor } from "./small/qr.js";
export {
  gaussSeidel,
  hansenBliekRohn,
  krawczyk,
  precondition,
  type StepOutcome,
} from "./small/systems.js";
