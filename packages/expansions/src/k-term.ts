// The algorithms of Joldes, Marty, Muller and Popescu, "Arithmetic algorithms for extended precision
// using floating-point expansions", under their own names. For everyday use see expansionArithmetic.
export {
  divideNewton,
  dividePriest,
  type NewtonOptions,
  reciprocal,
  reciprocalSqrt,
  sqrtHeron,
  sqrtNewton,
} from "./k-term/newton.js";
export type { TermOptions } from "./k-term/options.js";
export {
  isBNonoverlapping,
  isPNonoverlapping,
  isSNonoverlapping,
  overlapsByAtMost,
} from "./k-term/overlap.js";
export {
  add,
  multiply,
  renormalize,
  subtract,
  vecSum,
  vecSumErr,
  vecSumErrBranch,
} from "./k-term/renormalize.js";
