import type { Control } from "./control.js";
import { collapse, outOfDomain, StiffnessWatch, type Stop } from "./diagnosis.js";
import { CHECK, NORMS, RADIUS, REMAINING, SCALE, STEP, TIME } from "./engine.js";
import type { Events, Kinks } from "./events.js";
import { controlDefect, limitByExponents, limitByRows, shortenBlindStep } from "./guards.js";
import { COMFORTABLE, estimatedRadius, rescaled, VANISHING } from "./scaling.js";
import type { Step } from "./step.js";

/** How often one step may be expanded again in another time unit. */
const MAX_RETRIES = 24;

/** What watches a trajectory besides its step control. */
export interface Watchers<T> {
  readonly defectControl: boolean;
  /** The rows of events and kinks, whose series must converge over a step as the state's does. */
  readonly watched: readonly number[];
  /** The arguments of exponentials. */
  readonly exponents: readonly number[];
  readonly kinks?: Kinks<T>;
  readonly events?: Events<T>;
}

/**
 * Takes one trajectory's steps. Each is `prepare`, the engine's `expand`, `plan`, the engine's
 * `advance`, and `commit`. They are apart so that two trajectories can share the engine's calls.
 */
export class Stepper<T> {
  /** Set once the span is over. */
  stop: Stop | undefined;
  steps = 0;
  defectFailures = 0;
  /** Sees each step once its length is final. */
  observer: ((step: Step<T>) => void) | undefined;
  private target: T;
  private maxSteps = Infinity;
  private nextScale = 1;
  private retries = 0;
  private overflowed = false;
  /** Whether the last coefficients vanish or grow, and so say nothing of the error. */
  private blind = false;
  private landing = false;
  private pending: Stop | undefined;
  private startNorm = Number.NaN;
  private startTime = Number.NaN;
  /** Whether rows besides the states limit the step, and whether every polynomial is examined. */
  private readonly limited: boolean;
  private readonly refined: boolean;
  private readonly resolution: number;
  private readonly stiffness = new StiffnessWatch();

  constructor(
    readonly step: Step<T>,
    private readonly control: Control,
    private readonly watchers: Watchers<T>,
  ) {
    this.target = step.arithmetic.fromNumber(0);
    this.resolution = 2 ** (2 - Math.min(step.arithmetic.bits, 106));
    step.order = control.capacity;
    if (control.fixedLength > 1) this.nextScale = rescaled(step, control.fixedLength / step.scale);
    const { watched, kinks, events, defectControl } = watchers;
    const hasPartials = step.program.inputCount > step.program.time + 1;
    this.limited = !control.fixedStep && (hasPartials || watched.length > 0);
    this.refined = defectControl || (kinks ?? events) !== undefined;
  }

  /** Begins a span. `direction` is the sign of the time to go. */
  begin(target: T, direction: number, maxSteps: number): void {
    this.step.lane.aim(target);
    this.target = target;
    this.maxSteps = maxSteps;
    this.steps = 0;
    this.defectFailures = 0;
    this.retries = 0;
    this.overflowed = false;
    this.stop = direction === 0 ? { reason: "horizon" } : undefined;
    if (direction * this.nextScale >= 0) return;
    this.nextScale = -this.nextScale;
    this.watchers.events?.forgetSides();
  }

  prepare(): void {
    const { step } = this;
    step.scale = this.nextScale;
    step.registers[SCALE] = this.nextScale;
    if (!this.control.fixedOrder) this.chooseOrder();
  }

  /** Settles the step's length. If `false`, there is no step: stop, or else expand again. */
  plan(): boolean {
    const { step, control } = this;
    const { registers, order } = step;
    control.measure(step);
    if (!(registers[CHECK] < Infinity)) return this.recover();
    const tail = registers[NORMS + 2 * order] + registers[NORMS + 2 * order - 2];
    this.blind = false;
    const comfortable = tail < step.reference * COMFORTABLE && tail * COMFORTABLE > step.reference;
    if (!comfortable && !this.adjustScale()) return false;
    control.choose(step);
    const { exponents } = this.watchers;
    if (exponents.length > 0 && !control.fixedStep) limitByExponents(step, control, exponents);
    if (this.limited && !limitByRows(step, control, this.watchers.watched)) return this.recover();
    // Last terms that do not fall may be the foot of larger ones.
    if (order >= 6 && !control.fixedStep) {
      const earlier =
        registers[NORMS + 2 * order - 4] * step.length + registers[NORMS + 2 * order - 6];
      const last = registers[NORMS + 2 * order] * step.length + registers[NORMS + 2 * order - 2];
      if (2 * last * step.length * step.length > earlier) this.blind = true;
    }
    // Where the states say nothing of the time scale, the step itself has to.
    if (this.blind || (this.limited && step.length < 1e-3)) {
      this.nextScale = rescaled(step, 8 * step.length);
    }

    step.end = undefined;
    this.pending = undefined;
    // The margin keeps rounding in a fixed step from leaving a sliver at the end.
    this.landing = registers[REMAINING] / step.scale <= step.length * (1 + 1e-9);
    if (this.landing) step.endAt(step.offsetOf(this.target));
    else if (!this.canProgress()) return false;
    if (this.blind || this.refined) this.refine();

    if (this.observer) this.observer(step);
    if (step.end === undefined) registers[STEP] = step.length;
    else step.lane.setStep(step.end);
    return true;
  }

