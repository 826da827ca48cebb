// The elementary functions at any precision, written once for expansions and for balls.
export { type Constant, halfPiBits, ln2Bits } from "./series/constants.js";
export { type Elementary, elementary } from "./series/elementary.js";
export type { SeriesArithmetic } from "./series/host.js";
