export type { DoubleDouble } from "./double-double.js";
export { doubleDouble, expansionArithmetic, quadDouble } from "./formats.js";
export type { QuadDouble } from "./quad-double.js";
export type { ExpansionArithmetic } from "./terms/arithmetic.js";
export type { Expansion } from "./terms/canonical.js";
export type { ErrorBounds } from "./terms/field.js";
