export type {
  Approximation,
  Arrival,
  EventCrossing,
  EventOptions,
  Integrator,
  Interruption,
  MethodOptions,
  SpanOptions,
  StepContext,
  TrajectoryPoint,
  TrajectoryStart,
} from "./approximate/types.js";
export { compileFlow, type Flow } from "./flow.js";
export type { ModelPiece, RemainderMethod } from "./taylor-model/types.js";
export { encloseLinearEquation, type LinearEquation } from "./validated/linear-equation.js";
export type {
  AffineSet,
  DecimalBounds,
  Enclosed,
  EnclosedStep,
  EncloseOptions,
  EncloseProgress,
  EncloseResult,
  FlowMethod,
  FlowSet,
  FlowStop,
  PoincareOptions,
  PoincareResult,
  PoincareStop,
  Quantity,
  Section,
  SectionCrossing,
} from "./validated/types.js";
