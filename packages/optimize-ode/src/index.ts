export type { DynamicResult } from "./cells.js";
export { type ControlCheck, checkControl } from "./control/check.js";
export {
  type ControlOptions,
  type ControlResult,
  type ControlSettings,
  controlSearch,
  optimizeControl,
} from "./control/search.js";
export type { Feasibility } from "./control/trial.js";
export type { Datum, Measurements } from "./fit/data.js";
export { type FitOptions, type FitResult, type FitSettings, fit, fitSearch } from "./fit/search.js";
export { fittedTube, type Tube } from "./fit/tube.js";
