// The C¹ Lohner step: Algorithm 1 of Walawska and Wilczak, with h^(m+1) in place of [0, h]^(m+1).
import type { Centre } from "./centre/centre.js";
import type { StepMap } from "./doubleton.js";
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
  private readonly weights: Weights;
  private readonly sums: MidRad;
  private readonly power: MidRad = zeros(1);
  private readonly coefficient: MidRad;

  constructor(
    jets: IntervalJets,
    private readonly centre: Centre,
    readonly order: number,
    withDerivative: boolean,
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
  }

  /**
   * Finds the map of a step whose length is in `length`, and moves the centre's end there.
   * Requires `start`, and `rough` proved over a `span` that holds the length.
   */
  predict(length: MidRad, span: Span, scale: number): boolean {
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

    if (scale !== 0) {
      scaledPower(power, length, order + 1, scale);
      times(remainder, rough.jet, rough.top, power, 0);
    }
    if (!centre.expand(centre.start, order)) return false;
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
