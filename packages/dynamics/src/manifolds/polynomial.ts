// The invariance equation, solved order by order. Source: Wittig, "Rigorous High-Precision Enclosures of
// Fixed Points and Their Invariant Manifolds", sections 5.2 and 5.3.1.

import type { Unverified } from "@enclose/core";
import { checkOptions } from "@enclose/core/checks";
import { interpreter, type Model } from "@enclose/expression";
import { type Polynomial, polynomials } from "@enclose/taylor-models";
import { approximateInverse } from "@enclose/verified-linear/small";
import { byName } from "../input.js";
import { fromFlat, midpoints } from "../matrices.js";
import { productIn } from "../system/orbit-in.js";
import { frameOf, oneOf, positive, type Saddle, saddleOf, unverified } from "./saddle.js";
import type {
  Frame,
  FrameStop,
  ManifoldPolynomial,
  ManifoldPolynomialOptions,
  Resonance,
} from "./types.js";

const RESONANCE_TOLERANCE = 1e-6;

/** A polynomial whose coefficients are still being found. */
interface Draft extends Polynomial {
  readonly coefficients: Float64Array;
}

const total = (values: readonly number[]): number => values.reduce((sum, x) => sum + x, 0);

/** The equation f∘γ = γ∘P, or F∘γ = Dγ·P, in the coordinates of a frame. */
class Invariance {
  readonly coordinates: Draft[];
  readonly dynamics: Draft[];
  readonly resonances: Resonance[] = [];
  private readonly algebra;
  private readonly evaluate;
  /** The powers of each monomial. */
  private readonly powers: (readonly number[])[];
  private readonly lengths: number[];
  private readonly linearDynamics: Polynomial[];

  constructor(
    private readonly saddle: Saddle,
    { dimension, scales, axes }: Frame,
  ) {
    this.algebra = polynomials({ variables: dimension, order: saddle.order });
    this.evaluate = interpreter(saddle.system.formula, this.algebra);
    this.powers = this.algebra.terms(this.draft(() => 1)).map(({ powers }) => powers);
    this.lengths = axes.map((_, i) => scales[i] ?? 1);
    this.coordinates = axes.map((_, i) => this.draft((m) => +(i < dimension && m === i + 1)));
    const row = (i: number): Draft =>
      this.draft((m) => (m >= 1 && m <= dimension ? this.linear(i, m - 1) : 0));
    this.dynamics = scales.map((_, i) => row(i));
    this.linearDynamics = scales.map((_, i) => row(i));
  }

  private draft(coefficient: (m: number) => number): Draft {
    const { variables, order, size } = this.algebra;
    return { variables, order, coefficients: new Float64Array(size).map((_, m) => coefficient(m)) };
  }

  /** An entry of the linear part Λ. Outside the blocks it is only rounding. */
  private linear(i: number, j: number): number {
    const { saddle, lengths } = this;
    const linked = saddle.blocks.some((block) => block.includes(i) && block.includes(j));
    return linked ? (saddle.linear[i * lengths.length + j] * lengths[j]) / lengths[i] : 0;
  }

  /** x∘P for a map, and Dx·P for a flow. */
  private carry(x: Polynomial, dynamics: readonly Polynomial[]): Polynomial {
    const { algebra } = this;
    if (!this.saddle.isFlow) return algebra.compose(x, dynamics);
    const gradient = dynamics.map((_, j) => algebra.derivative(x, j));
    return productIn(algebra, gradient, dynamics, 1)[0];
  }

  states(): Polynomial[] {
    const { algebra, lengths, saddle } = this;
    const n = lengths.length;
    const basis = Array.from(saddle.basis, (x, at) => algebra.constant(x * lengths[at % n]));
    const point = midpoints(saddle.point);
    return productIn<Polynomial>(algebra, basis, this.coordinates, n).map((x, i) =>
      algebra.add(x, algebra.constant(point[i])),
    );
  }

  /** The left side less the right. Its constant terms mean nothing. */
  defect(): Polynomial[] {
    const { algebra, lengths, saddle } = this;
    const n = lengths.length;
    const parameters = Array.from(midpoints(fromFlat(saddle.system.parameters)), algebra.constant);
    let image = this.states();
    for (let k = 0; k < saddle.period; k++) image = this.evaluate([...image, ...parameters]);
    const inverse = Array.from(midpoints(saddle.inverse), (x, at) =>
      algebra.constant(x / lengths[Math.floor(at / n)]),
    );
    return productIn(algebra, inverse, image, n).map((x, i) =>
      algebra.sub(x, this.carry(this.coordinates[i], this.dynamics)),
    );
  }

