import type { Bounds } from "@enclose/core";
import type { Model } from "@enclose/expression";
import type { Constraint, NodeId } from "@enclose/expression/compiler";
import { add, div, interval, mul, sub } from "@enclose/interval-nearest";
import { constantOf, isSingle, type OdeSystem, readSystem, refuseModel } from "../system.js";

/** A stretch of time over which every control is constant. */
export interface Stage {
  /** Holds the exact time at which it ends. */
  readonly end: Bounds;
  /** The unknown that each of the system's inputs stands for. */
  readonly unknowns: readonly number[];
}

export interface ControlProblem {
  readonly system: OdeSystem;
  readonly stages: readonly Stage[];
  /** About the length of the time span. */
  readonly span: number;
  /** To be minimised: negated if the model says `maximize`. */
  readonly objective: NodeId;
  readonly maximizes: boolean;
  /** Each must be at most 0, at the final time or at all times. */
  readonly terminal: readonly NodeId[];
  readonly path: readonly NodeId[];
}

function stagesOf(model: Model, { start, inputs }: OdeSystem, horizon: Bounds): Stage[] {
  const counts = inputs.map((x) => model.controls.find(({ name }) => name === x.name)?.pieces ?? 1);
  // With at most 40 pieces, two of these fractions are equal just when their doubles are.
  const ends = new Map<number, [number, number]>();
  for (const count of counts) for (let j = 1; j <= count; j++) ends.set(j / count, [j, count]);
  const length = sub(interval(horizon.lo, horizon.hi), interval(start.lo, start.hi));
  return [...ends]
    .sort(([a], [b]) => a - b)
    .map(([, [j, count]]) => ({
      end:
        j === count
          ? horizon
          : add(interval(start.lo, start.hi), div(mul(length, interval(j)), interval(count))),
      unknowns: inputs.map(({ first }, i) => first + Math.ceil((j * counts[i]) / count) - 1),
    }));
}

/** Refuses a model that does not state a control problem. */
export function readControlProblem(model: Model): ControlProblem {
  const system = readSystem(model);
  const { objective } = model;
  const uncertain = [
    ...model.parameters.filter(({ range }) => !isSingle(range)),
    ...model.states.filter(({ initial }) => initial && !isSingle(initial)),
  ];
  for (const { name, line } of uncertain) {
    refuseModel(`${name} is given a range; give it one value, or let a var choose it`, line);
  }
  if (!objective) refuseModel("there is no objective; state one as: minimize x");
  if (model.horizon === undefined) refuseModel("there is no final time; state one as: horizon 10");
  if (system.names.length === 0) {
    refuseModel("there is nothing to choose; declare a control as: control u in [0, 1] pieces 3");
  }
  const horizon = constantOf(model, model.horizon);
  if (!(horizon.lo > system.start.hi)) refuseModel("the horizon must come after the initial time");
  const stages = stagesOf(model, system, horizon);
  if (!stages.every(({ end }, i) => end.lo > (stages[i - 1]?.end ?? system.start).hi)) {
    refuseModel("the switch times are too close to tell apart; start the time at 0");
  }
  const inequality = ({ node, relation, line }: Constraint): NodeId =>
    relation === "<="
      ? system.copy(node)
      : refuseModel(
          "an equation cannot be proved to hold here; allow a range: x in [0.99, 1.01]",
          line,
        );
  const maximizes = objective.sense === "maximize";
  const written = system.copy(objective.node);
  return {
    system,
    stages,
    span: horizon.hi - system.start.lo,
    objective: maximizes ? system.graph.neg(written) : written,
    maximizes,
    terminal: model.constraints.map(inequality),
    path: model.pathConstraints.map(inequality),
  };
}
