// The contractors beneath roots and minima, on flat boxes: `lo, hi` for each variable.
export { boxConsistency, narrowByRow, taylorForm } from "./contractors/forms.js";
export { type HullConsistency, hullConsistency } from "./contractors/hull-consistency.js";
export {
  linearInequality,
  quadraticEquation,
  quadraticInequality,
} from "./contractors/inequalities.js";
export {
  type Aim,
  preconditionerRow,
  sweepWithOptimalRows,
} from "./contractors/lp-preconditioner.js";
export {
  Newton,
  type NewtonMethod,
  type NewtonOutcome,
  type Square,
} from "./contractors/newton.js";
export { LinearRelaxation } from "./contractors/relaxation.js";
export { type Narrowing, shaving } from "./contractors/shaving.js";
export { Simplex } from "./contractors/simplex.js";
export { type Expandable, type Expansion, System } from "./contractors/system.js";
