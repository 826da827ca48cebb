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

// These four tune the effort spent on wide sets. No bound rests on them.
const SHARE_OF_FIRST = 0.3;
const SHARE_OF_SET = 3e-4;
const SHARE_OF_WIDENING = 0.005;
const TRIFLE = 1e-4;

const HALF: MidRad = {
  mid: /* @__PURE__ */ Float64Array.of(0.5),
  rad: /* @__PURE__ */ Float64Array.of(0),
};

/**
 * The Taylor polynomial plus Lagrange's remainder. Its first terms go by the mean value form about
 * the centre. The later ones vary so little over the set that their values on its box will do,
 * which spares their Jacobians.
 */
export class Predictor implements StepMap {
  readonly matrix: MidRad;
  readonly error: MidRad;
  readonly derivative: MidRad;
  /** The jet on the box at the start of the step, and the same with as many partials as are needed. */
  readonly start: Jet;
  readonly slopes: Jet;
  readonly rough: RoughEnclosure;
  /** The polynomial evaluated on that box, plus the remainder: a second enclosure at the end. */
  readonly direct: MidRad;
  /** The remainder of the state, over 2^scale, and that of the derivative. */
  readonly remainder: MidRad;
  readonly derivativeRemainder: MidRad;
  /** The order up to which the last step expanded the centre in high precision. */
  head = 0;
  /** About the longest step that does not overestimate a wide set much. NaN before the first. */
  tightStep = Number.NaN;
  /** The order up to which the last step used the mean value form. */
  private own = 0;
  /** What the widths of its matrix added to each coordinate. */
  private readonly widening: Float64Array;
  private readonly weights: Weights;
  private readonly sums: MidRad;
  private readonly power: MidRad = zeros(1);
  private readonly coefficient: MidRad;
  private readonly half: MidRad;
  private readonly inner: Jet;
  private readonly innerInputs: MidRad;
  private readonly innerSums: MidRad;

  /** `smallTerms` is the relative size of terms that doubles sum accurately enough. */
  constructor(
    private readonly jets: IntervalJets,
    private readonly centre: Centre,
    readonly order: number,
    withDerivative: boolean,
    private readonly smallTerms: number,
  ) {
    const n = jets.dimension;
    const square = withDerivative ? n * n : 0;
    this.start = jets.allocate(order, false);
    this.slopes = jets.allocate(order, true);
    this.rough = new RoughEnclosure(jets, order, withDerivative);
    this.weights = new Weights(order, order, 1);
    this.sums = zeros(n + n * n);
    this.matrix = part(this.sums, n, n * n);
    this.direct = zeros(n);
    this.error = zeros(n);
    this.remainder = zeros(n);
    this.widening = new Float64Array(n);
    this.derivative = zeros(square);
    this.derivativeRemainder = zeros(square);
    this.coefficient = zeros(square);
    this.half = zeros(n);
    this.inner = jets.allocate(order, true);
    this.innerInputs = zeros(jets.program.inputCount);
    this.innerSums = zeros(n + n * n);
  }

  /**
   * Finds the map of a step whose length is in `length`, and moves the centre's end there.
   * Requires `start` on `inputs`, and `rough` proved over a `span` that holds the length.
   */
  predict(set: Doubleton, inputs: MidRad, length: MidRad, span: Span): boolean {
    const { centre, rough, weights, power, remainder, order } = this;
    weights.set(length);
    weights.combine(this.direct, this.start);
    scaledPower(power, length, order + 1, 0);
    times(remainder, rough.jet, rough.top, power, 0);
    add(this.direct, this.direct, remainder);

    this.head = this.headOrder();
    this.own = this.ownOrder();
    const degree = set.derivative ? order : this.own;
    if (!this.findSlopes(set, inputs, span.unit, degree)) return false;
    weights.combine(this.sums, this.slopes, degree);
    if (set.derivative) this.predictDerivative(span);
    if (this.widens(set)) this.average(inputs, span.unit, degree);

    if (set.scale !== 0) {
      scaledPower(power, length, order + 1, set.scale);
      times(remainder, rough.jet, rough.top, power, 0);
    }
    if (!centre.expand(centre.start, this.head, this.own, this.start)) return false;
    centre.sum(centre.end, weights);
    copy(this.error, remainder);
    centre.settle(this.error, set.scale);
    return true;
  }

