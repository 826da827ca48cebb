// Doubleton sets, and Lohner's QR method for carrying them through a step. Source: Walawska and
// Wilczak, section 2.4, with the rounding of the point products added to the errors.
import { qrFactor } from "@enclose/verified-linear/small";
import {
  add,
  allFinite,
  clone,
  FLOOR,
  growth,
  identity,
  type MidRad,
  magnitude,
  multiply,
  zeros,
} from "./midrad.js";

/**
 * The points `centre + 2^scale·(generators·spans + frame·radii)`, whose centre is kept elsewhere.
 * `generators` and `frame` are points; `spans`, `radii` and `spill` are centred on zero.
 */
export interface Doubleton {
  scale: number;
  /** n × g: the image of the initial set's shape, which is never wrapped. */
  readonly generators: MidRad;
  readonly spans: MidRad;
  /** n × n, nearly orthogonal: the directions in which errors are collected. */
  readonly frame: MidRad;
  readonly radii: MidRad;
  /** A second enclosure of the errors `frame·radii`, as a box. */
  readonly spill: MidRad;
  /** Encloses every point less the centre, over 2^scale. */
  readonly deviation: MidRad;
  /** Encloses every point, and the centre. */
  readonly box: MidRad;
  readonly derivative?: Derivative;
}

/** The derivative of the flow so far lies in `centre + frame·radii`, all n × n. */
interface Derivative {
  readonly centre: MidRad;
  readonly frame: MidRad;
  readonly radii: MidRad;
}

/** A set of dimension `n` with `g` generators, all zero. Its derivative, if any, is the identity. */
export function doubleton(n: number, g: number, withDerivative: boolean): Doubleton {
  return {
    scale: 0,
    generators: zeros(n * g),
    spans: zeros(g),
    frame: identity(n),
    radii: zeros(n),
    spill: zeros(n),
    deviation: zeros(n),
    box: zeros(n),
    derivative: withDerivative
      ? { centre: identity(n), frame: identity(n), radii: zeros(n * n) }
      : undefined,
  };
}

export function cloneDoubleton(set: Doubleton): Doubleton {
  const { derivative } = set;
  return {
    scale: set.scale,
    generators: clone(set.generators),
    spans: clone(set.spans),
    frame: clone(set.frame),
    radii: clone(set.radii),
    spill: clone(set.spill),
    deviation: clone(set.deviation),
    box: clone(set.box),
    derivative: derivative && {
      centre: clone(derivative.centre),
      frame: clone(derivative.frame),
      radii: clone(derivative.radii),
    },
  };
}

/** Encloses `left·V` for the set's derivative V, for an n × n matrix `left`, or else V itself. */
export function derivativeOf(set: Doubleton, left?: MidRad): MidRad {
  const n = set.radii.mid.length;
  const { centre, frame, radii } = set.derivative as Derivative;
  const through = (x: MidRad): MidRad => {
    if (!left) return x;
    const product = zeros(n * n);
    multiply(product, left, x, n, n, n);
    return product;
  };
  const result = zeros(n * n);
  multiply(result, through(frame), radii, n, n, n);
  add(result, result, through(centre));
  return result;
}

/**
 * What one step does: each point x of the set goes to `end + A·(x − start) + 2^scale·e`, for some
 * A in `matrix` and e in `error`, which is centred on zero. The step's derivative is in `derivative`.
 */
export interface StepMap {
  readonly matrix: MidRad;
  readonly error: MidRad;
  readonly derivative: MidRad;
}

/** `out = |a|·x`, for a vector `x` that is centred on zero, by the bound of `multiply`. */
export function spread(out: MidRad, a: MidRad, x: MidRad): void {
  const inner = x.rad.length;
  const grow = growth(inner + 2);
  for (let i = 0; i < out.rad.length; i++) {
    let total = 0;
    for (let j = 0, at = i * inner; j < inner; j++, at++) {
      total += (Math.abs(a.mid[at]) + a.rad[at]) * x.rad[j];
    }
    out.rad[i] = total * grow + FLOOR;
  }
}

/** The work space for carrying sets of one dimension. */
export class Carrier {
  private readonly turned: MidRad;
  private readonly inverse: MidRad;
  private readonly square: MidRad;
  private readonly other: MidRad;
  private readonly error: MidRad;
  private readonly vector: MidRad;
  private readonly lengths: Float64Array;
  private readonly columns: Int32Array;

  constructor(private readonly n: number) {
    this.turned = zeros(n * n);
    this.inverse = zeros(n * n);
    this.square = zeros(n * n);
    this.other = zeros(n * n);
    this.error = zeros(n);
    this.vector = zeros(n);
    this.lengths = new Float64Array(n);
    this.columns = new Int32Array(n);
  }

