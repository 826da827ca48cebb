// The named algorithms that the main entry builds on, or is compared with.
export { eftHorner, type HornerErrors, hornerComplex, hornerSumAcc } from "./complex.js";
export { interpolateBySplitting } from "./interpolate.js";
export { horner } from "./real.js";
