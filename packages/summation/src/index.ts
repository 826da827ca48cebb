export { Accumulator, type AccumulatorState } from "./accumulator.js";
export { dot2, dotK, sum2, sumK } from "./k-fold.js";
export { dot, type RoundingOptions, sum } from "./rounded.js";
