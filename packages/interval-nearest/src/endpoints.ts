// The operations without objects, for inner loops and generated code. Each takes a Float64Array,
// an offset and the ends of its operands, and writes the result's ends at `at` and `at + 1`.
// Operands must be intervals, with the empty set as (Infinity, -Infinity); that is not checked.
// A zero end may have either sign.
export {
  absInto,
  addInto,
  divInto,
  mulInto,
  sqrInto,
  sqrtInto,
  subInto,
} from "./endpoints/arithmetic.js";
export * from "./endpoints/monotone.js";
export { type IntegerInto, powInto, pownInto, rootnInto } from "./endpoints/power.js";
export type { BinaryInto, UnaryInto } from "./endpoints/store.js";
export * from "./endpoints/trigonometric.js";
