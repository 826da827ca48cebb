// Source: Lin and Stadtherr, "Deterministic Global Optimization for Parameter Estimation of Dynamic
// Systems" (2006), section 5.1.
import type { Bounds } from "@enclose/core";
import { addDown, addUp } from "@enclose/eft";
import { interval, mul, sqr, sub } from "@enclose/interval-nearest";
import { keptVolume } from "@enclose/optimize/search";
import { WORTH_REPEATING } from "../cells.js";
import { BoxFlow, unitBox } from "../flow.js";
import { ModelList } from "../model-list.js";
import type { Readout } from "../readout.js";
import type { Reading } from "./data.js";
import type { FitProblem } from "./problem.js";
import { TangentBounds } from "./tangents.js";

/** `"shrunk"`: the first measurements cut so much away that it is best to start again. */
export type Outcome = "excluded" | "shrunk" | "arrived" | "failed";

/** Makes `out` the weighted residual of a reading, from a model of what was measured. */
export function setResidual(
  models: ModelList,
  out: number,
  { registers, outputs }: Readout,
  { output, value, scale }: Reading,
): void {
  const isPlain = scale.lo === 1 && scale.hi === 1;
  const cell = isPlain ? out : models.spare;
  models.copy(cell, outputs[output], registers);
  models.addConstant(cell, -value.hi, -value.lo);
  if (isPlain) return;
  models.setConstant(out, 0, 0);
  models.addScaled(out, cell, scale.lo, scale.hi);
}

/** The sum of squares over a box. Each partial sum bounds it from below, so a run can end early. */
export class ObjectiveTest {
  readonly flow: BoxFlow;
  readonly tangents: TangentBounds;
  /** After a run: a lower bound, and if it arrived an upper one. */
  bounds: Bounds = { lo: 0, hi: Infinity };
  /** After a run: how much each unknown stands in the way of a better bound. */
  readonly scores: Float64Array;
  /** The residuals so far, and after them the sum of their squares. */
  private readonly models: ModelList;
  private readonly readout: Readout;
  private count = 0;
  private lower = 0;

  constructor(
    private readonly problem: FitProblem,
    modelOrder: number,
  ) {
    this.flow = new BoxFlow(problem.system, modelOrder);
    this.readout = this.flow.readout(problem.outputs);
    this.models = new ModelList(this.flow.shape, problem.size + 1);
    this.tangents = new TangentBounds(this.models, problem.size);
    this.scores = new Float64Array(problem.system.names.length);
  }

  /** Shrinks the box, and loses no point whose sum of squares is at most `upper`. */
  run(box: Float64Array, level: number, upper: number): Outcome {
    const { flow, models, readout, scores } = this;
    const { samples, size: total } = this.problem;
    const before = box.slice();
    let [lo, hi, narrowed] = [0, 0, 0];
    let arrived = flow.start(box, level);
    this.count = this.lower = 0;
    models.setConstant(total, 0, 0);
    for (const { time, readings } of samples) {
      arrived &&= flow.advance(time);
      if (!arrived) break;
      flow.read(readout);
      for (const reading of readings) {
        const square = this.addResidual(reading);
        lo = addDown(lo, square.lo);
        hi = addUp(hi, square.hi);
        arrived &&= readout.isDefined(reading.output);
      }
      this.lower = Math.max(this.lower, lo, models.range(total).lo);
      if (this.lower > upper) return "excluded";
      if (!arrived || this.count < 2 * narrowed || 2 * this.count > total) continue;
      narrowed = this.count;
      if (!this.narrow(box, upper)) return "excluded";
      this.bounds = { lo: this.lower, hi: Infinity };
      if (keptVolume(before, box) < WORTH_REPEATING / 3) return "shrunk";
    }
    if (this.count > narrowed && !this.narrow(box, upper)) return "excluded";
    this.bounds = { lo: this.lower, hi: arrived ? Math.min(hi, models.range(total).hi) : Infinity };
    scores.fill(0);
    if (!arrived) flow.blame(scores);
    else for (let i = 0; i < this.count; i++) models.addInfluence(scores, i, 2);
    flow.blameCoefficients(scores);
    return arrived ? "arrived" : "failed";
  }

  /** Gives the range of the new square. A residual that has no model is left out of the list. */
  private addResidual(reading: Reading): Bounds {
    const { models, readout } = this;
    const total = this.problem.size;
    const { output, value, scale } = reading;
    const [lo, hi] = readout.ranges.subarray(2 * output);
    setResidual(models, this.count, readout, reading);
    if (models.remainder(this.count) < Infinity) {
      models.addProducts(total, total, this.count, this.count);
      this.count++;
    } else models.setRemainder(total, Infinity);
    if (!(lo <= hi && lo < Infinity && hi > -Infinity)) return { lo: 0, hi: Infinity };
    return sqr(mul(sub(interval(lo, hi), value), scale));
  }

  private narrow(box: Float64Array, upper: number): boolean {
    const { models, tangents, flow } = this;
    if (box.every((end, at) => end === box[at ^ 1])) return true;
    const part = unitBox(this.scores.length);
    const alive = tangents.narrow(part, this.count, upper);
    this.lower = Math.max(this.lower, tangents.bound);
    return (
      alive &&
      models.propagate(part, this.problem.size, { lo: -Infinity, hi: upper }) &&
      flow.restrict(box, part)
    );
  }
}
