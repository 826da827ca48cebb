// Follows a set until it has crossed a section. Every step is proved either to stay clear of the
// section, or to move across it in one direction, so that no crossing can hide inside a step.

import { EncloseError } from "@enclose/core";
import { checkWhole, refuseValue } from "@enclose/core/checks";
import { Passage } from "./crossing.js";
import { watchSteps } from "./enclose.js";
import type { Field } from "./field.js";
import { add, type MidRad, multiplyEntry, part, setBounds, signOf, zeros } from "./midrad.js";
import { effortOf, enclosedOf, type Obstacle, stoppedAt } from "./report.js";
import { Hyperplane } from "./section.js";
import { checkChoice, checkPositive, chooseSettings } from "./settings.js";
import { startStepper } from "./start.js";
import type { Stepper } from "./stepper.js";
import type { PoincareOptions, PoincareResult, PoincareStop, SectionCrossing } from "./types.js";

/** How often a step is halved before the set counts as touching the section. */
const MAX_HALVINGS = 36;

/** The default of `within`. Steps stop growing soon after, so no more could be gained. */
const FOREVER = 1e120;

class SectionWalk {
  readonly startsOnSection: boolean;
  /** The sign of the height's change along the prepared step, or 0 if that step is clear. */
  private slope = 0;
  /** The sign of the whole set's height, or 0; and the last such sign that was not 0. */
  private side: number;
  private lastSide: number;
  private readonly height: MidRad = zeros(1);
  private readonly rate: MidRad = zeros(1);
  private readonly scalar: MidRad = zeros(1);
  private readonly vector: MidRad;
  private readonly velocity: MidRad;
  private readonly exhausted: () => Obstacle | undefined;
  private readonly direction: number;

  constructor(
    private readonly stepper: Stepper,
    private readonly plane: Hyperplane,
    private readonly options: PoincareOptions,
  ) {
    const { jet } = stepper.predictor.rough;
    this.vector = zeros(stepper.jets.dimension);
    this.velocity = part(jet, jet.width, stepper.jets.dimension);
    this.exhausted = watchSteps(stepper, options);
    this.direction = options.backward ? -1 : 1;
    this.side = this.measure();
    this.lastSide = this.side;
    this.startsOnSection = this.side === 0;
  }

  /** Goes on until the set has made the next crossing that counts. */
  next(): Passage | Obstacle {
    const { stepper, direction } = this;
    const { within = FOREVER, direction: wanted } = this.options;
    for (;;) {
      // A passage that has begun is finished, since a part of the set may have crossed in time.
      const left = this.side === 0 && this.lastSide !== 0 ? FOREVER : within - stepper.elapsed;
      if (!(left > 0)) return "no-crossing";
      const obstacle = this.prepare(direction, left, this.side !== 0);
      if (obstacle) return obstacle;
      const { slope } = this;
      const counts = wanted === undefined || (wanted === "up") === slope * direction > 0;
      const due = counts && slope !== 0 && this.lastSide === -slope;
      const central = due && this.stopAtCrossing();
      if (stepper.span.length > 0 && !stepper.commit()) return "overflow";
      if (slope !== 0 && slope !== this.side) this.side = this.measure();
      if (central || (due && this.side === slope)) return this.pass(slope);
      if (this.side !== 0) this.lastSide = this.side;
    }
  }

  /** Encloses the set's height, and returns its sign or 0. */
  private measure(): number {
    const { centre, set } = this.stepper;
    centre.enclose(this.vector, centre.start);
    this.plane.heightOfSet(this.height, this.vector, set);
    return signOf(this.height, 0);
  }

