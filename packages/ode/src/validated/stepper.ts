// Chooses, proves and takes one step after another. Nothing here allocates arrays or objects.
import type { Ball } from "@enclose/ball";
import { exponent, powerOfTwo } from "@enclose/eft";
import { Centre } from "./centre/centre.js";
import { Corrector, remainderFactor } from "./corrector.js";
import { Carrier, cloneDoubleton, type Doubleton } from "./doubleton.js";
import type { IntervalJets, JetFailure } from "./jets/jets.js";
import { allFinite, copy, FLOOR, lower, type MidRad, shift, upper, zeros } from "./midrad.js";
import { boxAround, Predictor } from "./predictor.js";
import type { Span } from "./rough-enclosure.js";
import { LEAST_LOG2_TOLERANCE, LEAST_STEP, type Settings } from "./settings.js";

/** All that a flow needs to go on from some time. */
export interface Snapshot {
  /** The names of the set's coordinates: the states, any partials, and the uncertain parameters. */
  readonly variables: readonly string[];
  /** The centre's coordinates, then the time. */
  readonly point: readonly Ball[];
  /** The other parameters, by name. */
  readonly constants: readonly (readonly [string, Ball])[];
  readonly shape: Doubleton;
}

/** Steps under this share of the time since the start, 2^-50, count as no progress. */
const LEAST_PROGRESS = 8.881784197001252e-16;
const LARGEST_STEP = 1e120;
/** A last step may be this much longer than planned, so as to leave no sliver. */
const STRETCH = 1.000001;
/** Scaled errors are kept under 2 to this power. */
const LARGEST_SCALED = 40;

export class Stepper {
  set: Doubleton;
  steps = 0;
  /** About the time since the start, without its sign. */
  elapsed = 0;
  /** About the time from which the set has been wide beside its distance from the origin. */
  wideSince = Number.NaN;
  /** The step that is prepared, or was last taken. */
  readonly span: Span = { unit: 1, length: 0, back: 0 };
  /** Whether that step ends at the target. */
  arrives = false;
  /** The box of variables, constants and time at its start. */
  readonly inputs: MidRad;
  readonly centre: Centre;
  readonly predictor: Predictor;
  private readonly corrector: Corrector | undefined;
  private readonly carrier: Carrier;
  private readonly length: MidRad = zeros(1);
  private readonly point: MidRad;
  private readonly log2Tolerance: number;
  private readonly slack: number;
  /** The unit of time, divided by the step. It keeps the coefficients in range at high orders. */
  private readonly magnification: number;
  private next: Doubleton;
  private guess: number;

  constructor(
    readonly jets: IntervalJets,
    readonly settings: Settings,
    private readonly origin: Snapshot,
  ) {
    const { order, method, precision, scaled } = settings;
    const n = jets.dimension;
    this.centre = new Centre(jets, order, precision);
    const corrects = method === "hermite-obreshkov";
    // The corrector shrinks the remainder, as far as its own matrices in doubles allow.
    const gain = corrects ? Math.min(30, -Math.log2(Math.abs(remainderFactor(order).mid[0]))) : 0;
    const partials = origin.shape.derivative !== undefined;
    // Doubles lose about ten bits of each term.
    const smallTerms =
      settings.log2Tolerance < LEAST_LOG2_TOLERANCE ? 0 : 2 ** (settings.log2Tolerance + 43);
    this.predictor = new Predictor(jets, this.centre, order, partials, smallTerms);
    this.corrector = corrects ? new Corrector(jets, this.centre, this.predictor) : undefined;
    this.carrier = new Carrier(n);
    this.point = zeros(n);
    this.inputs = zeros(jets.program.inputCount);
    this.centre.setConstants(
      origin.constants.map(([, value]) => value),
      this.inputs,
    );
    this.log2Tolerance = Math.min(
      settings.log2Tolerance + gain,
      Math.max(settings.log2Tolerance, -20),
    );
    this.slack = 2 ** Math.max(this.log2Tolerance + 1, -44);
    // Rounding the unit up to a power of two may multiply the last coefficients by 2^order. Any
    // more than 2^300 of that is taken off beforehand.
    const doublings = -this.log2Tolerance / (order + 1) - Math.max(0, 1 - 300 / order);
    this.magnification = scaled ? 2 ** Math.max(0, Math.min(doublings, 20)) : 1;
    this.guess = settings.step ?? 0.0625;
    this.set = origin.shape;
    this.next = cloneDoubleton(origin.shape);
    this.restore(origin);
  }

  save(): Snapshot {
    const { registers, start } = this.centre;
    const point = Array.from({ length: this.jets.dimension + 1 }, (_, i) =>
      registers.read(start + i),
    );
    return { ...this.origin, point, shape: cloneDoubleton(this.set) };
  }

