// `enclose` by Taylor models.

import type { Ball } from "@enclose/ball";
import { type Bounds, EncloseError, watchBudget } from "@enclose/core";
import { checkWhole } from "@enclose/core/checks";
import { addUp } from "@enclose/eft";
import { convexHull, intersection } from "@enclose/interval-nearest";
import type { TaylorModel, TaylorModelArithmetic } from "@enclose/taylor-models";
import { monomialCount } from "@enclose/taylor-models/registers";
import { doubleton } from "../validated/doubleton.js";
import type { Field } from "../validated/field.js";
import { enclosedOf, named, stoppedAt } from "../validated/report.js";
import { workingBalls } from "../validated/settings.js";
import type { Snapshot, Stepper } from "../validated/stepper.js";
import type { EncloseOptions, EncloseResult } from "../validated/types.js";
import { DEFAULT_ORDER } from "./create.js";
import { hullOf, pairAt } from "./dense.js";
import { initialSet, relativeSpans } from "./initial-set.js";
import type { Piece } from "./pieces.js";
import { type Job, quickRun, run } from "./run.js";
import type { ModelPiece } from "./types.js";

/** The default order is the highest, from 2 to 8, whose products have at most this many terms. */
const AFFORDABLE_TERMS = 1300;
const DEFAULT_BOXES = 32;
const MAX_BOXES = 1024;

function defaultOrder(variables: number): number {
  let order = 8;
  while (order > 2 && monomialCount(2 * variables, order) > AFFORDABLE_TERMS) order--;
  return order;
}

function describe(
  piece: Piece,
  names: readonly string[],
  states: readonly string[],
  tm: TaylorModelArithmetic,
): ModelPiece {
  const { stepper, unknowns } = piece;
  const models = states.map((_, i) => stepper.model(i));
  // Bounding is worth refining until it errs by no more than the model does.
  const bounds = (x: TaylorModel): Bounds =>
    tm.bounds(x, { tolerance: x.remainder / 4, maxBoxes: 200 });
  return {
    variables: unknowns.map(({ coefficients }, j) => ({
      name: names[j],
      centre: coefficients[0],
      radius: coefficients[1 + j],
    })),
    models: named(states, (i) => models[i]),
    state: named(states, (i) => intersection(bounds(models[i]), pairAt(stepper.box, i))),
  };
}

/** The set that the other methods can go on from: the linear part of one piece, or a box around many. */
function linearise(
  origin: Snapshot,
  pieces: readonly Piece[],
  tm: TaylorModelArithmetic,
  time: Ball,
): Snapshot {
  const { fromNumber } = workingBalls();
  const [{ stepper }] = pieces;
  const g = tm.variables;
  const shape = doubleton(origin.variables.length, g, false);
  shape.spans.rad.fill(1);
  shape.box.rad.fill(Infinity);
  const point = origin.variables.map((name, i) => {
    const input = stepper.names.indexOf(name);
    const boxes = pieces.map((piece) => pairAt(piece.stepper.box, input));
    const { coefficients, remainder } =
      pieces.length === 1
        ? stepper.model(input)
        : tm.fromBounds(boxes.reduce((x, y) => convexHull(x, y)));
    const [centre, ...terms] = Array.from(coefficients);
    shape.generators.mid.set(terms.slice(0, g), i * g);
    shape.radii.rad[i] = terms
      .slice(g)
      .reduce((sum, term) => addUp(sum, Math.abs(term)), remainder);
    shape.spill.rad[i] = shape.radii.rad[i];
    return fromNumber(centre);
  });
  return { ...origin, point: [...point, time], shape };
}

/** Encloses the solutions from where `linear` stands, which then reports where they have gone. */
export function encloseByModels(
  field: Field,
  linear: Stepper,
  target: Ball,
  options: EncloseOptions,
): EncloseResult {
  const { states } = field;
  const balls = workingBalls();
  const origin = linear.save();
  if (origin.variables.some((name) => name.startsWith("∂"))) {
    const detail = "the method taylor-model cannot continue a set that carries a precise jacobian";
    throw new EncloseError("unsupported", detail);
  }
  const set = initialSet(field, origin, options);
  const variables = set.unknowns.length;
  const {
    order = DEFAULT_ORDER,
    modelOrder = defaultOrder(variables),
    maxBoxes = DEFAULT_BOXES,
  } = options;
  const { onStep, signal, step, tolerance, remainder } = options;
  checkWhole("modelOrder", modelOrder, 1, 255);
  checkWhole("maxBoxes", maxBoxes, 1, MAX_BOXES);

  const watch = watchBudget(options);
  const began = origin.point.at(-1) as Ball;
  const job: Job = {
    field,
    set,
    from: balls.bounds(began),
    to: balls.bounds(target),
    exhausted(t, steps) {
      if (steps >= linear.settings.maxSteps) return "step-limit";
      return signal?.aborted ? "stopped" : watch.check(() => ({ t, steps }));
    },
  };
  const free = [options.order, options.modelOrder, step, tolerance, remainder, onStep].every(
    (x) => x === undefined,
  );
  const quick =
    free && variables > 0
      ? quickRun(job, modelOrder, Math.max(...relativeSpans(origin)))
      : undefined;
  const settings = { variables, order, modelOrder, remainder, step, tolerance };
  const { tm, pieces, t, steps, obstacle } = quick ?? run(job, settings, maxBoxes, onStep);

  const names = set.unknowns.map(({ name }) => name);
  const parts = pieces.map((piece) => describe(piece, names, states, tm));
  const state = hullOf(
    states,
    parts.map((part) => states.map((name) => part.state[name])),
  );
  const time = obstacle === undefined ? target : steps === 0 ? began : balls.fromBounds(t);
  if (steps > 0) linear.restore(linearise(origin, pieces, tm, time));
  const enclosed = { t, state, set: enclosedOf(linear, states).set, pieces: parts };
  const effort = { method: "taylor-model", order, modelOrder: tm.order, steps } as const;
  if (obstacle === undefined) return { status: "verified", ...enclosed, ...effort };
  const stopped = { ...stoppedAt(linear, obstacle, enclosed), ...effort };
  if (obstacle !== "overflow" || variables === 0) return stopped;
  const count = parts.length === 1 ? "one piece" : `${parts.length} pieces`;
  const advice = `No further step can be proved for the set in ${count}. Some of its solutions may blow up. If none does, allow more pieces or a higher order of model, or start from a smaller set.`;
  return { ...stopped, reason: "too-wide", advice };
}
