import type { Bounds } from "@enclose/core";
import type { Model } from "@enclose/expression";
import type { Box } from "@enclose/optimize/search";
import { modelOrderOf } from "../cells.js";
import { FINEST } from "../flow.js";
import { flatBox, modelOf } from "../system.js";
import { readControlProblem } from "./problem.js";
import { type Feasibility, MAX_DIVISIONS, Trial } from "./trial.js";

export interface ControlCheck {
  readonly feasibility: Feasibility;
  /** Holds the objective over the box. Missing if the run did not reach the final time. */
  readonly objective?: Bounds;
}

/**
 * Tests a box of controls, such as `{ "u[1]": { lo: 0, hi: 0.1 }, … }`, against a model's constraints.
 * The declared ranges are not among them.
 *
 * Guarantee: `"feasible"` means that every choice in the box meets every constraint at every time, and
 * `"infeasible"` that none does.
 */
export function checkControl(model: string | Model, box: Box): ControlCheck {
  const problem = readControlProblem(modelOf(model));
  const ends = flatBox(problem.system, box);
  const trial = new Trial(problem, modelOrderOf(problem.system));
  for (let divisions = 4; ; divisions *= 4) {
    const feasibility = trial.run(ends, { level: FINEST, divisions, cuts: "violated" });
    if (!trial.arrived) return { feasibility };
    if (feasibility === "undecided" && trial.blurred && divisions < MAX_DIVISIONS) continue;
    const { lo, hi } = trial.objective;
    return { feasibility, objective: problem.maximizes ? { lo: -hi, hi: -lo } : { lo, hi } };
  }
}
