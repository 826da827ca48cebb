// The options that each method of a flow takes. The compiler holds these lists to the types.

/** Of `advance`. */
export const SPAN_OPTIONS = [
  "to",
  "maxSteps",
  "times",
  "every",
  "points",
  "perStep",
  "onSample",
  "dense",
  "timeLimit",
  "onProgress",
  "signal",
] as const;

/** Of `approximate`, `ensemble` and `integrator`. */
export const APPROXIMATE_OPTIONS = [
  ...SPAN_OPTIONS,
  "from",
  "initial",
  "parameters",
  "method",
  "tolerance",
  "absoluteTolerance",
  "relativeTolerance",
  "order",
  "orderIncrement",
  "minOrder",
  "step",
  "maxStep",
  "defectControl",
  "compensated",
  "events",
  "partials",
  "digits",
  "bits",
  "arithmetic",
] as const;

const VALIDATED_OPTIONS = [
  "from",
  "initial",
  "set",
  "parameters",
  "jacobian",
  "method",
  "order",
  "step",
  "tolerance",
  "centre",
  "maxSteps",
  "timeLimit",
  "onProgress",
  "signal",
] as const;

export const ENCLOSE_OPTIONS = [
  ...VALIDATED_OPTIONS,
  "to",
  "digits",
  "maxBoxes",
  "onStep",
  "modelOrder",
  "remainder",
] as const;

export const POINCARE_OPTIONS = [
  ...VALIDATED_OPTIONS,
  "section",
  "direction",
  "iterates",
  "backward",
  "within",
] as const;
