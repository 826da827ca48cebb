export { ballArithmetic, bigFloatArithmetic } from "./arithmetic.js";
export type { Ball } from "./ball.js";
export type { BallInput, BallScalar } from "./input.js";
export type { BallArithmetic, FloatArithmetic, PrecisionOptions } from "./interface.js";
export {
  type ProveDigitsOptions,
  type ProveDigitsReason,
  type ProveDigitsResult,
  proveDigits,
} from "./prove-digits.js";
