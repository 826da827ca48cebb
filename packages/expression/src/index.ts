export type { Formula } from "./graph.js";
export type { Model } from "./model.js";
export { type FormulaOptions, type ModelOptions, parseFormula, parseModel } from "./parse.js";
