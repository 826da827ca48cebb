// The high-order enclosure of Corliss and Rihm, as in Walawska and Wilczak, "An implicit algorithm
// for validated enclosures of the solutions to variational equations for ODEs", (7) to (10).
import type { Bounds } from "@enclose/core";
import { addDown, addUp, mulUp, subUp } from "@enclose/eft";
import { expInto } from "@enclose/interval-nearest/endpoints";
import type { IntervalJets, Jet, JetFailure } from "./jets/jets.js";
import {
  copy,
  FLOOR,
  GROW,
  gamma,
  growth,
  type MidRad,
  magnitude,
  multiplyEntry,
  setBounds,
  upper,
  zeros,
} from "./midrad.js";
import { scaledPower } from "./weights.js";

/** The scaled times from `−back` to `length`, both in [0, 1], at `unit` times that from the start. */
export interface Span {
  unit: number;
  length: number;
  back: number;
}

/** How far a span may be stretched. Its 702nd power is under 2^411. */
const LONGEST_SPAN = 1.5;

/** 2^-400. Errors are not judged against sizes below this, which are too near the floor on radii. */
const SMALLEST_SIZE = 3.8725919148493183e-121;

/**
 * Encloses the polynomials in `out.length` columns of a jet, from column `first`, over a span.
 *
 * Horner's rule on endpoints. Each of its stages rounds three times, on numbers no larger than that
 * stage of the same rule on magnitudes, whose last stage is `size`. A span of at most
 * {@link LONGEST_SPAN} either way leaves underflows far below the floor on radii.
 */
export function polynomialRange(out: MidRad, jet: Jet, first: number, span: Span): void {
  const { length, back } = span;
  const { order, width } = jet;
  const reach = Math.max(length, back);
  // The 4 in place of 3 covers the rounding of `size`, and the two sums at the end.
  const rounding = gamma(4 * (order + 2));
  for (let i = 0; i < out.mid.length; i++) {
    let lo = 0;
    let hi = 0;
    let size = 0;
    for (let at = order * width + first + i; at >= 0; at -= width) {
      const mid = jet.mid[at];
      const rad = jet.rad[at];
      // min(x, 0) and max(x, 0), exactly and without a branch.
      let below = length * (0.5 * (lo - Math.abs(lo)));
      let above = length * (0.5 * (hi + Math.abs(hi)));
      if (back > 0) {
        below = Math.min(below, -back * hi);
        above = Math.max(above, -back * lo);
      }
      lo = mid - rad + below;
      hi = mid + rad + above;
      size = Math.abs(mid) + rad + reach * size;
    }
    setBounds(out, i, lo - rounding * size, hi + rounding * size);
  }
}

/** Proves that solutions exist over a step, and bounds the remainder of their Taylor polynomials. */
export class RoughEnclosure {
  /** The jet, of order + 1, on a box that holds all solutions throughout the proved span. */
  readonly jet: Jet;
  /** Why the last {@link prove} failed. */
  failure: JetFailure | undefined;
  private readonly n: number;
  /** Where the remainder's coefficients start in `jet`. */
  readonly top: number;
  private readonly range: MidRad;
  private readonly trial: MidRad;
  private readonly margins: Float64Array;
  /** What each component's error is judged against. */
  readonly sizes: Float64Array;
  private readonly rowSums: Float64Array;
  private readonly reach: MidRad = zeros(1);
  private readonly power: MidRad = zeros(1);
  private readonly ends = new Float64Array(2);

  /** For Taylor polynomials of degree `order`. With `partials`, for the derivative of the flow too. */
  constructor(
    private readonly jets: IntervalJets,
    private readonly order: number,
    partials: boolean,
  ) {
    this.n = jets.dimension;
    this.jet = jets.allocate(order + 1, partials);
    this.top = (order + 1) * this.jet.width;
    this.range = zeros(this.n);
    this.trial = zeros(jets.program.inputCount);
    this.margins = new Float64Array(this.n);
    this.sizes = new Float64Array(this.n);
    this.rowSums = new Float64Array(this.n);
  }

