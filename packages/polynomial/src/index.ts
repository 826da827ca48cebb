export type { Complex } from "@enclose/eft";
export { evaluateComplex, evaluateComplexWithError } from "./complex.js";
export type { Coefficients } from "./input.js";
export { interpolateEquidistant } from "./interpolate.js";
export { evaluate, evaluateWithError } from "./real.js";
export type { Evaluation } from "./running-bound.js";
