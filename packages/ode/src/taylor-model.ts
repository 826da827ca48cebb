// The Taylor-model flow, one step at a time, for solvers that run it many thousands of times.
export { taylorStepper } from "./taylor-model/create.js";
export type {
  RemainderMethod,
  StepOutcome,
  StepperOptions,
  TaylorStepper,
} from "./taylor-model/types.js";
