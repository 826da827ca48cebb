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
