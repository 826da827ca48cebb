// One step of an arc under a flow or a map, and the patch of the manifold that it gives.
import type { Bounds } from "@enclose/core";
import { flowProgram, solutionJet } from "@enclose/expression/series";
import { interval, intervalArithmetic, sub } from "@enclose/interval-nearest";
import { taylorStepper } from "@enclose/ode/taylor-model";
import { type TaylorModel, type TaylorModelArithmetic, taylorModels } from "@enclose/taylor-models";
import { fromFlat, unpack } from "../matrices.js";
import { orbitIn } from "../system/orbit-in.js";
import type { Arc, Arcs } from "./arcs.js";
import type { Saddle } from "./saddle.js";

/** The degree in time, and the least order of a flow's patches. */
const TIME_ORDER = 18;

export interface Move {
  readonly arc: Arc;
  readonly patch?: { readonly models: TaylorModel[]; readonly span: [number, number] };
}

/** Why an arc cannot move as it is. Its halves may. */
export type Obstacle = "domain-error" | "stalled";

export interface Mover {
  /** The algebra of the patches. */
  readonly tm: TaylorModelArithmetic;
  move(arc: Arc): Move | Obstacle;
}

export function mapMover({ system, period }: Saddle, arcs: Arcs, iterates: number): Mover {
  const tm = taylorModels({ variables: 1, order: arcs.tm.order });
  const follow = orbitIn(system, arcs.tm, period);
  return {
    tm,
    move(from) {
      const { points, regularity } = follow(from.models);
      const models = points[period];
      if (regularity === "unknown" || !models.every(arcs.tm.isDefined)) return "domain-error";
      if (arcs.canSplit(from) && arcs.isCoarse(models)) return "stalled";
      const arc = { models, age: from.age + 1, splits: from.splits };
      if (arc.age < iterates) return { arc };
      return {
        arc,
        patch: { models: models.map((x) => arcs.flatten(x, tm)), span: [arc.age, arc.age] },
      };
    },
  };
}

export function flowMover({ model, system, isStable }: Saddle, arcs: Arcs, to: number): Mover {
  const tm = taylorModels({
    variables: arcs.dimension + 1,
    order: Math.max(TIME_ORDER, arcs.tm.order),
  });
  const { variables, order: modelOrder } = arcs.tm;
  const stepper = taylorStepper(model, { variables, modelOrder, order: TIME_ORDER });
  const program = flowProgram(model);
  const parameters = unpack(fromFlat(system.parameters));
  model.parameters.forEach(({ name }, k) => {
    const input = stepper.names.indexOf(name);
    if (input >= 0) stepper.setRange(input, parameters[k].lo, parameters[k].hi);
  });
  // The equations do not use the time, so any will do.
  const fixed = [...parameters, interval(0)];
  const sign = isStable ? -1 : 1;
  /** The arc that the stepper holds, with a remainder that is tighter than the models' own. */
  let held: Arc | undefined;

  /**
   * The solutions from `start` at all times between 0 and `length`, which stay in `tube`: their Taylor
   * polynomial in time, plus Lagrange's remainder, whose coefficient is that of some point of the tube.
   */
  function sweep(start: TaylorModel[], length: Bounds, tube: Bounds[]): TaylorModel[] {
    const inputs = [...start.map((x) => arcs.flatten(x, tm)), ...fixed.map(tm.constant)];
    const jets = solutionJet(program, tm, inputs, TIME_ORDER);
    const rough = solutionJet(program, intervalArithmetic, [...tube, ...fixed], TIME_ORDER + 1);
    const time = tm.mul(tm.constant(length), tm.variable(arcs.dimension, { lo: 0, hi: 1 }));
    return tube.map((range, i) => {
      const last = tm.constant(rough[i][TIME_ORDER + 1]);
      const series = jets[i].reduceRight((sum, c) => tm.add(tm.mul(sum, time), c), last);
      const plain = tm.constant(range);
      return series.remainder < plain.remainder ? series : plain;
    });
  }

  return {
    tm,
    move(from) {
      if (from !== held) {
        for (const [i, x] of from.models.entries()) stepper.setModel(i, x);
        stepper.start(sign * from.age);
      }
      held = undefined;
      const outcome = stepper.step(sign * to);
      if (outcome === "domain-error" || outcome === "stalled") return outcome;
      // Steps end at doubles, since the target is one.
      const age = sign * stepper.time[0];
      held = { models: from.models.map((_, i) => stepper.model(i)), age, splits: from.splits };
      const length = sub(interval(sign * age), interval(sign * from.age));
      const models = sweep(from.models, length, unpack(fromFlat(stepper.tube)));
      return { arc: held, patch: { models, span: [from.age, age] } };
    },
  };
}
