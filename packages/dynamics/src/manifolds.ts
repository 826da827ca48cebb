// Stable and unstable manifolds of equilibria and periodic points.
export { manifoldPolynomial } from "./manifolds/polynomial.js";
export { propagateManifold } from "./manifolds/propagate.js";
export { proveManifold } from "./manifolds/prove.js";
export type {
  LocalManifold,
  ManifoldOptions,
  ManifoldPiece,
  ManifoldPolynomial,
  ManifoldPolynomialOptions,
  ManifoldProofOptions,
  ManifoldResult,
  PropagationOptions,
  PropagationResult,
} from "./manifolds/types.js";
