export {
  exponent,
  ldexp,
  MIN_NORMAL,
  powerOfTwo,
  pred,
  succ,
  UNIT_ROUNDOFF,
  ufp,
  ulp,
} from "./bits.js";
export {
  type Complex,
  type ComplexProduct,
  twoProductComplex,
  twoProductComplexFma,
  twoProductComplexSplitOnce,
  twoSumComplex,
} from "./complex.js";
export {
  addDown,
  addUp,
  divDown,
  divUp,
  mulDown,
  mulUp,
  sqrtDown,
  sqrtUp,
  subDown,
  subUp,
} from "./directed.js";
export { fma, fmaDown, fmaUp, twoProductFma } from "./fma.js";
export {
  hasExactProductError,
  productError,
  type ScaledPair,
  split,
  splitFull,
  twoProduct,
  twoProductFull,
} from "./product.js";
export {
  add3,
  fastTwoSum,
  type Pair,
  sumError,
  twoDiff,
  twoSum,
  twoSumAdd3,
  twoSumFull,
} from "./sum.js";
export { extractSum, signOfSum, vecSum } from "./vector.js";
