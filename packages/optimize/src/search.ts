// The branch-and-bound driver, for other kinds of search and for running one in parts.
export { meetsTolerance, minimumResult } from "./minima/result.js";
export { checkPositive } from "./options.js";
export {
  type Box,
  complement,
  contains,
  cutPoint,
  intersect,
  isWide,
  keptVolume,
  middle,
  namedBox,
  overlaps,
  widestVariable,
} from "./search/boxes.js";
export { type Cell, cellsOf, type Order } from "./search/cell-list.js";
export { type Cluster, clusterBoxes, coverBoxes } from "./search/clusters.js";
export {
  type Contractor,
  createSearch,
  type Problem,
  type RunOptions,
  runSearch,
  type Search,
  type SearchBudget,
  type Stop,
  stopAdvice,
  type Tree,
} from "./search/driver.js";
export {
  mergeState,
  progressOf,
  type SearchProgress,
  type SearchState,
  shareBound,
  splitState,
} from "./search/state.js";
