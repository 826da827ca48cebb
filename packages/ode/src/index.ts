export type {
  Approximation,
  Arrival,
  Crossing,
  EventOptions,
  Integrator,
  Interruption,
  MethodOptions,
  Point,
  SpanOptions,
  Start,
} from "./approximate/types.js";
export { compileFlow, type Flow } from "./flow.js";
export type { ModelPiece, RemainderMethod } from "./taylor-model/types.js";
export { encloseLinearEquation, type LinearEquation } from "./validated/linear-equation.js";
export type {
  AffineSet,
  Enclosed,
  EnclosedStep,
  EncloseOptions,
  EncloseResult,
  FlowSet,
  PoincareOptions,
  PoincareResult,
  Quantity,
  Section,
  SectionCrossing,
} from "./validated/types.js";