  commit(): void {
    const { step } = this;
    this.retries = 0;
    this.overflowed = false;
    step.previousNorm = step.registers[NORMS];
    this.steps++;
    if (this.landing) step.lane.setValue(step.program.time, this.target);
    else if (step.end === undefined) step.previousDuration = Math.abs(step.length * step.scale);
    if (this.pending) this.stop = this.pending;
    else if (this.landing) this.stop = { reason: "horizon" };
    else if (this.steps >= this.maxSteps) this.stop = { reason: "step-limit" };
  }

  private chooseOrder(): void {
    const { step } = this;
    const { lane, arithmetic, program } = step;
    let norm = 0;
    for (let i = 0; i < program.stateCount; i++) {
      norm = Math.max(norm, Math.abs(arithmetic.toNumber(lane.value(i))));
    }
    if (Number.isNaN(step.previousNorm)) step.previousNorm = norm;
    const t = arithmetic.toNumber(lane.value(program.time));
    step.order = this.control.order(t, norm, step.previousNorm);
  }

  /** After a jet that is not finite: stops if the equations are to blame, else takes a smaller unit. */
  private recover(): false {
    const { step } = this;
    if (!this.overflowed) this.stop = outOfDomain(step);
    if (++this.retries > MAX_RETRIES) this.stop = collapse(step, this.startNorm);
    this.overflowed = true;
    const radius = estimatedRadius(step) ?? 0;
    const cautious = 2 ** (-(100 * this.retries) / Math.max(step.order, 10));
    this.nextScale = rescaled(step, Math.min(radius > 0 ? radius : 2 ** -64, cautious));
    return false;
  }

  /** Follows a radius that has moved far from the unit. If `false`, the jet must be made again. */
  private adjustScale(): boolean {
    const { step } = this;
    const { registers, order, reference } = step;
    if (this.control.fixedStep) return true;
    const estimate = estimatedRadius(step);
    // With no coefficient to go by, steps grow steadily, and their defect decides.
    const radius = estimate ?? 64;
    this.nextScale = rescaled(step, radius);
    const tail = registers[NORMS + 2 * order] + registers[NORMS + 2 * order - 2];
    if (tail / reference > VANISHING) return true;
    const underflows = estimate !== undefined && radius ** order > COMFORTABLE;
    if (underflows && !this.overflowed && this.nextScale !== step.scale && ++this.retries < 4) {
      return false;
    }
    registers[NORMS + 2 * order] = reference * Math.max(radius ** -order, VANISHING);
    registers[RADIUS] = 0;
    this.blind = true;
    return true;
  }

  private canProgress(): boolean {
    const { step } = this;
    const t = step.registers[TIME];
    if (Number.isNaN(this.startNorm)) {
      this.startNorm = step.registers[NORMS];
      this.startTime = t;
    }
    // Near t = 0 the time could resolve ever shorter steps, so the way already gone sets a floor.
    const reach = Math.abs(t) + 1e-60 * Math.abs(t - this.startTime);
    if (!(Math.abs(step.length * step.scale) > this.resolution * reach)) {
      this.stop = collapse(step, this.startNorm);
    } else if (--this.stiffness.wait === 0 && !this.control.fixedStep) {
      this.stop = this.stiffness.check(step, this.maxSteps - this.steps);
    }
    return this.stop === undefined;
  }

  /** The checks that need the polynomial itself: kinks, defects, and then events. */
  private refine(): void {
    const { step } = this;
    const { kinks, events, defectControl } = this.watchers;
    const planned = step.end;
    // Just past a kink the equations have changed, so the defect is taken a little before.
    const fraction = kinks?.cut(step) ? 0.9 : 1;
    if (this.blind && shortenBlindStep(step, this.control, fraction)) {
      this.nextScale = rescaled(step, step.length);
    }
    if (defectControl && !controlDefect(step, this.control, fraction)) this.defectFailures++;
    this.pending = events?.find(step) ? { reason: "event" } : kinks?.settle();
    this.landing &&= step.end === planned;
  }
}