  /** The monomials of a degree, in the sets that Λ mixes. With real eigenvalues each is alone. */
  private groups(degree: number): number[][] {
    const groups = new Map<string, number[]>();
    this.powers.forEach((powers, m) => {
      if (total(powers) !== degree) return;
      const key = `${this.saddle.blocks.map((block) => total(block.map((j) => powers[j] ?? 0)))}`;
      groups.set(key, [...(groups.get(key) ?? []), m]);
    });
    return [...groups.values()];
  }

  /**
   * Terms a of γ and b of P remove the defect's terms c if carry(a) − Λ·a + b = c. Across the manifold
   * b is 0, and nothing resonates. Along it, either a or b takes all.
   */
  solve(degree: number, isGraph: boolean, tolerance: number): void {
    const { blocks, dimension, eigenvalues } = this.saddle;
    const defect = this.defect();
    for (const group of this.groups(degree)) {
      const carried = group.map((m) =>
        this.carry(
          this.draft((k) => +(k === m)),
          this.linearDynamics,
        ),
      );
      for (const block of blocks) {
        const terms = block.flatMap((i) => group.map((m, g) => ({ i, m, g })));
        const size = terms.length;
        const inverse = new Float64Array(size * size).map((_, at) => {
          const [row, { i, m, g }] = [terms[Math.floor(at / size)], terms[at % size]];
          const along = row.i === i ? carried[g].coefficients[row.m] : 0;
          return along - (row.m === m ? this.linear(row.i, i) : 0);
        });
        if (!approximateInverse(inverse, size, inverse)) inverse.fill(Infinity);
        const { re, im } = eigenvalues[block[0]];
        const least = tolerance * Math.hypot(re, im);
        const isTangent = block[0] < dimension;
        const resonates = isTangent && !inverse.every((entry) => Math.abs(entry) * least < 1);
        const c = terms.map(({ i, m }) => defect[i].coefficients[m]);
        terms.forEach(({ i, m }, row) => {
          if (resonates) this.resonances.push({ coordinate: i, powers: this.powers[m] });
          if (resonates || (isTangent && isGraph)) this.dynamics[i].coefficients[m] = c[row];
          else
            this.coordinates[i].coefficients[m] = total(
              c.map((x, k) => inverse[row * size + k] * x),
            );
        });
      }
    }
  }
}

export function expand(
  saddle: Saddle,
  frame: Frame,
  isGraph: boolean,
  tolerance = RESONANCE_TOLERANCE,
): ManifoldPolynomial | Unverified<"overflow"> {
  const { names } = saddle.system;
  const equation = new Invariance(saddle, frame);
  for (let degree = 2; degree <= saddle.order; degree++) equation.solve(degree, isGraph, tolerance);
  const { coordinates, dynamics, resonances } = equation;
  const defect = equation
    .defect()
    .flatMap(({ coefficients }) => Array.from(coefficients).slice(1))
    .reduce((most, c) => Math.max(most, Math.abs(c)), 0);
  const isBounded = ({ coefficients }: Draft): boolean => coefficients.every(Number.isFinite);
  if (!(defect < Infinity && [...coordinates, ...dynamics].every(isBounded))) {
    return unverified("overflow", "The coefficients overflow. Lower the scales or the order.");
  }
  return {
    status: "approximate",
    ...frame,
    point: byName(names, [...midpoints(saddle.point)]),
    polynomials: byName(names, equation.states()),
    ...{ coordinates, dynamics, resonances, defect },
  };
}

const MANIFOLD_POLYNOMIAL_OPTIONS = [
  "convention",
  "resonanceTolerance",
  "guess",
  "kind",
  "period",
  "order",
  "scales",
  "file",
] as const;

/**
 * The Taylor polynomial γ of a stable or unstable manifold of any dimension, with the motion P on it:
 * f∘γ = γ∘P for a map and F∘γ = Dγ·P for a flow, up to the order. Nothing is proved. The scales are 1
 * by default.
 *
 * @example
 * const guess = { x: 0, y: 0 };
 * manifoldPolynomial("x' = x\ny' = x^2 - y", { guess, kind: "unstable" }); // (u, u²/3)
 */
export function manifoldPolynomial(
  model: string | Model,
  options: ManifoldPolynomialOptions,
): ManifoldPolynomial | Unverified<FrameStop> {
  checkOptions(options, MANIFOLD_POLYNOMIAL_OPTIONS);
  const saddle = saddleOf(model, options);
  const { convention = "gamma", scales = 1, resonanceTolerance } = options;
  oneOf("convention", convention, ["gamma", "p"]);
  positive("resonanceTolerance", resonanceTolerance);
  if ("status" in saddle) return saddle;
  return expand(saddle, frameOf(saddle, scales), convention === "p", resonanceTolerance);
}
