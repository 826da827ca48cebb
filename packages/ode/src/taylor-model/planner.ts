// Phase 1 of Lin and Stadtherr: chooses a step, and proves that every solution exists over it.
import { addDown, exponent, powerOfTwo, subUp } from "@enclose/eft";
import type { IntervalJets, Jet, JetFailure } from "../validated/jets/jets.js";
import { FLOOR, type MidRad } from "../validated/midrad.js";
import { RoughEnclosure, type Span } from "../validated/rough-enclosure.js";
import type { StepperOptions } from "./types.js";

/** Steps under this share of the time since the start, 2^-32, count as no progress. */
const LEAST_PROGRESS = 2.3283064365386963e-10;
const LEAST_STEP = 1e-120;
const LARGEST_STEP = 1e120;
const FIRST_STEP = 0.0625;
/** A last step may be this much longer than planned, so as to leave no sliver. */
const STRETCH = 1.000001;

/** The share by which a step's length may inflate the width of its Jacobian, where that matters. */
const INFLATION = 0.2;
const HARMLESS_WIDTH = 1e-3;

export class Planner {
  /** The jet on the box at the start of the step. */
  readonly start: Jet;
  readonly rough: RoughEnclosure;
  readonly span: Span = { unit: 1, length: 0, back: 0 };
  /** The ends of the time at which the planned step ends, and whether that is the target. */
  readonly end: Float64Array = new Float64Array(2);
  arrives = false;
  private readonly log2Tolerance: number;
  private readonly slack: number;
  private readonly fixed: number;
  private readonly minStep: number;
  private guess = FIRST_STEP;
  private elapsed = 0;

  constructor(
    private readonly jets: IntervalJets,
    order: number,
    partials: boolean,
    { tolerance = 1e-16, step = 0, minStep = 0 }: StepperOptions,
  ) {
    this.start = jets.allocate(order, partials);
    this.rough = new RoughEnclosure(jets, order, false);
    this.log2Tolerance = Math.log2(tolerance);
    this.slack = Math.max(2 * tolerance, 2 ** -44);
    this.fixed = step;
    this.minStep = Math.max(minStep, LEAST_STEP);
  }

  reset(): void {
    this.guess = FIRST_STEP;
    this.elapsed = 0;
  }

  /**
   * Plans a step from a time in `time` toward one in `[toLo, toHi]`, for all solutions through
   * `inputs`. Returns what stands in the way, if anything does.
   *
   * Guarantee: `span` is proved, and holds every difference of a time in `end` or `time` and one in `time`.
   */
  plan(inputs: MidRad, time: Float64Array, toLo: number, toHi: number): JetFailure | undefined {
    const { span, rough, start, fixed } = this;
    const forward = toLo - time[0] + (toHi - time[1]) >= 0;
    // The present is known only to this width, and the target may overlap it: a step goes both ways.
    const width = subUp(time[1], time[0]);
    const back = Math.max(forward ? subUp(time[1], toLo) : subUp(toHi, time[0]), width);
    const left = Math.max(forward ? subUp(toHi, time[0]) : subUp(time[1], toLo), back, FLOOR);
    const least = Math.max(this.minStep, LEAST_PROGRESS * this.elapsed, width);
    // Only a step that is longer than that width makes progress.
    let h = Math.max(fixed > 0 ? fixed : this.guess, 2 * width);
    if (left <= h * STRETCH) h = left;
    let failure: JetFailure | undefined;
    span.unit = 0;
    while (h >= least || h === left) {
      const size = powerOfTwo(exponent(h) + 1);
      const tried = h / size;
      span.length = tried;
      const behind = h === left ? back : width;
      span.back = behind > 0 ? Math.max(behind / size, FLOOR) : 0;
      if (Math.abs(span.unit) !== size) {
        span.unit = forward ? size : -size;
        failure = this.jets.expand(start, inputs, span.unit);
        if (failure !== undefined && failure !== "overflow") return failure;
        if (failure !== undefined) {
          h /= 256;
          continue;
        }
      }
      if (!rough.prove(start, inputs, span, this.slack, fixed > 0 ? 4 : 0)) {
        failure = rough.failure;
        h /= 2;
        continue;
      }
      const accurate =
        fixed > 0
          ? Infinity
          : Math.min(rough.accurateLength(this.log2Tolerance), this.tightLength());
      const reach = span.length < tried ? Math.min(span.length, accurate) : accurate;
      // The remainder grows with the box that was tried, so go only part of the way to `reach`.
      const better = h * Math.max(0.125, Math.min(2, (reach / tried) ** 0.75));
      if (reach < 0.5 * tried) {
        h = better;
        continue;
      }
      if (reach < tried || h < left || h >= this.guess) this.guess = Math.min(better, LARGEST_STEP);
      span.length = Math.min(reach, tried);
      this.arrives = h === left && span.length === tried;
      return this.chooseEnd(time, toLo, toHi) ? undefined : "overflow";
    }
    return failure ?? "overflow";
  }

  /**
   * About the longest step whose Jacobian is not needlessly wide. Its term of first order in time is as
   * wide as the set makes it. The next is mostly overestimate, and multiplies the remainder at every step.
   */
  private tightLength(): number {
    const { rad, width, partials, order } = this.start;
    if (!partials || order < 2) return Infinity;
    let first = 0;
    let second = 0;
    for (let at = width + this.jets.dimension; at < 2 * width; at++) {
      first += rad[at];
      second += rad[at + width];
    }
    return Math.max((INFLATION * first) / second, Math.sqrt(HARMLESS_WIDTH / second));
  }

  /** A step that does not arrive ends at a double, so that errors in the time never add up. */
  private chooseEnd(time: Float64Array, toLo: number, toHi: number): boolean {
    const { end, span } = this;
    const h = span.length * Math.abs(span.unit);
    this.elapsed += h;
    const reached = span.unit > 0 ? addDown(time[0], h) : subUp(time[1], h);
    end[0] = this.arrives ? toLo : reached;
    end[1] = this.arrives ? toHi : reached;
    return this.arrives || (span.unit > 0 ? reached > time[1] : reached < time[0]);
  }
}
