// The system near a polynomial graph w = g(u), in the coordinates u and e = w − g(u). There it takes
// (u, e) to (U, E), which are the image under a map, or the velocity under a flow. A stable manifold's flow
// is reversed. docs/algorithms/manifolds.md has the theorem that these bounds serve.
import { subDown } from "@enclose/eft";
import { div, interval, mul } from "@enclose/interval-nearest";
import {
  type Polynomial,
  type TaylorModel,
  type TaylorModelArithmetic,
  taylorModels,
} from "@enclose/taylor-models";
import { unpack } from "../matrices.js";
import { orbitIn, productIn } from "../system/orbit-in.js";
import { CAREFULLY, greatestGain, leastGain, leastGrowth, norm } from "./norms.js";
import type { Saddle } from "./saddle.js";

type Models = TaylorModel[];

/** The system at the points `(u, g(u) + e)`, differentiated in `(u, w)`. Matrices are row-major. */
export interface Sample {
  readonly u: Models;
  /** The first part of the result, which is U, and the rest. */
  readonly along: Models;
  readonly across: Models;
  /** The blocks of the derivative: `wu` is that of the part across, in u. */
  readonly blocks: Record<"uu" | "uw" | "wu" | "ww", Models>;
}

export class Tube {
  readonly tm: TaylorModelArithmetic;
  private readonly g: Models;
  private readonly dg: Models;
  private readonly follow;

  constructor(
    readonly saddle: Saddle,
    readonly scales: readonly number[],
    readonly graph: readonly Polynomial[],
  ) {
    // The graph's defect begins just above its order. Two more degrees keep those terms' signs.
    this.tm = taylorModels({ variables: scales.length, order: saddle.order + 2 });
    this.g = graph.map(this.tm.fromPolynomial);
    this.dg = this.derivatives(this.g);
    this.follow = orbitIn(saddle.system, this.tm, saddle.period);
  }

  /** The Jacobian of the polynomials of some models. Their remainders are ignored. */
  private derivatives(of: Models, times = 1): Models {
    const { tm, scales } = this;
    const lowered = (x: TaylorModel, by: number[]): TaylorModel =>
      tm.fromTerms(
        tm.terms(x).flatMap((term) => {
          const powers = [...term.powers];
          const factor = by.reduce((product, j) => product * powers[j]--, 1);
          const coefficient = mul(interval(term.coefficient), interval(factor));
          return factor === 0 ? [] : { powers, coefficient };
        }),
      );
    const once = scales.map((_, j) => [j]);
    const all = times === 1 ? once : once.flatMap(([i]) => once.map(([j]) => [i, j]));
    return of.flatMap((x) => all.map((by) => lowered(x, by)));
  }

  /**
   * The mean of x(s·u) over s in [0, 1]: the integral-division of Wittig's section 5.3.3, along rays. If
   * h(0) = 0, then h(u) is the mean of Dh times u. The mean of a remainder is no larger than it.
   */
  private mean(x: TaylorModel): TaylorModel {
    const { tm } = this;
    if (!tm.isDefined(x)) return x;
    const terms = tm.terms(x).map(({ powers, coefficient }) => ({
      powers,
      coefficient: div(interval(coefficient), interval(powers.reduce((sum, p) => sum + p, 1))),
    }));
    return tm.widen(tm.fromTerms(terms), interval(x.remainder));
  }

  /** The basis with the scales in it, or the inverse of that. */
  private matrix(tm: TaylorModelArithmetic, isInverse: boolean): Models {
    const { basis, inverse, axes, isFlow, isStable } = this.saddle;
    const n = axes.length;
    const length = (j: number) => interval(this.scales[j] ?? 1);
    if (!isInverse)
      return Array.from(basis, (x, at) => tm.constant(mul(interval(x), length(at % n))));
    const sign = interval(isFlow && isStable ? -1 : 1);
    return unpack(inverse).map((x, at) =>
      tm.constant(div(mul(x, sign), length(Math.floor(at / n)))),
    );
  }

  /** The states at `(u, g(u) + e)`, in any algebra. */
  states(tm: TaylorModelArithmetic, u: Models, e: Models): Models {
    const w = this.graph.map((g, j) => tm.add(tm.compose({ ...g, remainder: 0 }, u), e[j]));
    const point = unpack(this.saddle.point);
    return productIn(tm, this.matrix(tm, false), [...u, ...w], point.length).map((x, i) =>
      tm.add(x, tm.constant(point[i])),
    );
  }

  /** The parameters up to `reach`, and all offsets up to `thickness`. */
  extent(reach: number, thickness: number): [u: Models, e: Models] {
    const { tm, scales, graph } = this;
    const u = scales.map((_, j) => tm.variable(j, { lo: -reach, hi: reach }));
    return [u, graph.map(() => tm.constant({ lo: -thickness, hi: thickness }))];
  }

