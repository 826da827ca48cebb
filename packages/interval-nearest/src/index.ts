export * from "./arithmetic.js";
export { type Endpoint, fromRational, interval } from "./construct.js";
export * from "./format.js";
export * from "./integer.js";
export { intervalArithmetic } from "./interval-arithmetic.js";
export * from "./numeric.js";
export * from "./relations.js";
export * from "./sets.js";
export { empty, entire, type Interval, pi } from "./value.js";
