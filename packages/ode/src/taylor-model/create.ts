import { EncloseError } from "@enclose/core";
import { checkOptions, checkWhole, refuseValue } from "@enclose/core/checks";
import { type Model, parseModel } from "@enclose/expression";
import { Field, MAX_DIMENSION } from "../validated/field.js";
import { checkChoice, checkPositive } from "../validated/settings.js";
import { ModelStepper } from "./stepper.js";
import type { StepperOptions, TaylorStepper } from "./types.js";

export const DEFAULT_ORDER = 16;
const MAX_ORDER = 300;

export function modelStepper(field: Field, options: StepperOptions): ModelStepper {
  if (typeof options !== "object" || options === null) refuseValue("options", "an object", options);
  const { order = DEFAULT_ORDER, modelOrder = 5 } = options;
  checkWhole("order", order, 1, MAX_ORDER);
  checkWhole("modelOrder", modelOrder, 1, 255);
  checkChoice("remainder", options.remainder, ["both", "qr", "parallelepiped", "naive"]);
  checkPositive("step", options.step);
  checkPositive("minStep", options.minStep);
  checkPositive("tolerance", options.tolerance, 1);
  const n = field.states.length;
  if (n === 0) {
    const detail = "the model has no differential equation, such as x' = -x";
    throw new EncloseError("invalid-model", detail);
  }
  if (n > MAX_DIMENSION) {
    throw new EncloseError(
      "limit-exceeded",
      `there are ${n} states; the limit is ${MAX_DIMENSION}`,
    );
  }
  return new ModelStepper(field, { ...options, order, modelOrder });
}

const TAYLOR_STEPPER_OPTIONS = [
  "variables",
  "order",
  "step",
  "tolerance",
  "minStep",
  "modelOrder",
  "remainder",
] as const;

/**
 * Compiles a model's differential equations for Taylor models of one order, 5 by default, and one
 * number of variables. The model's own initial values and ranges are not read. A step makes no
 * arrays; only elementary functions in the equations make a few short-lived intervals.
 *
 * @example
 * const flow = taylorStepper("param k in [1, 2]\ny' = -k*y", { variables: 1 });
 * flow.setRange(0, 1, 1); // y(0) = 1
 * flow.setRange(1, 1, 2, 0); // k = 1.5 + 0.5·x
 * flow.start(0);
 * flow.advance(1); // "arrived", and flow.model(0) holds exp(−k)
 */
export function taylorStepper(source: string | Model, options: StepperOptions): TaylorStepper {
  checkOptions(options, TAYLOR_STEPPER_OPTIONS);
  return modelStepper(new Field(typeof source === "string" ? parseModel(source) : source), options);
}