  /** After a prediction, carries the centre's own expansion and `slopes` on to `degree`. */
  deepen(set: Doubleton, inputs: MidRad, unit: number, degree: number): boolean {
    const { centre } = this;
    if (this.own >= degree) return true;
    if (!set.derivative && this.jets.expand(this.slopes, inputs, unit, degree)) return false;
    return centre.expand(centre.start, this.head, degree, this.start);
  }

  /**
   * Expands `slopes` at least to `degree`, and renews `tightStep`. The widths in the Jacobian grow in
   * proportion to the step at first, and faster later; shorter steps avoid the later part.
   */
  findSlopes({ deviation }: Doubleton, inputs: MidRad, unit: number, degree: number): boolean {
    const { rad, width, order } = this.slopes;
    if (this.jets.expand(this.slopes, inputs, unit, Math.min(Math.max(degree, 2), order))) {
      return false;
    }
    const n = this.widening.length;
    let first = 0;
    let second = 0;
    let size = 0;
    for (let i = 0, at = width + n; i < n && order >= 2; i++) {
      size += deviation.rad[i];
      for (let j = 0; j < n; j++, at++) {
        first += rad[at] * deviation.rad[j];
        second += rad[at + width] * deviation.rad[j];
      }
    }
    const length = Math.max(
      (SHARE_OF_FIRST * first) / second,
      Math.sqrt(SHARE_OF_SET * (size / second)),
    );
    this.tightStep = length > 0 ? length * Math.abs(unit) : Infinity;
    return true;
  }

  private predictDerivative(span: Span): void {
    const { rough, derivative, derivativeRemainder, coefficient } = this;
    const n = this.widening.length;
    times(coefficient, rough.jet, rough.top + n, this.power, 0);
    rough.derivativeTube(derivative, this.slopes, span);
    multiply(derivativeRemainder, coefficient, derivative, n, n, n);
    add(derivative, this.matrix, derivativeRemainder);
  }

  /** The order above which the terms are small enough for doubles. */
  private headOrder(): number {
    const { start, weights, rough, order } = this;
    let head = 0;
    for (let i = 0; i < start.width; i++) {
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

  /** The order above which the terms on the box are narrow beside the step's other errors. */
  private ownOrder(): number {
    const { start, weights, remainder, order } = this;
    let own = this.head;
    for (let i = 0; i < start.width; i++) {
      let room = remainder.rad[i] / 4 + SHARE_OF_WIDENING * this.widening[i];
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
  private widens({ deviation, scale }: Doubleton): boolean {
    const n = this.widening.length;
    let balance = 0;
    for (let i = 0; i < n; i++) {
      let added = 0;
      for (let j = 0; j < n; j++) added += this.matrix.rad[i * n + j] * deviation.rad[j];
      this.widening[i] = scale === 0 ? added : 0;
      balance += added - TRIFLE * deviation.rad[i];
    }
    return balance > 0;
  }

  /**
   * Narrows `matrix`. The mean value form needs only the Jacobian's average on the segment from the
   * centre to each point, and half of that segment lies in a box of half the size.
   */
  private average(inputs: MidRad, unit: number, degree: number): void {
    const { half, inner, innerInputs, innerSums } = this;
    this.centre.enclose(half, this.centre.start);
    add(half, half, inputs);
    times(half, half, 0, HALF, 0);
    copy(innerInputs, inputs);
    copy(innerInputs, half);
    if (this.jets.expand(inner, innerInputs, unit, degree)) return;
    this.weights.combine(innerSums, inner, degree);
    add(innerSums, innerSums, this.sums);
    times(this.matrix, innerSums, half.mid.length, HALF, 0);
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
