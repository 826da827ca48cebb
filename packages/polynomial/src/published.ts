// The named algorithms that the main entry builds on, or is compared with.
export {
  compHorner,
  eftHorner,
  type HornerErrors,
  hornerComplex,
  hornerSumAcc,
} from "./complex-steps.js";
export { interpolateBySplitting } from "./interpolate.js";
export { horner } from "./real.js";
