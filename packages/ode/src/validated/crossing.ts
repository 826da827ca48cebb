// Where a set meets a section, from its enclosure at one time near the crossing.
import type { Bounds } from "@enclose/core";
import { convexHull, div, intersection, interval, sub } from "@enclose/interval-nearest";
import { cloneDoubleton, type Doubleton, derivativeOf, spread } from "./doubleton.js";
import { timesOf, tubeOf } from "./enclosed-step.js";
import {
  add,
  boundsOf,
  clone,
  copy,
  identity,
  include,
  intersect,
  type MidRad,
  multiply,
  part,
  setBounds,
  times,
  zeros,
} from "./midrad.js";
import { affineOf, blockOf, boxOf } from "./report.js";
import type { Hyperplane } from "./section.js";
import type { Stepper } from "./stepper.js";
import type { SectionCrossing } from "./types.js";

/** What holds for all solutions over some steps. */
interface Ranges {
  times: Bounds;
  /** `normal·velocity`. */
  rate: Bounds;
  readonly positions: MidRad;
  readonly velocity: MidRad;
  /** The derivative of the flow from the passage's anchor. */
  readonly derivative: MidRad;
}

function product(a: MidRad, b: MidRad, n: number, columns: number): MidRad {
  const out = zeros(n * columns);
  multiply(out, a, b, n, n, columns);
  return out;
}

/**
 * The time around a crossing. It is anchored at the stepper's present set, and then records steps
 * both ways from there, until all solutions have been seen on both sides of the section.
 */
export class Passage {
  private readonly n: number;
  private readonly anchor: Doubleton;
  private readonly centre: MidRad;
  private readonly time: MidRad = zeros(1);
  private ranges: Ranges | undefined;
  private carried: MidRad;

  constructor(
    private readonly stepper: Stepper,
    private readonly plane: Hyperplane,
  ) {
    const { centre, jets, set } = stepper;
    this.n = jets.dimension;
    this.anchor = cloneDoubleton(set);
    this.centre = zeros(this.n);
    centre.enclose(this.centre, centre.start);
    centre.encloseTime(this.time, centre.start);
    this.carried = identity(this.n);
  }

  /** Says that the next step starts from the anchor again. */
  turn(): void {
    this.carried = identity(this.n);
  }

  /** Records the step just taken, on which `normal·velocity`, times the unit, was in `rate`. */
  record(rate: MidRad): void {
    const { n, stepper } = this;
    const { predictor, span } = stepper;
    const { rough } = predictor;
    const [velocity, perUnit] = [zeros(n), zeros(1)];
    perUnit.mid[0] = 1 / span.unit;
    times(velocity, rough.jet, rough.jet.width, perUnit, 0);
    let derivative = zeros(0);
    if (rough.jet.partials) {
      derivative = zeros(n * n);
      rough.derivativeTube(derivative, predictor.slopes, span);
      derivative = product(derivative, this.carried, n, n);
      this.carried = product(predictor.derivative, this.carried, n, n);
    }
    const step = {
      times: timesOf(stepper),
      rate: div(boundsOf(rate, 0), interval(span.unit)),
      positions: tubeOf(stepper),
      velocity,
      derivative,
    };
    this.ranges ??= step;
    const { ranges } = this;
    ranges.times = convexHull(ranges.times, step.times);
    ranges.rate = convexHull(ranges.rate, step.rate);
    include(ranges.positions, step.positions);
    include(ranges.velocity, velocity);
    include(ranges.derivative, derivative);
  }

  /**
   * A solution at y at the anchor's time crosses at y + δ·f, where f is its mean velocity meanwhile
   * and δ = −height(y) / (normal·f). That is `y − w·height(y)`, which is affine in y for each w.
   */
  crossing(states: readonly string[]): SectionCrossing {
    const { n, plane, anchor } = this;
    const ranges = this.ranges as Ranges;
    const { slope, matrix } = plane.projection(ranges.velocity, ranges.rate);
    const [height, centre, widths] = [zeros(1), zeros(n), zeros(n)];
    plane.height(height, this.centre);
    times(centre, slope, 0, height, 0);
    add(centre, this.centre, centre, -1);
    const box = clone(centre);
    const project = (columns: MidRad, radii: MidRad): MidRad => {
      const image = product(matrix, columns, n, radii.rad.length);
      spread(widths, image, radii);
      add(box, box, widths);
      // The image's midpoint stays as a point matrix, and its radius joins the centre's.
      spread(widths, { mid: new Float64Array(image.mid.length), rad: image.rad }, radii);
      add(centre, centre, widths);
      return image;
    };
    const generators = project(anchor.generators, anchor.spans);
    const frame = project(anchor.frame, anchor.radii);
    intersect(box, ranges.positions);

    plane.heightOfSet(height, this.centre, anchor);
    const delay = div(boundsOf(height, 0), ranges.rate);
    const t = intersection(sub(boundsOf(this.time, 0), delay), ranges.times);
    const state = boxOf(states, box);
    if (plane.axis) state[states[plane.axis.index]] = plane.axis.value;
    const image = affineOf(states.length, centre, { ...anchor, generators, frame });
    if (!anchor.derivative) return { t, state, image };
    return { t, state, image, jacobian: blockOf(this.derivative(box, t), n, states.length) };
  }

  /** `(I − f·normalᵀ / (normal·f))·V`, with the velocity f and the derivative V at the crossing. */
  private derivative(box: MidRad, t: Bounds): MidRad {
    const { n, plane, stepper } = this;
    const ranges = this.ranges as Ranges;
    const inputs = clone(stepper.inputs);
    const jet = stepper.jets.allocate(1, false);
    copy(inputs, box);
    setBounds(inputs, inputs.mid.length - 1, t.lo, t.hi);
    const velocity = clone(ranges.velocity);
    if (!stepper.jets.expand(jet, inputs, 1)) intersect(velocity, part(jet, n, n));
    const rate = zeros(1);
    plane.along(rate, velocity);
    const { matrix } = plane.projection(velocity, intersection(boundsOf(rate, 0), ranges.rate));
    return derivativeOf(this.anchor, product(matrix, ranges.derivative, n, n));
  }
}
