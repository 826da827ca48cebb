// The published algorithms under their own names. `solve` is the way to get answers.
export {
  type InversionOptions,
  type InversionResult,
  invIllCo,
  invIllCoPrel,
  residualBound,
} from "./published/inversion.js";
export {
  type MatrixParts,
  type ProductOptions,
  productKL,
  sumKK,
  sumKL,
} from "./published/k-fold.js";
export {
  imageBound,
  type NormResult,
  verifyDirected,
  verifyNearest,
} from "./published/norm-bounds.js";