  /** Goes to a snapshot with the variables and constants of the first one. */
  restore({ point, shape }: Snapshot): void {
    const { centre } = this;
    point.forEach((value, i) => {
      centre.registers.write(centre.start + i, value);
    });
    const set = cloneDoubleton(shape);
    this.set = set;
    // Errors that are scaled for a finer precision than this one would overflow.
    const least = this.settings.scaled ? -this.settings.precision.balls.bits : 0;
    if (set.scale < least) this.rescale(least - set.scale);
    this.carrier.measure(set);
    centre.enclose(this.point, centre.start);
    boxAround(set.box, this.point, set.deviation, set.scale, shape.box);
  }

  /**
   * Proves a step of at most `limit` in the given direction, and leaves it in `span`. If `aimed`,
   * the step does not pass the centre's target. Returns what stands in the way, if anything does.
   */
  prepare(direction: number, limit: number, aimed: boolean): JetFailure | "stalled" | undefined {
    const { centre, inputs, span, length } = this;
    const { predictor } = this;
    const { start, rough } = predictor;
    const fixed = this.settings.step !== undefined;
    const least = Math.max(LEAST_STEP, LEAST_PROGRESS * this.elapsed);
    copy(inputs, this.set.box);
    centre.encloseTime(inputs, centre.start);
    this.noteWidth();
    let h = Math.min(this.guess, limit);
    let left = Infinity;
    let back = 0;
    if (aimed) {
      centre.setUnit(direction);
      centre.aim(length);
      // What is left is known only by an enclosure, which may reach below zero.
      left = Math.max(upper(length, 0), FLOOR);
      back = Math.max(-lower(length, 0), 0);
      if (left <= h * STRETCH) h = left;
    }
    let failure: JetFailure | undefined;
    span.unit = 0;
    if (!(this.guess >= least || h === left)) return "stalled";
    do {
      const size = powerOfTwo(exponent(Math.max(h, back) * this.magnification) + 1);
      const tried = h / size;
      span.length = tried;
      span.back = back / size;
      if (span.unit !== direction * size) {
        span.unit = direction * size;
        failure = this.jets.expand(start, inputs, span.unit);
        if (failure !== undefined && failure !== "overflow") return failure;
        if (failure !== undefined) {
          span.unit = 0;
          h /= 256;
          continue;
        }
      }
      if (!rough.prove(start, inputs, span, this.slack, fixed ? 4 : 0)) {
        failure = rough.failure;
        h /= 2;
        continue;
      }
      if (Number.isNaN(predictor.tightStep)) predictor.findSlopes(this.set, inputs, span.unit, 2);
      const accurate = fixed
        ? Infinity
        : Math.min(
            rough.accurateLength(this.log2Tolerance),
            (predictor.tightStep || Infinity) / size,
          );
      const reach = span.length < tried ? Math.min(span.length, accurate) : accurate;
      // The remainder grows with the box that was tried, so go only part of the way to `reach`.
      const root = Math.sqrt(reach / tried);
      const better = h * Math.max(0.125, Math.min(2, root * Math.sqrt(root)));
      if (reach >= 0.5 * tried) {
        if (!fixed && (reach < tried || h >= this.guess || h < Math.min(limit, left))) {
          this.guess = Math.min(1.01 * better, LARGEST_STEP);
        }
        span.length = Math.min(reach, tried);
        this.arrives = h === left && span.length === tried;
        return undefined;
      }
      h = better;
    } while (h >= least);
    return failure === undefined || failure === "overflow" ? "stalled" : failure;
  }

  /** Takes the prepared step, or its first part if `span.length` was lowered. False on overflow. */
  commit(): boolean {
    const { centre, predictor, span, length, set, next } = this;
    centre.setUnit(span.unit);
    if (this.arrives) centre.aim(length);
    else {
      length.mid[0] = span.length;
      length.rad[0] = 0;
      centre.registers.set(centre.length, span.length, 0, 0);
    }
    centre.scheduleEnd(this.arrives);
    if (!predictor.predict(set, this.inputs, length, span)) return false;
    this.corrector?.correct(set, length, span.unit, this.inputs);
    if (!this.carrier.carry(next, set, predictor)) return false;
    centre.enclose(this.point, centre.end);
    boxAround(next.box, this.point, next.deviation, next.scale, predictor.direct);
    if (!allFinite(next.box)) return false;

    centre.accept();
    this.set = next;
    this.next = set;
    this.steps++;
    this.elapsed += span.length * Math.abs(span.unit);
    if (next.scale < 0) {
      const size = exponent(Math.max(...next.deviation.rad));
      if (size > LARGEST_SCALED) this.rescale(Math.min(size, -next.scale));
    }
    return true;
  }

  private noteWidth(): void {
    const { mid, rad } = this.inputs;
    let wide = false;
    for (let i = 0; i < this.jets.dimension; i++) {
      wide ||= !(rad[i] < 0.01 * Math.max(1, Math.abs(mid[i])));
    }
    if (!wide) this.wideSince = Number.NaN;
    else if (Number.isNaN(this.wideSince)) this.wideSince = mid[mid.length - 1];
  }

  /** Raises the set's scale. */
  private rescale(by: number): void {
    const { set } = this;
    for (const radii of [set.spans, set.radii, set.spill, set.deviation]) shift(radii, radii, -by);
    set.scale += by;
  }
}
