// The C¹ Hermite-Obreshkov step: Algorithm 2 of Walawska and Wilczak.
import { UNIT_ROUNDOFF } from "@enclose/eft";
import { approximateInverse } from "@enclose/verified-linear/small";
import type { Centre } from "./centre/centre.js";
import { type Doubleton, spread } from "./doubleton.js";
import type { IntervalJets, Jet } from "./jets/jets.js";
import {
  add,
  copy,
  identity,
  intersect,
  type MidRad,
  multiply,
  multiplyEntry,
  part,
  times,
  zeros,
} from "./midrad.js";
import { boxAround, type Predictor } from "./predictor.js";
import { Weights } from "./weights.js";

/** Encloses (−1)^q / C(order, q), where q is half the order: what the remainder is multiplied by. */
export function remainderFactor(order: number): MidRad {
  const factor = identity(1);
  for (let i = 0, q = order >> 1; i < q; i++) {
    const ratio = (q - i) / (order - i);
    multiplyEntry(factor, 0, factor, 0, -ratio, UNIT_ROUNDOFF * ratio);
  }
  return factor;
}

/** Refines a prediction by a Krawczyk step on the formula Ψ₋(end) = Ψ₊(start) + γ·remainder. */
export class Corrector {
  private readonly n: number;
  private readonly factor: MidRad;
  private readonly forward: Weights;
  private readonly backward: Weights;
  private readonly jet: Jet;
  private readonly sums: [MidRad, MidRad];
  /** The paper's J₊, J₋, their preconditioner, S, and the identity. */
  private readonly ahead: MidRad;
  private readonly behind: MidRad;
  private readonly inverse: MidRad;
  private readonly defect: MidRad;
  private readonly one: MidRad;
  private readonly matrix: MidRad;
  private readonly error: MidRad;
  private readonly deviation: MidRad;
  private readonly box: MidRad;
  private readonly inputs: MidRad;
  private readonly vectors: [MidRad, MidRad];
  private readonly squares: [MidRad, MidRad];

  constructor(
    private readonly jets: IntervalJets,
    private readonly centre: Centre,
    private readonly predictor: Predictor,
  ) {
    const n = jets.dimension;
    const { order } = predictor;
    const q = order >> 1;
    this.n = n;
    this.factor = remainderFactor(order);
    this.forward = new Weights(order - q, order, 1);
    this.backward = new Weights(q, order, -1);
    this.jet = jets.allocate(q, true);
    this.sums = [zeros(n + n * n), zeros(n + n * n)];
    this.ahead = part(this.sums[0], n, n * n);
    this.behind = part(this.sums[1], n, n * n);
    this.inverse = zeros(n * n);
    this.defect = zeros(n * n);
    this.one = identity(n);
    this.matrix = zeros(n * n);
    this.error = zeros(n);
    this.deviation = zeros(n);
    this.box = zeros(n);
    this.inputs = zeros(jets.program.inputCount);
    this.vectors = [zeros(n), zeros(n)];
    this.squares = [zeros(n * n), zeros(n * n)];
  }

  /**
   * Improves the predictor's map in place, right after it was found, or leaves it where it is the
   * better one. `start` has the jets' inputs at the start of the step.
   */
  correct(set: Doubleton, length: MidRad, unit: number, start: MidRad): void {
    const { n, centre, predictor, error, inverse, defect, deviation } = this;
    if (!this.linearise(set, length, unit, start)) return;
    const [residual, vector] = this.vectors;
    for (let i = 0; i < n; i++) {
      centre.registers.sum(centre.forward + i, centre.forward + i, centre.backward + i, -1);
      centre.registers.enclose(residual, i, centre.forward + i, -set.scale);
    }
    times(vector, predictor.remainder, 0, this.factor, 0);
    add(residual, residual, vector);
    multiply(error, inverse, residual, n, n, 1);
    multiply(vector, defect, deviation, n, n, 1);
    add(error, error, vector);
    multiply(this.matrix, inverse, this.ahead, n, n, n);

    if (set.derivative) this.correctDerivative();
    // A slight gain is not worth a change of frame, which may cost as much in wrapping.
    if (1.5 * excess(this.matrix, error, set) < excess(predictor.matrix, predictor.error, set)) {
      copy(predictor.matrix, this.matrix);
      copy(predictor.error, error);
      centre.settle(predictor.error, set.scale);
      copy(predictor.direct, this.box);
    }
  }

  /** Finds both sides of the formula at the centres, and their Jacobians on the boxes. */
  private linearise(set: Doubleton, length: MidRad, unit: number, start: MidRad): boolean {
    const { n, centre, predictor, forward, backward, deviation, defect, inputs } = this;
    const [point] = this.vectors;
    spread(deviation, predictor.matrix, set.deviation);
    add(deviation, deviation, predictor.error);
    centre.enclose(point, centre.end);
    boxAround(this.box, point, deviation, set.scale, predictor.direct);
    copy(inputs, start);
    copy(inputs, this.box);
    centre.encloseTime(inputs, centre.end);
    if (this.jets.expand(this.jet, inputs, unit)) return false;

    if (!predictor.deepen(set, start, unit, forward.degree)) return false;
    forward.set(length);
    backward.set(length);
    forward.combine(this.sums[0], predictor.slopes);
    backward.combine(this.sums[1], this.jet);
    const q = backward.degree;
    centre.sum(centre.forward, forward);
    if (!centre.expand(centre.end, Math.min(predictor.head, q), q, this.jet)) return false;
    centre.sum(centre.backward, backward);

    if (!approximateInverse(this.behind.mid, n, this.inverse.mid)) return false;
    multiply(defect, this.inverse, this.behind, n, n, n);
    add(defect, this.one, defect, -1);
    return true;
  }

  private correctDerivative(): void {
    const { n, predictor } = this;
    const [square, result] = this.squares;
    times(square, predictor.derivativeRemainder, 0, this.factor, 0);
    add(square, square, this.ahead);
    multiply(result, this.inverse, square, n, n, n);
    multiply(square, this.defect, predictor.derivative, n, n, n);
    add(result, result, square);
    intersect(predictor.derivative, result);
  }
}

/** About how much a map would add to the widths of a set. NaN or infinite after an overflow. */
function excess(matrix: MidRad, error: MidRad, { deviation }: Doubleton): number {
  const n = error.rad.length;
  let total = 0;
  for (let i = 0; i < n; i++) {
    total += error.rad[i];
    for (let j = 0; j < n; j++) total += matrix.rad[i * n + j] * deviation.rad[j];
  }
  return total;
}
