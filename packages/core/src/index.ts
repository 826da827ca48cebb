export type {
  Arithmetic,
  BinaryFunction,
  EnclosingArithmetic,
  UnaryFunction,
} from "./arithmetic.js";
export { type Budget, type BudgetWatch, watchBudget } from "./budget.js";
export { type DecimalDigits, formatDecimal, parseDecimal, roundToDigits } from "./decimal.js";
export { EncloseError, type ErrorCode, isEncloseError, type Place } from "./error.js";
export {
  bitLength,
  type Rational,
  type Rounding,
  rationalOf,
  roundQuotient,
  roundRational,
} from "./rational.js";
export type { Bounds, Unverified } from "./result.js";
