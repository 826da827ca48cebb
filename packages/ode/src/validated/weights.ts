import { exponent, UNIT_ROUNDOFF } from "@enclose/eft";
import type { Jet } from "./jets/jets.js";
import { type MidRad, magnitude, multiply, multiplyEntry, shift, zeros } from "./midrad.js";

/**
 * The weights `C(degree, i) / C(total, i) · (sign·τ)^i` of a Hermite-Obreshkov polynomial. Where
 * `total` is `degree`, they are those of the Taylor polynomial.
 */
export class Weights implements MidRad {
  readonly mid: Float64Array;
  readonly rad: Float64Array;

  constructor(
    readonly degree: number,
    readonly total: number,
    readonly sign: 1 | -1,
  ) {
    this.mid = new Float64Array(degree + 1);
    this.rad = new Float64Array(degree + 1);
    this.mid[0] = 1;
  }

  /** Encloses the weights for every τ in `length`. */
  set(length: MidRad): void {
    const { degree, total } = this;
    const mid = this.sign * length.mid[0];
    const rad = length.rad[0];
    for (let i = 0; i < degree; i++) {
      multiplyEntry(this, i + 1, this, i, mid, rad);
      if (degree === total) continue;
      const ratio = (degree - i) / (total - i);
      multiplyEntry(this, i + 1, this, i + 1, ratio, UNIT_ROUNDOFF * ratio);
    }
  }

  /** The weighted sum of the rows of a jet, up to `degree`. */
  combine(out: MidRad, jet: Jet, degree: number = this.degree): void {
    multiply(out, this, jet, 1, degree + 1, jet.width);
  }
}

const base: MidRad = /* @__PURE__ */ zeros(1);

/** Encloses `τ^power · 2^-scale` for τ in `length`, even where τ^power alone would underflow. */
export function scaledPower(out: MidRad, length: MidRad, power: number, scale: number): void {
  const size = scale === 0 ? 0 : exponent(magnitude(length, 0));
  shift(base, length, -size);
  out.mid[0] = base.mid[0];
  out.rad[0] = base.rad[0];
  for (let bit = 30 - Math.clz32(power); bit >= 0; bit--) {
    multiplyEntry(out, 0, out, 0, out.mid[0], out.rad[0]);
    if ((power >> bit) & 1) multiplyEntry(out, 0, out, 0, base.mid[0], base.rad[0]);
  }
  shift(out, out, size * power - scale);
}
