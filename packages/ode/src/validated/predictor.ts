// The C¹ Lohner step: Algorithm 1 of Walawska and Wilczak, with h^(m+1) in place of [0, h]^(m+1).
import type { Centre } from "./centre/centre.js";
import type { Doubleton, StepMap } from "./doubleton.js";
import type { IntervalJets, Jet } from "./jets/jets.js";
import {
  add,
  copy,
  include,
  intersect,
  type MidRad,
  multiply,
  part,
  shift,
  times,
  zeros,
} from "./midrad.js";
import { RoughEnclosure, type Span } from "./rough-enclosure.js";
import { scaledPower, Weights } from "./weights.js";

// These three tune the effort spent on wide sets. No bound rests on them.
const SHARE_OF_FIRST = 0.3;
const SHARE_OF_SET = 4e-4;
const TRIFLE = 1e-4;

const HALF: MidRad = {
  mid: /* @__PURE__ */ Float64Array.of(0.5),
  rad: /* @__PURE__ */ Float64Array.of(0),
};

/** The mean value form of the Taylor polynomial about the centre, plus Lagrange's remainder. */
export class Predictor implements StepMap {
  readonly matrix: MidRad;
  readonly error: MidRad;
  readonly derivative: MidRad;
  /** The jet on the box at the start of the step. */
  readonly start: Jet;
  readonly rough: RoughEnclosure;
  /** The polynomial evaluated on that box, plus the remainder: a second enclosure at the end. */
  readonly direct: MidRad;
  /** The remainder of the state, over 2^scale, and that of the derivative. */
  readonly remainder: MidRad;
  readonly derivativeRemainder: MidRad;
  /** The orders up to which the last step expanded the centre in high precision, and at all. */
  head = 0;
  own = 0;
  private readonly weights: Weights;
  private readonly sums: MidRad;
  private readonly power: MidRad = zeros(1);
  private readonly coefficient: MidRad;
  private readonly half: MidRad;
  private readonly inner: Jet;
  private readonly innerInputs: MidRad;
  private readonly innerSums: MidRad;

  constructor(
    private readonly jets: IntervalJets,
    private readonly centre: Centre,
    readonly order: number,
    withDerivative: boolean,
    /** The relative size of terms that doubles sum accurately enough. */
    private readonly smallTerms: number,
  ) {
    const n = jets.dimension;
    const square = withDerivative ? n * n : 0;
    this.start = jets.allocate(order, true);
    this.rough = new RoughEnclosure(jets, order, withDerivative);
    this.weights = new Weights(order, order, 1);
    this.sums = zeros(n + n * n);
    this.direct = part(this.sums, 0, n);
    this.matrix = part(this.sums, n, n * n);
    this.error = zeros(n);
    this.remainder = zeros(n);
    this.derivative = zeros(square);
    this.derivativeRemainder = zeros(square);
    this.coefficient = zeros(square);
    this.half = zeros(n);
    this.inner = jets.allocate(order, true);
    this.innerInputs = zeros(jets.program.inputCount);
    this.innerSums = zeros(n + n * n);
  }

  /**
   * About the longest step that does not overestimate a wide set much. The widths in the Jacobian
   * grow in proportion to the length at first, and faster later; shorter steps avoid the later part.
   */
  tightLength({ deviation }: Doubleton): number {
    const { rad, width, order } = this.start;
    if (order < 2) return Infinity;
    const n = deviation.rad.length;
    let first = 0;
    let second = 0;
    let size = 0;
    for (let i = 0, at = width + n; i < n; i++) {
      size += deviation.rad[i];
      for (let j = 0; j < n; j++, at++) {
        first += rad[at] * deviation.rad[j];
        second += rad[at + width] * deviation.rad[j];
      }
    }
    return Math.max((SHARE_OF_FIRST * first) / second, Math.sqrt((SHARE_OF_SET * size) / second));
  }

