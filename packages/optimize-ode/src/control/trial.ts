// Source: Zhao and Stadtherr, "Rigorous Global Optimization for Dynamic Systems Subject to Inequality
// Path Constraints" (2011), section 5.2.
import type { Bounds } from "@enclose/core";
import type { Registers } from "@enclose/taylor-models/registers";
import { BoxFlow } from "../flow.js";
import { ModelList } from "../model-list.js";
import type { Readout } from "../readout.js";
import { PathConstraint, VALUE_1 } from "./path.js";
import type { ControlProblem, Stage } from "./problem.js";

/** The most models that a trial keeps, the objective's among them. */
export const MAX_CUTS = 300;
/** The most steps that a time span is cut into for the sake of path constraints. */
export const MAX_DIVISIONS = 4096;

/** What holds for every point of a box. */
export type Feasibility = "feasible" | "infeasible" | "undecided";

export interface TrialSettings {
  /** The flow's level of accuracy. */
  readonly level: number;
  /** No step is longer than the time span over this. */
  readonly divisions: number;
  /** `"none"` for a box that is known to be feasible; `"all"` keeps even cuts that the box meets. */
  readonly cuts: "none" | "violated" | "all";
}

/** One run of a box of controls to the final time, with its three-valued test of feasibility. */
export class Trial {
  readonly flow: BoxFlow;
  /** The objective in cell 0, and then the cuts: models that are at most 0 at every feasible point. */
  readonly models: ModelList;
  count = 1;
  /** The constraint that each cut comes from: the path constraints are numbered first. */
  readonly owners: Int32Array = new Int32Array(MAX_CUTS);
  /** For each constraint, a proved upper bound, and about its largest value in the middle of the box. */
  readonly uppers: Float64Array;
  readonly peaks: Float64Array;
  /** Whether the final time was reached, with a model of the objective. */
  arrived = false;
  /** Holds the objective wherever it is defined. */
  objective: Bounds = { lo: -Infinity, hi: Infinity };
  /** Whether shorter steps would decide a path constraint better than a smaller box would. */
  blurred = false;
  private readonly path: PathConstraint[];
  private readonly goal: Readout;
  private readonly terminal: Readout[];
  private refuted = false;
  private keepsAll = false;

  constructor(
    private readonly problem: ControlProblem,
    modelOrder: number,
  ) {
    const flow = new BoxFlow(problem.system, modelOrder);
    this.flow = flow;
    this.models = new ModelList(flow.shape, MAX_CUTS);
    this.path = problem.path.map((node) => new PathConstraint(flow, node));
    this.goal = flow.readout([problem.objective]);
    this.terminal = problem.terminal.map((node) => flow.readout([node]));
    this.uppers = new Float64Array(this.path.length + this.terminal.length);
    this.peaks = this.uppers.slice();
  }

  /** Unless it keeps all cuts, it stops as soon as the box is refuted. */
  run(box: Float64Array, settings: TrialSettings): Feasibility {
    const { flow, goal, models, uppers } = this;
    const path = settings.cuts === "none" ? [] : this.path;
    this.count = 1;
    this.keepsAll = settings.cuts === "all";
    this.arrived = this.refuted = this.blurred = false;
    this.objective = { lo: -Infinity, hi: Infinity };
    uppers.fill(-Infinity);
    this.peaks.fill(-Infinity);
    const longest = this.problem.span / (path.length > 0 ? settings.divisions : 1);
    if (
      flow.start(box, settings.level) &&
      this.problem.stages.every((stage) => this.cross(stage, path, longest))
    ) {
      flow.read(goal);
      models.copy(0, goal.outputs[0], goal.registers);
      this.objective = { lo: goal.ranges[0], hi: goal.ranges[1] };
      this.arrived = goal.isDefined(0);
      this.refuted ||= goal.ranges[0] === Infinity;
      for (const [i, readout] of settings.cuts === "none" ? [] : this.terminal.entries()) {
        flow.read(readout);
        uppers[path.length + i] = readout.isDefined(0) ? readout.ranges[1] : Infinity;
        this.addCut(path.length + i, readout.registers, readout.outputs[0], readout.ranges[0]);
      }
    }
    if (this.refuted) return "infeasible";
    return this.arrived && uppers.every((upper) => upper <= 0) ? "feasible" : "undecided";
  }

  /** Constraints are read on both sides of a switch, since they may jump there. */
  private cross({ end, unknowns }: Stage, path: PathConstraint[], longest: number): boolean {
    const { flow, uppers } = this;
    const { time } = flow.stepper;
    flow.assign(unknowns);
    for (const [c, constraint] of path.entries()) this.readEnd(c, constraint);
    for (let last = false; !last; ) {
      if (this.refuted && !this.keepsAll) return false;
      const from = { lo: time[0], hi: time[1] };
      const parts = Math.ceil((end.lo - from.hi) / longest - 1e-6);
      const next = from.hi + (end.lo - from.hi) / parts;
      const toEnd = !(parts > 1 && next > from.hi);
      const outcome = flow.step(toEnd ? end : { lo: next, hi: next });
      last = toEnd && outcome === "arrived";
      // Past the switch, these controls would say nothing about the true solution.
      if (outcome === "failed" || !(last || time[1] <= end.lo)) return false;
      for (const [c, constraint] of path.entries()) {
        const { models } = constraint;
        this.readEnd(c, constraint);
        const upper = constraint.cover(from);
        uppers[c] = Math.max(uppers[c], upper);
        if (upper <= 0 && !this.keepsAll) continue;
        if (constraint.findPeak()) this.addCut(c, models, models.sum, -Infinity);
        const width = constraint.ends[1] - constraint.ends[0];
        this.blurred ||= constraint.blur > models.curvature(VALUE_1) + 1e-3 * width;
      }
    }
    return true;
  }

  private readEnd(owner: number, constraint: PathConstraint): void {
    constraint.read();
    this.addCut(owner, constraint.models, VALUE_1, constraint.ends[0]);
  }

  /** When the list is full the slackest cut makes way, which only weakens the relaxation. */
  private addCut(owner: number, source: Registers, cell: number, least: number): void {
    const { models, peaks } = this;
    models.copy(models.sum, cell, source);
    const { lo, hi } = models.range(models.sum);
    this.refuted ||= lo > 0 || least > 0;
    if (!(hi < Infinity)) return;
    peaks[owner] = Math.max(peaks[owner], models.centre(models.sum));
    if (hi <= 0 && !this.keepsAll) return;
    let place = this.count;
    if (place < MAX_CUTS) this.count++;
    else for (let i = 1; i < MAX_CUTS; i++) if (models.centre(i) < models.centre(place)) place = i;
    models.copy(place, models.sum);
    this.owners[place] = owner;
  }
}