  /** Nothing unless the system is proved smooth throughout. */
  sample(reach: number, thickness: number): Sample | undefined {
    const { tm, saddle } = this;
    const [n, k] = [saddle.axes.length, saddle.dimension];
    const [u, e] = this.extent(reach, thickness);
    const { points, derivative, regularity } = this.follow(this.states(tm, u, e));
    const origin = unpack(saddle.point);
    const image = points[saddle.period].map((x, i) =>
      saddle.isFlow ? x : tm.sub(x, tm.constant(origin[i])),
    );
    if (regularity !== "smooth" || ![...image, ...derivative].every(tm.isDefined)) return undefined;
    const inverse = this.matrix(tm, true);
    const value = productIn(tm, inverse, image, n);
    const all = productIn(tm, inverse, productIn(tm, derivative, this.matrix(tm, false), n), n);
    const block = (top: boolean, left: boolean): Models =>
      all.filter((_, at) => at < k * n === top && at % n < k === left);
    return {
      u,
      along: value.slice(0, k),
      across: value.slice(k),
      blocks: {
        uu: block(true, true),
        uw: block(true, false),
        wu: block(false, true),
        ww: block(false, false),
      },
    };
  }

  private at(polynomials: Models, u: Models): Models {
    const { tm } = this;
    // Rounding is all that these remainders hold, and they bound it on [−1, 1] alone. Each stands for
    // errors in the coefficients, so beyond that it grows at most as the highest power does.
    const reach = Math.max(1, ...u.map((x) => norm(tm, [x])));
    const growth = tm.pown(tm.fromNumber(reach), this.saddle.order);
    return polynomials.map((x) => {
      const error = tm.mul(growth, tm.constant({ lo: -x.remainder, hi: x.remainder }));
      return tm.add(tm.compose({ ...x, remainder: 0 }, u), error);
    });
  }

  /** `a + b·c`, or `a − b·c`, where `b` has `rows` rows. */
  private combine(a: Models, sign: "add" | "sub", b: Models, c: Models, rows: number): Models {
    return productIn(this.tm, b, c, rows).map((x, at) => this.tm[sign](a[at], x));
  }

  /** Dg where E is measured: at u for a flow, and at the image for a map. */
  private tilt({ u, along }: Sample): Models {
    return this.at(this.dg, this.saddle.isFlow ? u : along);
  }

  /** The derivative of U along the graph. */
  private stretch({ u, blocks }: Sample): Models {
    return this.combine(blocks.uu, "add", blocks.uw, this.at(this.dg, u), u.length);
  }

  /** From a sample of the graph: how fast |u| grows on it, or under a stable map shrinks. */
  expansion(sample: Sample): number {
    const { tm, saddle } = this;
    const mean = this.stretch(sample).map((x) => this.mean(x));
    if (saddle.isFlow) return leastGrowth(tm, mean);
    return saddle.isStable ? subDown(1, greatestGain(tm, mean)) : subDown(leastGain(tm, mean), 1);
  }

  /**
   * From a sample of the tube: how fast |e| shrinks in it, or under a stable map grows.
   *
   * E(u, e) − E(u, 0) is the mean of ∂E/∂e along a segment, times e. A least gain does not survive a mean
   * of matrices, but e is in the remainders here, so at each u the models hold that mean too.
   */
  contraction(sample: Sample): number {
    const { tm, saddle, graph } = this;
    const { ww, uw } = sample.blocks;
    const inE = this.combine(ww, "sub", this.tilt(sample), uw, graph.length);
    if (saddle.isFlow) return leastGrowth(tm, inE.map(tm.neg));
    return saddle.isStable ? subDown(leastGain(tm, inE), 1) : subDown(1, greatestGain(tm, inE));
  }

  /** From a sample of the graph: bounds on |E| there, and on |E|/|u|. */
  defects(sample: Sample): [absolute: number, relative: number] {
    const { tm, saddle } = this;
    const { u, along, across, blocks } = sample;
    const m = across.length;
    const tilt = this.tilt(sample);
    const defect = saddle.isFlow
      ? this.combine(across, "sub", tilt, along, m)
      : this.at(this.g, along).map((x, i) => tm.sub(across[i], x));
    const rise = this.combine(blocks.wu, "add", blocks.ww, this.at(this.dg, u), m);
    let inU = this.combine(rise, "sub", tilt, this.stretch(sample), m);
    if (saddle.isFlow) {
      inU = this.combine(inU, "sub", this.at(this.derivatives(this.g, 2), u), along, inU.length);
    }
    return [
      norm(tm, defect),
      norm(
        tm,
        inU.map((x) => this.mean(x)),
      ),
    ];
  }

  /** From a sample of the tube: whether the flow leaves through every face of the parameters' box. */
  exitsBox({ along }: Sample): boolean {
    const { tm } = this;
    const onFace = (j: number, end: number) => {
      const face = along.map((_, i) => (i === j ? { lo: end, hi: end } : { lo: -1, hi: 1 }));
      return tm.bounds(tm.restrict(along[j], face), CAREFULLY);
    };
    return along.every((_, j) => onFace(j, 1).lo > 0 && onFace(j, -1).hi < 0);
  }
}
