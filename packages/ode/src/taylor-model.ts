// The Taylor-model flow, one step at a time, for solvers that run it many thousands of times.
export { taylorStepper } from "./taylor-model/create.js";
export type { StepOutcome, TaylorStepper } from "./taylor-model/stepper.js";
export type { RemainderMethod, StepperOptions } from "./taylor-model/types.js";