  /** Writes the image of `set` to `next`, all but its box. False after an overflow. */
  carry(next: Doubleton, set: Doubleton, map: StepMap): boolean {
    const { n, turned, inverse, square, error, vector } = this;
    const { generators, spans } = next;
    const g = spans.rad.length;
    next.scale = set.scale;
    // The generators stay points: the widths of their images join the errors.
    multiply(generators, map.matrix, set.generators, n, n, g);
    for (let j = 0; j < g; j++) spans.rad[j] = set.spans.rad[j];
    for (let i = 0; i < n; i++) {
      let total = map.error.rad[i];
      for (let j = 0, at = i * g; j < g; j++, at++) {
        total += generators.rad[at] * spans.rad[j];
        generators.rad[at] = 0;
      }
      error.rad[i] = total * growth(g + 1) + FLOOR;
    }

    multiply(turned, map.matrix, set.frame, n, n, n);
    if (!this.chooseFrame(next.frame, set.radii)) return false;
    multiply(square, inverse, turned, n, n, n);
    spread(next.radii, square, set.radii);
    spread(vector, inverse, error);
    add(next.radii, next.radii, vector);

    spread(next.spill, map.matrix, set.spill);
    add(next.spill, next.spill, error);
    this.measure(next);
    return (
      allFinite(next.deviation) && allFinite(next.radii) && this.carryDerivative(next, set, map)
    );
  }

  /** Brings a set's `deviation` up to date with its other parts. */
  measure(set: Doubleton): void {
    const { vector } = this;
    const { spill, deviation } = set;
    spread(vector, set.frame, set.radii);
    for (let i = 0; i < this.n; i++) spill.rad[i] = Math.min(spill.rad[i], vector.rad[i]);
    spread(deviation, set.generators, set.spans);
    add(deviation, deviation, spill);
  }

  private carryDerivative(next: Doubleton, set: Doubleton, map: StepMap): boolean {
    if (!(set.derivative && next.derivative)) return true;
    const { n, turned, inverse, square, other } = this;
    const { centre, frame, radii } = next.derivative;
    multiply(turned, map.derivative, set.derivative.frame, n, n, n);
    if (!this.chooseFrame(frame, set.derivative.radii)) return false;
    multiply(square, inverse, turned, n, n, n);
    multiply(radii, square, set.derivative.radii, n, n, n);
    multiply(centre, map.derivative, set.derivative.centre, n, n, n);
    for (let at = 0; at < n * n; at++) {
      square.mid[at] = 0;
      square.rad[at] = centre.rad[at];
      centre.rad[at] = 0;
    }
    multiply(other, inverse, square, n, n, n);
    add(radii, radii, other);
    return allFinite(radii) && allFinite(centre);
  }

  /** Orthogonalises the turned frame, longest edges first, and encloses the inverse. `radii` has n rows. */
  private chooseFrame(frame: MidRad, radii: MidRad): boolean {
    const { n, turned, square, lengths, columns } = this;
    const count = radii.rad.length / n;
    for (let j = 0; j < n; j++) {
      let length = 0;
      for (let i = 0; i < n; i++) length += Math.abs(turned.mid[i * n + j]);
      let extent = 0;
      for (let at = j * count; at < (j + 1) * count; at++) extent += radii.rad[at];
      lengths[j] = length * extent;
      let place = j;
      for (; place > 0 && lengths[columns[place - 1]] < lengths[j]; place--) {
        columns[place] = columns[place - 1];
      }
      columns[place] = j;
    }
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) square.mid[i * n + j] = turned.mid[i * n + columns[j]];
    }
    qrFactor(square.mid, n, frame.mid);
    return this.invert(frame);
  }

  /**
   * With E = I − QᵀQ and ‖E‖∞ ≤ δ < 1, Q⁻¹ = (I − E)⁻¹·Qᵀ differs from Qᵀ in each entry by at most
   * δ/(1 − δ) times the largest entry of Q. For δ ≤ 1/8 that entry is at most √(1 + δ), and the
   * whole is under 2δ.
   */
  private invert(frame: MidRad): boolean {
    const { n, inverse, square } = this;
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) inverse.mid[i * n + j] = frame.mid[j * n + i];
    }
    for (let at = 0; at < n * n; at++) inverse.rad[at] = 0;
    multiply(square, inverse, frame, n, n, n);
    let defect = 0;
    for (let i = 0; i < n; i++) {
      square.mid[i * n + i] -= 1;
      let sum = 0;
      for (let j = 0; j < n; j++) sum += magnitude(square, i * n + j);
      defect = Math.max(defect, sum * growth(n + 1));
    }
    for (let at = 0; at < n * n; at++) inverse.rad[at] = 2 * defect;
    return defect <= 0.125;
  }
}