  /** Proves a step on which the height is monotone, or else, if that may be, is never zero. */
  private prepare(direction: number, limit: number, mayBeClear: boolean): Obstacle | undefined {
    const { stepper, plane, rate, scalar, height } = this;
    const { span, predictor } = stepper;
    for (let halvings = 0, most = limit; halvings <= MAX_HALVINGS; halvings++) {
      const obstacle = this.exhausted() ?? stepper.prepare(direction, most, false);
      if (obstacle) return obstacle;
      plane.along(rate, this.velocity);
      this.slope = signOf(rate, 0);
      if (this.slope !== 0) return undefined;
      if (mayBeClear) {
        predictor.rough.tube(this.vector, predictor.start, span);
        plane.height(scalar, this.vector);
        if (signOf(scalar, 0) !== 0) return undefined;
        // The tube is a box, so for a slanted section the mean value form may do better.
        this.measure();
        setBounds(scalar, 0, 0, span.length);
        multiplyEntry(scalar, 0, scalar, 0, rate.mid[0], rate.rad[0]);
        add(scalar, scalar, height);
        if (signOf(scalar, 0) !== 0) return undefined;
      }
      most = 0.5 * span.length * Math.abs(span.unit);
    }
    return "not-transversal";
  }

  /** If the middle of the set seems to cross in the prepared step, ends the step there. */
  private stopAtCrossing(): boolean {
    const { span, predictor } = this.stepper;
    const { mid, order, width } = predictor.start;
    const { normal, offset } = this.plane;
    const isPast = (time: number): boolean => {
      let value = 0;
      for (let k = order; k >= 0; k--) {
        value *= time;
        for (let i = 0; i < normal.mid.length; i++) value += normal.mid[i] * mid[k * width + i];
      }
      return this.slope * (value - offset.mid[0]) >= 0;
    };
    if (!isPast(span.length)) return false;
    let before = 0;
    for (let gap = span.length / 2, bit = 0; bit < 53; bit++, gap /= 2) {
      if (!isPast(before + gap)) before += gap;
    }
    span.length = Math.min(before, span.length);
    return true;
  }

  /**
   * Encloses the crossing that is under way. The steps back, the steps on, and those that led here
   * overlap and are all monotone, so each solution has just one crossing in all of them.
   */
  private pass(slope: number): Passage | Obstacle {
    const { stepper, direction } = this;
    const { elapsed } = stepper;
    const speed = Math.abs(this.rate.mid[0] / stepper.span.unit);
    const shortest = 1e-18 * Math.abs(stepper.span.unit);
    const passage = new Passage(stepper, this.plane);
    const anchor = stepper.save();
    const sweep = (way: number, goal: number): Obstacle | undefined => {
      for (let margin = 0.02; this.measure() !== goal; margin *= 2) {
        const distance = (1 + margin) * this.height.rad[0] - goal * this.height.mid[0];
        const time = (1 + margin) * Math.max(distance / speed, shortest);
        const obstacle = this.prepare(way, time, false);
        if (obstacle) return obstacle;
        if (!stepper.commit()) return "overflow";
        passage.record(this.rate);
      }
      return undefined;
    };
    const obstacle = sweep(-direction, -slope);
    stepper.restore(anchor);
    stepper.elapsed = elapsed;
    passage.turn();
    this.side = slope;
    this.lastSide = slope;
    return obstacle ?? sweep(direction, slope) ?? passage;
  }
}

export function poincareMap(field: Field, options: PoincareOptions): PoincareResult {
  if (typeof options !== "object" || options === null) refuseValue("options", "an object", options);
  const { section, iterates = 1, jacobian } = options;
  checkWhole("iterates", iterates, 1, 1_000_000);
  checkChoice("direction", options.direction, ["up", "down"]);
  checkChoice("backward", options.backward, [true, false]);
  checkPositive("within", options.within);
  const stepper = startStepper(field, options, chooseSettings(options));
  if (jacobian && !stepper.set.derivative) {
    throw new EncloseError("unsupported", "Poincaré maps are enclosed in doubles, without digits");
  }
  const { states } = field;
  const plane = new Hyperplane(section, states, stepper.jets.dimension);
  const walk = new SectionWalk(stepper, plane, options);
  const crossings: SectionCrossing[] = [];
  const passages = { crossings, startsOnSection: walk.startsOnSection };
  while (crossings.length < iterates) {
    const outcome = walk.next();
    if (typeof outcome === "string") {
      const reached = enclosedOf(stepper, states, jacobian);
      return { ...stoppedAt<PoincareStop>(stepper, outcome, reached), ...passages };
    }
    crossings.push(outcome.crossing(states));
  }
  return { status: "verified", ...crossings[iterates - 1], ...effortOf(stepper), ...passages };
}