  /**
   * Narrows `matrix` if the set is wide. The mean value form needs only the Jacobian's average on
   * the segment from the centre to each point, and half of that segment lies in a box of half the
   * size. `inputs` has the box and the time at the start.
   */
  private average(inputs: MidRad, unit: number): void {
    const { half, inner, innerSums, matrix } = this;
    const n = half.mid.length;
    this.centre.enclose(half, this.centre.start);
    add(half, half, inputs);
    times(half, half, 0, HALF, 0);
    copy(this.innerInputs, inputs);
    copy(this.innerInputs, half);
    if (this.jets.expand(inner, this.innerInputs, unit)) return;
    this.weights.combine(innerSums, inner);
    add(innerSums, innerSums, this.sums);
    times(matrix, innerSums, n, HALF, 0);
  }

  /** The order above which the terms are small enough for doubles. */
  private headOrder(): number {
    const { start, weights, rough, order } = this;
    let head = 0;
    for (let i = 0; i < rough.sizes.length; i++) {
      let room = this.smallTerms * rough.sizes[i];
      let k = order;
      for (; k > head; k--) {
        room -= Math.abs(start.mid[k * start.width + i] * weights.mid[k]);
        if (!(room > 0)) break;
      }
      head = k;
    }
    return head;
  }

  /** The order above which the terms on the box are narrow enough to stand for the centre's. */
  private ownOrder(): number {
    const { start, weights, remainder, order } = this;
    let own = this.head;
    for (let i = 0; i < remainder.rad.length; i++) {
      let room = remainder.rad[i] / 4;
      let k = order;
      for (; k > own; k--) {
        room -= start.rad[k * start.width + i] * Math.abs(weights.mid[k]);
        if (room < 0) break;
      }
      own = k;
    }
    return own;
  }

  /** Whether the widths in `matrix` add more than a trifle to the set. */
  private widens({ deviation }: Doubleton): boolean {
    const n = deviation.rad.length;
    let balance = 0;
    for (let i = 0; i < n; i++) {
      balance -= TRIFLE * deviation.rad[i];
      for (let j = 0; j < n; j++) balance += this.matrix.rad[i * n + j] * deviation.rad[j];
    }
    return balance > 0;
  }

  /**
   * Finds the map of a step whose length is in `length`, and moves the centre's end there.
   * Requires `start`, and `rough` proved over a `span` that holds the length.
   */
  predict(set: Doubleton, inputs: MidRad, length: MidRad, span: Span): boolean {
    const { scale } = set;
    const { centre, rough, weights, power, remainder, order } = this;
    const n = remainder.mid.length;
    weights.set(length);
    weights.combine(this.sums, this.start);
    scaledPower(power, length, order + 1, 0);
    times(remainder, rough.jet, rough.top, power, 0);
    add(this.direct, this.direct, remainder);

    if (rough.jet.partials) {
      const { derivative, derivativeRemainder, coefficient } = this;
      times(coefficient, rough.jet, rough.top + n, power, 0);
      rough.derivativeTube(derivative, this.start, span);
      multiply(derivativeRemainder, coefficient, derivative, n, n, n);
      add(derivative, this.matrix, derivativeRemainder);
    }

    if (this.widens(set)) this.average(inputs, span.unit);

    if (scale !== 0) {
      scaledPower(power, length, order + 1, scale);
      times(remainder, rough.jet, rough.top, power, 0);
    }
    this.head = this.headOrder();
    this.own = this.ownOrder();
    if (!centre.expand(centre.start, this.head, this.own, this.start)) return false;
    centre.sum(centre.end, weights);
    copy(this.error, remainder);
    centre.settle(this.error, scale);
    return true;
  }
}

/** Sets `box` to `point + 2^scale·deviation`, narrowed by `direct` but still holding the point. */
export function boxAround(
  box: MidRad,
  point: MidRad,
  deviation: MidRad,
  scale: number,
  direct: MidRad,
): void {
  shift(box, deviation, scale);
  add(box, box, point);
  intersect(box, direct);
  include(box, point);
}
