export { ballTaylorModels } from "./ball-models.js";
export { taylorModels } from "./double-models.js";
export type { ModelShape } from "./monomials.js";
export { polynomials } from "./polynomials.js";
export { encloseRange, type RangeOptions, type RangeResult, type RangeStop } from "./range.js";
export type {
  BoundOptions,
  Polynomial,
  PolynomialArithmetic,
  TaylorModel,
  TaylorModelArithmetic,
  Term,
} from "./types.js";
