// The sets that are propagated: thin points and curves, as Taylor models.
import type { Bounds } from "@enclose/core";
import { interval } from "@enclose/interval-nearest";
import { type TaylorModel, type TaylorModelArithmetic, taylorModels } from "@enclose/taylor-models";
import type { Proof } from "./prove.js";
import type { PropagationOptions } from "./types.js";

/** The thickness is carried as variables, which do not wrap, in up to this many directions. */
const MAX_OFFSETS = 3;
const MAX_SPLITS = 40;
const WHOLE = { lo: -1, hi: 1 };

export interface Arc {
  /** The states. The first variable runs along a curve, and the others across the tube. */
  readonly models: TaylorModel[];
  /** The time or the number of iterates since the start. */
  readonly age: number;
  readonly splits: number;
  /** For an arc that has not moved: makes a part of it afresh, without its truncation error. */
  readonly part?: (range: Bounds) => TaylorModel[];
}

interface Limits {
  readonly modelOrder: number;
  readonly tolerance: number;
  readonly maxLength: number;
}

/** The parameters along one curve, from its own parameter in [−1, 1]. */
type Path = (s: TaylorModel) => TaylorModel[];

export class Arcs {
  readonly tm: TaylorModelArithmetic;
  /** 1 for curves, and 0 for points. */
  readonly dimension: number;

  constructor(
    private readonly proof: Proof,
    private readonly limits: Limits,
  ) {
    const { local, tube } = proof;
    this.dimension = local.dimension - +tube.saddle.isFlow;
    const offsets = local.graph.length <= MAX_OFFSETS ? local.graph.length : 0;
    this.tm = taylorModels({
      variables: Math.max(this.dimension + offsets, 1),
      order: this.dimension === 0 ? 2 : limits.modelOrder,
    });
  }

  /** For a flow, the boundary of the local manifold's domain. For a map, all of it. */
  private paths(half: PropagationOptions["half"]): Path[] {
    const { fromNumber, mul, add, cos, sin, pi } = this.tm;
    const { local, tube } = this.proof;
    const signs = half === undefined ? [1, -1] : [half === "positive" ? 1 : -1];
    return signs.flatMap((sign): Path[] => {
      const end = fromNumber(sign);
      const outward = (s: TaylorModel) => mul(fromNumber(sign / 2), add(s, fromNumber(1)));
      if (!tube.saddle.isFlow) return [(s) => [outward(s)]];
      if (local.dimension === 1) return [() => [end]];
      if (local.domain === "box") {
        const edge =
          (side: number): Path =>
          (s) => [outward(s), fromNumber(side)];
        return [edge(-1), (s) => [end, s], edge(1)];
      }
      const angle = (s: TaylorModel) => mul(mul(pi(), fromNumber(0.5)), s);
      return [(s) => [mul(end, cos(angle(s))), sin(angle(s))]];
    });
  }

  start(half: PropagationOptions["half"]): Arc[] {
    const { tm, dimension } = this;
    const { graph, thickness } = this.proof.local;
    const across = { lo: -thickness, hi: thickness };
    const e = graph.map((_, j) =>
      graph.length <= MAX_OFFSETS ? tm.variable(dimension + j, across) : tm.constant(across),
    );
    return this.paths(half).map((path) => {
      const part = (range: Bounds) => this.proof.tube.states(tm, path(tm.variable(0, range)), e);
      return { models: part(WHOLE), age: 0, splits: 0, part };
    });
  }

  canSplit({ splits }: Arc): boolean {
    return this.dimension > 0 && splits < MAX_SPLITS;
  }

  /** Whether a curve is too long, or too bent for its order. */
  isCoarse(models: readonly TaylorModel[]): boolean {
    const { tm, limits } = this;
    if (this.dimension === 0) return false;
    const top = (x: TaylorModel, degree: number): number =>
      Math.abs(
        tm.coefficient(
          x,
          Array.from({ length: tm.variables }, (_, j) => (j === 0 ? degree : 0)),
        ),
      );
    return models.some(
      (x) =>
        !tm.isDefined(x) ||
        2 * top(x, 1) > limits.maxLength ||
        top(x, tm.order) + top(x, tm.order - 1) > limits.tolerance,
    );
  }

  /** The two halves of a curve, the later one first. The ends of all parts are exact. */
  split({ models, age, splits, part }: Arc): Arc[] {
    const { tm } = this;
    return [0.5, -0.5].map((centre) => {
      const side = { lo: centre - 0.5, hi: centre + 0.5 };
      const box = Array.from({ length: tm.variables }, (_, j) => (j === 0 ? side : WHOLE));
      if (!part) return { models: models.map((x) => tm.restrict(x, box)), age, splits: splits + 1 };
      const within = ({ lo, hi }: Bounds) => part({ lo: centre + lo / 2, hi: centre + hi / 2 });
      return { models: part(side), age, splits: splits + 1, part: within };
    });
  }

  /** A model in another algebra, with the same variable along the curve. The thickness joins the remainder. */
  flatten(x: TaylorModel, into: TaylorModelArithmetic): TaylorModel {
    if (!this.tm.isDefined(x)) return into.fromBounds({ lo: -Infinity, hi: Infinity });
    const terms = this.tm.terms(x).map(({ powers, coefficient }) => {
      const isAcross = powers.some((power, j) => j >= this.dimension && power > 0);
      // A term above the order goes to the remainder.
      const first = isAcross ? into.order + 1 : powers[0];
      return {
        powers: Array.from({ length: into.variables }, (_, j) => (j === 0 ? first : 0)),
        coefficient: interval(coefficient),
      };
    });
    return into.widen(into.fromTerms(terms), interval(x.remainder));
  }
}