  /**
   * Tries to enclose the solutions through the box `inputs`, whose jet of degree `order` is `start`.
   * The trial box leaves a relative margin of `slack`, and is widened up to `retries` times. After
   * that `span.length` is shortened.
   *
   * Guarantee: if true, every solution exists and is unique over `span` as it now is, and stays in
   * a box on which the field is analytic and has the jet {@link jet}.
   */
  prove(start: Jet, inputs: MidRad, span: Span, slack: number, retries = 0): boolean {
    const { n, range, trial, margins, jet, top } = this;
    polynomialRange(range, start, 0, span);
    this.chooseMargins(slack);
    copy(trial, inputs);
    this.widenTime(span);
    for (let left = retries; ; left--) {
      for (let i = 0; i < n; i++) {
        trial.mid[i] = range.mid[i];
        trial.rad[i] = (range.rad[i] + margins[i]) * GROW;
      }
      this.failure = this.jets.expand(jet, trial, span.unit);
      if (this.failure) return false;
      const excess = this.excess(span);
      if (excess < 1) return true;
      if (left === 0) {
        // A shorter span has a smaller range, so the trial box and its jet still serve.
        span.length *= 0.999 * excess ** (-1 / (this.order + 1));
        return span.length > 0 && this.excess(span) < 1;
      }
      const power = magnitude(this.power, 0);
      for (let i = 0; i < n; i++) margins[i] += 2 * power * magnitude(jet, top + i);
    }
  }

  /**
   * Whether the last proof holds over a slightly longer `span` too, for its times that lie in `times`:
   * the polynomial and the remainder must still be strictly inside the trial box.
   */
  extendsTo(start: Jet, span: Span, times: Bounds): boolean {
    const { n, range } = this;
    const { mid, rad } = this.trial;
    const time = mid.length - 1;
    const during =
      subUp(mid[time], rad[time]) <= times.lo && times.hi <= addDown(mid[time], rad[time]);
    if (!(during && Math.max(span.length, span.back) <= LONGEST_SPAN)) return false;
    this.tube(range, start, span);
    for (let i = 0; i < n; i++) {
      if (!((Math.abs(range.mid[i] - mid[i]) + range.rad[i]) * GROW < rad[i])) return false;
    }
    return true;
  }

  /** About the length at which the remainder is `2^log2Tolerance`, relative to the solution. */
  accurateLength(log2Tolerance: number): number {
    const { n, jet, top } = this;
    let worst = 0;
    for (let i = 0; i < n; i++) worst = Math.max(worst, magnitude(jet, top + i) / this.sizes[i]);
    let log2Power = log2Tolerance - Math.log2(worst);
    if (jet.partials) {
      // The derivative is carried in doubles, so a remainder under 2^-50 gains nothing.
      let steepest = 0;
      for (let at = top + n; at < top + jet.width; at++) {
        steepest = Math.max(steepest, magnitude(jet, at));
      }
      log2Power = Math.min(log2Power, Math.max(log2Tolerance, -50) - Math.log2(steepest));
    }
    return Math.exp((Math.LN2 * log2Power) / (this.order + 1));
  }

  /** Encloses all solutions throughout `span`, which lies within the proved one. */
  tube(out: MidRad, start: Jet, span: Span): void {
    polynomialRange(out, start, 0, span);
    const power = this.largestPower(span);
    for (let i = 0; i < this.n; i++) {
      out.rad[i] = (out.rad[i] + power * magnitude(this.jet, this.top + i)) * GROW + FLOOR;
    }
  }

