export type { PeriodicPoint } from "./periodic/census.js";
export {
  findPeriodicPoints,
  type PeriodicSearchOptions,
  type PeriodicSearchResult,
  periodicPointSearch,
} from "./periodic/finder.js";
export type { Guess } from "./periodic/local.js";
export type { Multiplier, Stability } from "./periodic/multipliers.js";
export {
  type PeriodicOrbitOptions,
  type PeriodicOrbitResult,
  provePeriodicOrbit,
} from "./periodic/orbit.js";
export {
  type PeriodicPointOptions,
  type PeriodicPointResult,
  provePeriodicPoint,
} from "./periodic/point.js";
export { type ProofOptions, proveCones, proveCovering, proveTrapping } from "./slices/prove.js";
export { type ProofResult, type Slice, statementSearch } from "./slices/search.js";
export type { Parallelepiped, PhaseSet } from "./slices/sets.js";
export type { Cones, Covering, Statement, Trapping } from "./slices/statements.js";
export type { SystemOptions } from "./system/types.js";
