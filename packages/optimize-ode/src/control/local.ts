import type { Tree } from "@enclose/optimize/search";
import { FINEST } from "../flow.js";
import { boxAt } from "../system.js";
import type { ControlProblem } from "./problem.js";
import { LinearProgram } from "./program.js";
import { type Feasibility, MAX_DIVISIONS, Trial } from "./trial.js";

const MAX_ITERATIONS = 40;
/** The share of its range by which an unknown is widened, to give its variable a slope. */
const SLIVER = 1e-13;

/**
 * Looks for good feasible controls by successive linear programs. Each iterate is a rigorous trial of
 * order 1 on a sliver of a box, which gives both the slopes and the proof.
 */
export class LocalSearch {
  readonly trial: Trial;
  private readonly program: LinearProgram;
  /** Doubled while the bounds between steps cost a noticeable share of the tolerance. */
  private divisions = 8;

  constructor(
    private readonly problem: ControlProblem,
    private readonly tolerance: number,
  ) {
    this.trial = new Trial(problem, 1);
    this.program = new LinearProgram(this.trial.models);
  }

  /** Tests the controls nearest to `point`, and gives `tree` their value if they are feasible. */
  test(point: Float64Array, tree: Tree): Feasibility {
    const { trial, divisions, tolerance } = this;
    const { system } = this.problem;
    const { region } = system;
    const exact = boxAt(system, point);
    const sliver = exact.map((end, at) => {
      const [lo, hi] = [region[at & ~1], region[at | 1]];
      const margin = Math.min(SLIVER, tolerance / 1e3) * (hi - lo) + 4e-16 * Math.abs(end);
      return at & 1 ? Math.min(end + margin, hi) : Math.max(end - margin, lo);
    });
    const verdict = trial.run(sliver, { level: FINEST, divisions, cuts: "all" });
    if (verdict === "feasible") tree.improve(trial.objective.hi, exact);
    return verdict;
  }

  /** Descends from `start`, with first moves of at most `reach` in each unknown. */
  improve(start: Float64Array, reach: Float64Array, tree: Tree): void {
    const { trial, program } = this;
    const { models, uppers, peaks, owners, flow } = trial;
    const { inner, region } = this.problem.system;
    const { simplex, units, weights } = program;
    const [x, limits, moves] = [start.slice(), reach.slice(), start.map(() => 0)];
    const margins = uppers.map(() => 0);
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      const feasible = this.test(x, tree) === "feasible";
      if (!trial.arrived) return;
      // Aim inside by what the proof loses, and by what the last move overshot.
      for (let c = 0; c < margins.length; c++) {
        const overshoot = iteration > 0 && peaks[c] > 0 ? peaks[c] + margins[c] : 0;
        margins[c] = 1.5 * (uppers[c] - peaks[c]) + (iteration % 4 === 3 ? overshoot : 0);
        if (!(margins[c] >= 0 && margins[c] < Infinity)) margins[c] = 0;
      }
      program.clear(1e9);
      for (let k = 0; k < x.length; k++) {
        x[k] = flow.valueAt(k, 0);
        units[k] = flow.radius(k) > 0 ? limits[k] / flow.radius(k) : 0;
        if (!(limits[k] > 0)) continue;
        simplex.lo[k] = Math.min(0, Math.max(-1, (inner[2 * k] - x[k]) / limits[k]));
        simplex.hi[k] = Math.max(0, Math.min(1, (inner[2 * k + 1] - x[k]) / limits[k]));
      }
      for (let cell = 1; cell < trial.count; cell++) {
        // The solver lets a row be broken by 1e-9 of its size.
        const scale = units.reduce(
          (sum, unit, k) => sum + Math.abs(unit * models.slope(cell, k)),
          0,
        );
        program.addRow(cell, -models.centre(cell) - margins[owners[cell]] - 2e-9 * scale);
      }
      if (!program.minimise()) return;

      let [gain, loss] = [0, 0];
      for (let cell = 1; cell < trial.count; cell++) {
        loss += weights[cell] * (uppers[owners[cell]] - peaks[owners[cell]]);
      }
      for (let k = 0; k < x.length; k++) {
        const move = simplex.x[k] * limits[k];
        gain -= models.slope(0, k) * units[k] * simplex.x[k];
        x[k] += move;
        if (move * moves[k] < 0) limits[k] *= 0.4;
        else if (Math.abs(simplex.x[k]) > 0.99 && moves[k] !== 0) {
          limits[k] = Math.min(1.3 * limits[k], region[2 * k + 1] - region[2 * k]);
        }
        moves[k] = move;
      }
      const allowed = this.tolerance * Math.max(1, Math.abs(trial.objective.hi));
      const stuck = simplex.x[x.length] > 0;
      if (
        !stuck &&
        loss > allowed / 20 &&
        Math.abs(gain) < 10 * loss &&
        this.divisions < MAX_DIVISIONS
      ) {
        this.divisions *= 2;
      } else if (Math.abs(gain) < allowed / 100 && (feasible || (stuck && iteration > 5))) return;
    }
  }
}
