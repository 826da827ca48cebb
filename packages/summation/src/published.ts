// The named algorithms of the literature, each in its published order of operations.
export {
  sumInsertion,
  sumKahan,
  sumKahanBabuska,
  sumPairwise,
  sumPriest,
  sumRecursive,
} from "./published/classical.js";
export { type GeneratorOptions, generateDot, generateSum } from "./published/generate.js";
export {
  cutSum,
  type SplitSum,
  splitIntoIntegers,
  sumEF1,
  sumEF2,
} from "./published/integer-split.js";
export {
  dot2Err,
  dotBySumK,
  dotXblas,
  sum2Err,
  sum2s,
  sumKHorizontal,
  sumXblas,
  type ValueWithError,
} from "./published/twice-precise.js";
