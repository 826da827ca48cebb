export type { DynamicResult } from "./cells.js";
export {
  type ControlOptions,
  type ControlResult,
  type ControlSettings,
  controlSearch,
  optimizeControl,
} from "./control/search.js";
