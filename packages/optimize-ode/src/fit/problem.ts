import { EncloseError } from "@enclose/core";
import type { Model } from "@enclose/expression";
import { type NodeId, reachable } from "@enclose/expression/compiler";
import { type OdeSystem, readSystem, refuseModel } from "../system.js";
import { type Measurements, readMeasurements, type Sample } from "./data.js";

export interface FitProblem {
  readonly system: OdeSystem;
  /** The names that were measured, and their nodes. */
  readonly observed: readonly string[];
  readonly outputs: readonly NodeId[];
  readonly samples: readonly Sample[];
  /** The number of readings in all samples. */
  readonly size: number;
}

/** Refuses a model and data that do not state a least-squares problem. */
export function readFitProblem(model: Model, data: Measurements): FitProblem {
  const system = readSystem(model);
  for (const { line } of model.objective ? [model.objective] : []) {
    refuseModel("a fit takes no objective: it minimises the sum of squared residuals", line);
  }
  for (const { line } of [...model.constraints, ...model.pathConstraints]) {
    refuseModel("a fit takes no constraints but the ranges of its unknowns", line);
  }
  for (const { name, line } of model.controls) {
    refuseModel(`a fit takes no control; declare ${name} with param`, line);
  }
  if (system.names.length === 0) {
    refuseModel("there is nothing to fit; give a parameter a range, as in: param k in [0, 10]");
  }
  const { observed, samples } = readMeasurements(data, system.start);
  const known = [...model.states, ...model.definitions];
  const outputs = observed.map((wanted) => {
    const found = known.find(({ name }) => name === wanted);
    if (found) return system.copy(found.node);
    const states = model.states.map(({ name }) => name).join(", ");
    const detail = `the model has no state or let name ${wanted}; its states are ${states}`;
    throw new EncloseError("unknown-name", detail);
  });

  const { graph, states, inputs } = system;
  const nodes = inputs.map(({ name }) => graph.input(name));
  const used = reachable(graph, [...outputs, ...states.flatMap((x) => [x.derivative, x.initial])]);
  const idle = inputs.find((_, k) => !used[nodes[k]]);
  if (idle) refuseModel(`nothing depends on ${idle.name}, so it cannot be fitted; remove it`);
  const size = samples.reduce((sum, { readings }) => sum + readings.length, 0);
  return { system, observed, outputs, samples, size };
}
