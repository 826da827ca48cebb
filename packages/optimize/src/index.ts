export type { MinimumReason, MinimumResult } from "./minima/result.js";
export { type MinimumOptions, minimize, minimumSearch } from "./minima/search.js";
export type {
  MinimumContractor,
  MinimumSettings,
  RootContractor,
  RootSettings,
} from "./options.js";
export type { Root, RootsReason, RootsResult } from "./roots/result.js";
export { findRoots, type RootOptions, rootSearch } from "./roots/search.js";
export type { Box } from "./search/boxes.js";
export type { SearchProgress, SearchState } from "./search/state.js";
