// Taylor recurrences as data, for the interpreter here and for the code generators above.
export { failedCondition, leadingFunction, SeriesEvaluator } from "./series/interpreter.js";
export { functionProgram, functionSeries, solutionJet } from "./series/jets.js";
export { type FlowProgram, flowProgram, seriesProgram } from "./series/lower.js";
export {
  downwardClosure,
  type MultiIndex,
  partialsProgram,
  variationalProgram,
} from "./series/partials.js";
export {
  type Condition,
  type Convolution,
  type LeadingValue,
  type Operation,
  type Recurrence,
  type Row,
  type SeriesProgram,
  type Terms,
  termsAt,
} from "./series/program.js";
