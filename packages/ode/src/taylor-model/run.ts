// Takes a set from one time to another.
import type { Bounds } from "@enclose/core";
import { type TaylorModelArithmetic, taylorModels } from "@enclose/taylor-models";
import type { Field } from "../validated/field.js";
import type { Obstacle } from "../validated/report.js";
import type { EnclosedStep } from "../validated/types.js";
import { modelStepper } from "./create.js";
import { denseStep, enclosedStep, pairAt } from "./dense.js";
import type { InitialSet } from "./initial-set.js";
import { beginPiece, type Piece, Pieces } from "./pieces.js";
import type { ModelStepper } from "./stepper.js";
import type { StepperOptions } from "./types.js";

export interface Job {
  readonly field: Field;
  readonly set: InitialSet;
  readonly from: Bounds;
  readonly to: Bounds;
  /** Why no step may follow this many, at about this time. */
  exhausted(t: number, steps: number): Obstacle | undefined;
}

/** Where a run has ended: at its target, unless there is an obstacle. */
export interface Ending {
  readonly tm: TaylorModelArithmetic;
  readonly pieces: readonly Piece[];
  readonly t: Bounds;
  readonly steps: number;
  readonly obstacle?: Obstacle;
}

export function run(
  { field, set, from, to, exhausted }: Job,
  settings: StepperOptions & { readonly modelOrder: number },
  maxBoxes: number,
  onStep?: (step: EnclosedStep) => void,
): Ending {
  const tm = taylorModels({ variables: settings.variables, order: settings.modelOrder });
  let t = from;
  let steps = 0;
  const pieces = new Pieces({
    tm,
    set,
    from,
    maxBoxes,
    newStepper: () => modelStepper(field, settings),
    mayStep: (taken) => exhausted(t.lo, taken) === undefined,
  });
  do {
    const obstacle = exhausted(t.lo, steps) ?? pieces.prepare(to);
    // A split that ran out of time shows as a step that failed.
    if (obstacle)
      return { tm, pieces: pieces.all, t, steps, obstacle: exhausted(t.lo, steps) ?? obstacle };
    const steppers = pieces.all.map(({ stepper }) => stepper);
    const dense = onStep ? steppers.map((stepper) => denseStep(stepper, tm, pieces.end)) : [];
    pieces.accept();
    onStep?.(enclosedStep(field.states, steppers, t, dense));
    t = pairAt(pieces.end);
    steps++;
    pieces.refine();
  } while (!pieces.arrives);
  return { tm, pieces: pieces.all, t, steps };
}

const QUICK_ORDER = 3;
/** A quick run's tolerance is the set's relative width times this, rounded to a power of ten. */
const QUICK_TOLERANCE = 1e-7;
/** It stands if every remainder is under this share of its state's width. */
const QUICK_SHARE = 1e-3;

interface Tools {
  readonly key: string;
  readonly tm: TaylorModelArithmetic;
  readonly stepper: ModelStepper;
}

/** What the last quick run of each field compiled. */
const kept = /* @__PURE__ */ new WeakMap<Field, Tools>();

/** Whether the remainders are small beside the widths: each state's own, or the largest. */
function isTight(stepper: ModelStepper, each: boolean): boolean {
  const { box, stateCount } = stepper;
  let widest = 0;
  let worst = 0;
  for (let i = 0; i < stateCount; i++) {
    const width = box[2 * i + 1] - box[2 * i];
    if (each && !(stepper.radius(i) <= QUICK_SHARE * width)) return false;
    widest = Math.max(widest, width);
    worst = Math.max(worst, stepper.radius(i));
  }
  return worst <= QUICK_SHARE * widest;
}

/**
 * A run with a low order and long steps, which is all that a small set needs for a short time. Gives
 * nothing as soon as its remainder matters. `width` is that of the set, relative to its size.
 */
export function quickRun(job: Job, mostOrder: number, width: number): Ending | undefined {
  const { field, set, from, to } = job;
  const variables = set.unknowns.length;
  const modelOrder = Math.min(QUICK_ORDER, mostOrder);
  const tolerance = Math.max(
    1e-16,
    QUICK_TOLERANCE * 10 ** Math.round(Math.log10(Math.min(width, 1))),
  );
  const key = `${variables} ${tolerance}`;
  let tools = kept.get(field);
  if (tools?.key !== key) {
    const tm = taylorModels({ variables, order: modelOrder });
    tools = {
      key,
      tm,
      stepper: modelStepper(field, { variables, modelOrder, tolerance, remainder: "qr" }),
    };
  }
  // A callback may start another run, which must not find these in use.
  kept.delete(field);
  const { tm, stepper } = tools;
  const piece = beginPiece(tm, set, set.unknowns, stepper, from);
  let outcome = "stepped";
  let obstacle: Obstacle | undefined;
  while (outcome === "stepped") {
    obstacle = job.exhausted(stepper.time[0], stepper.steps);
    if (obstacle) break;
    outcome = stepper.step(to.lo, to.hi);
    if (!isTight(stepper, outcome === "arrived")) outcome = "loose";
  }
  kept.set(field, tools);
  if (outcome !== "arrived" && !obstacle) return undefined;
  return { tm, pieces: [piece], t: pairAt(stepper.time), steps: stepper.steps, obstacle };
}