  /**
   * Encloses the derivative V of the flow throughout `span`. Requires partials in both jets.
   *
   * With W the range of its polynomial and G the remainder's coefficient times the largest power,
   * sup|V| ≤ |W| + G·sup|V|, entry by entry. So if ‖G‖∞ < 1, a column of V is at most that of W
   * over 1 − ‖G‖∞, which solves the paper's (10) outright. The logarithmic norm bounds it otherwise.
   */
  derivativeTube(out: MidRad, start: Jet, span: Span): void {
    const { n, jet, rowSums } = this;
    polynomialRange(out, start, n, span);
    const power = this.largestPower(span);
    let norm = 0;
    for (let i = 0; i < n; i++) {
      let sum = 0;
      for (let j = 0; j < n; j++) sum += magnitude(jet, this.top + n + i * n + j);
      rowSums[i] = sum * power * growth(n) + FLOOR;
      norm = Math.max(norm, rowSums[i]);
    }
    const ceiling = norm < 0.125 ? Infinity : this.logarithmicBound(span);
    // Its two roundings are among those that GROW covers below.
    const factor = norm < 1 ? 1 / (1 - norm) : Infinity;
    for (let j = 0; j < n; j++) {
      let largest = 0;
      for (let i = 0; i < n; i++) largest = Math.max(largest, magnitude(out, i * n + j));
      largest = Math.min(largest * factor, ceiling);
      for (let i = 0; i < n; i++) {
        out.rad[i * n + j] = (out.rad[i * n + j] + rowSums[i] * largest) * GROW + FLOOR;
      }
    }
  }

  /** ‖V‖∞ ≤ exp(μ·|τ|), for μ the logarithmic norm of the field's Jacobian, in scaled time. */
  private logarithmicBound({ length, back }: Span): number {
    const { n, jet } = this;
    let rate = 0;
    for (let i = 0; i < n; i++) {
      let sum = 0;
      for (let j = 0, at = jet.width + n + i * n; j < n; j++, at++) {
        sum = addUp(sum, i === j && back === 0 ? upper(jet, at) : magnitude(jet, at));
      }
      rate = Math.max(rate, sum);
    }
    const exponent = mulUp(rate, Math.max(length, back));
    expInto(this.ends, 0, 0, exponent);
    return this.ends[1];
  }

  private chooseMargins(slack: number): void {
    const { n, range, sizes } = this;
    let norm = SMALLEST_SIZE;
    for (let i = 0; i < n; i++) norm = Math.max(norm, magnitude(range, i));
    for (let i = 0; i < n; i++) {
      sizes[i] = Math.max(magnitude(range, i), Math.min(1, norm));
      this.margins[i] = range.rad[i] / 256 + slack * sizes[i];
    }
  }

  /**
   * Adds `unit·[−back, length]` to the time of the trial box. One rounding is its own; the other four
   * leave room to round the step's times outward twice, for {@link extendsTo}.
   */
  private widenTime({ unit, length, back }: Span): void {
    const { trial, reach } = this;
    const time = trial.mid.length - 1;
    setBounds(reach, 0, -back, length);
    multiplyEntry(reach, 0, reach, 0, unit, 0);
    trial.mid[time] += reach.mid[0];
    trial.rad[time] =
      (trial.rad[time] + reach.rad[0] + gamma(5) * Math.abs(trial.mid[time])) * GROW;
  }

  /** An upper bound on |τ|^(order + 1) over a span. */
  private largestPower({ length, back }: Span): number {
    this.reach.mid[0] = Math.max(length, back);
    this.reach.rad[0] = 0;
    scaledPower(this.power, this.reach, this.order + 1, 0);
    return magnitude(this.power, 0);
  }

  /** An upper bound on the remainder as a share of the margin. Below 1, the inclusion is strict. */
  private excess(span: Span): number {
    const power = this.largestPower(span);
    let worst = 0;
    for (let i = 0; i < this.n; i++) {
      const remainder = power * magnitude(this.jet, this.top + i) + FLOOR;
      worst = Math.max(worst, (remainder / this.margins[i]) * GROW);
    }
    return worst;
  }
}
