// Taylor models in place, for the inner loops of solvers.
export { monomialCount } from "./monomials.js";
export { Registers } from "./registers/registers.js";
export { type CellArithmetic, cellArithmetic, cellsPerFunction } from "./registers/scratch.js";
