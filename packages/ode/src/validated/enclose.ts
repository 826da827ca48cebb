import type { Ball } from "@enclose/ball";
import { EncloseError, watchBudget } from "@enclose/core";
import { refuseValue } from "@enclose/core/checks";
import { usesModels } from "../taylor-model/choice.js";
import { encloseByModels } from "../taylor-model/enclose.js";
import { lastStep } from "./enclosed-step.js";
import type { Field } from "./field.js";
import { checkedTime, readConstant, readRange } from "./quantities.js";
import { effortOf, enclosedOf, type Obstacle, stoppedAt } from "./report.js";
import { checkChoice, chooseSettings, type Settings } from "./settings.js";
import { startStepper } from "./start.js";
import type { Stepper } from "./stepper.js";
import type { EncloseOptions, EncloseProgress, EncloseResult, ValidatedOptions } from "./types.js";

/** Starts the clock, and returns a test of whether the budget allows no further step. */
export function watchSteps(
  stepper: Stepper,
  options: ValidatedOptions,
): () => Obstacle | undefined {
  const watch = watchBudget(options);
  const timed = (options.timeLimit ?? options.onProgress ?? options.signal) !== undefined;
  const progress = (): EncloseProgress => {
    const { centre, settings, jets, steps } = stepper;
    const time = centre.registers.read(centre.start + jets.dimension);
    return { t: settings.precision.balls.toNumber(time), steps };
  };
  return () => {
    if (stepper.steps >= stepper.settings.maxSteps) return "step-limit";
    return timed ? watch.check(progress) : undefined;
  };
}

export function finalTime(
  { model }: Field,
  { precision: { balls } }: Settings,
  to?: number | string,
): Ball {
  const { graph, horizon } = model;
  if (to !== undefined) return readConstant(balls, "to", to);
  if (horizon === undefined) {
    throw new EncloseError("invalid-argument", "give the final time, as in { to: 10 }");
  }
  return readRange(balls, "the horizon", graph, { lo: horizon, hi: horizon });
}

export function encloseFlow(field: Field, options: EncloseOptions = {}): EncloseResult {
  if (typeof options !== "object" || options === null) refuseValue("options", "an object", options);
  checkChoice("method", options.method, ["lohner", "hermite-obreshkov", "taylor-model"]);
  const method = options.method === "taylor-model" ? undefined : options.method;
  const settings = chooseSettings({ ...options, method }, options.digits);
  const { balls } = settings.precision;
  const { onStep } = options;
  if (onStep !== undefined && typeof onStep !== "function")
    refuseValue("onStep", "a function", onStep);
  const target = checkedTime(balls, "the final time", finalTime(field, settings, options.to));
  const stepper = startStepper(field, options, settings);
  if (usesModels(stepper, options)) return encloseByModels(field, stepper, target, options);
  const { centre, jets } = stepper;
  centre.registers.write(centre.target, target);
  const direction = balls.less(target, centre.registers.read(centre.start + jets.dimension))
    ? -1
    : 1;
  const exhausted = watchSteps(stepper, options);
  let obstacle: Obstacle | undefined;
  do {
    obstacle = exhausted() ?? stepper.prepare(direction, Infinity, true);
    if (obstacle === undefined && !stepper.commit()) obstacle = "overflow";
    if (obstacle === undefined && onStep) onStep(lastStep(stepper, field.states));
  } while (obstacle === undefined && !stepper.arrives);
  const enclosed = enclosedOf(stepper, field.states, options.jacobian);
  if (obstacle !== undefined) return stoppedAt(stepper, obstacle, enclosed);
  return { status: "verified", ...enclosed, ...effortOf(stepper) };
}
