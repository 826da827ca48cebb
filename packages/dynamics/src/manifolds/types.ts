import type { Budget, Unverified } from "@enclose/core";
import type { Value } from "@enclose/expression";
import type { Polynomial, TaylorModel, Term } from "@enclose/taylor-models";
import type { Guess, LocalStop } from "../periodic/local.js";
import type { Box, ModelSettings } from "../system/types.js";

export interface ManifoldOptions extends ModelSettings {
  /** A point near the equilibrium of a flow, or the periodic point of a map. */
  readonly guess: Guess;
  readonly kind: "stable" | "unstable";
  /** For a map: the point's period. The manifold is that of this iterate. Default: 1. */
  readonly period?: number;
  /** The degree of the polynomials. Default: 20. */
  readonly order?: number;
  /** How far the parameters' range [−1, 1] reaches along each tangent axis. One number serves for all. */
  readonly scales?: number | readonly number[];
}

/** Coordinates `(u, w)` in which the state is `point + Σ axes[j]·scales[j]·u[j] + Σ axes[dimension + j]·w[j]`. */
export interface Frame {
  /** The number of parameters `u`. */
  readonly dimension: number;
  /**
   * Approximate eigenvectors whose largest component is 1, or the real and imaginary parts of a complex
   * one. The tangent ones come first, from the fastest to the slowest.
   */
  readonly axes: number[][];
  /** The approximate eigenvalue of each axis. */
  readonly eigenvalues: { re: number; im: number }[];
  readonly scales: number[];
}

export type FrameStop =
  | LocalStop
  /** An eigenvalue is neutral, or too nearly so. */
  | "not-hyperbolic"
  | "not-diagonalisable"
  /** No eigenvalue is of the kind asked for. */
  | "no-manifold"
  | "overflow";

export interface ManifoldPolynomialOptions extends ManifoldOptions {
  /**
   * `"gamma"`, the default, keeps `dynamics` linear but for resonant terms. `"p"` makes the manifold a
   * graph over its tangent space.
   */
  readonly convention?: "gamma" | "p";
  /** A divisor under this share of its eigenvalue counts as a resonance. Default: 1e-6. */
  readonly resonanceTolerance?: number;
}

/** A term of one of the polynomials in `dynamics`. */
export interface Resonance extends Pick<Term<number>, "powers"> {
  readonly coordinate: number;
}

export interface ManifoldPolynomial extends Frame {
  readonly status: "approximate";
  readonly point: Record<string, number>;
  /** Each state, as a polynomial in the parameters. */
  readonly polynomials: Record<string, Polynomial>;
  /** The same in the coordinates `(u, w)`: γ. */
  readonly coordinates: Polynomial[];
  /** The map or the field on the parameters: P. */
  readonly dynamics: Polynomial[];
  readonly resonances: Resonance[];
  /** The largest coefficient of f∘γ − γ∘P, or for a flow of F∘γ − Dγ·P, up to the order. */
  readonly defect: number;
}

export interface ManifoldProofOptions extends ManifoldOptions {
  /** The radius of the tube to prove. Default: about the least that can be. */
  readonly thickness?: number;
  /** The slope of the cone around the graph, which is at least the thickness. Default: searched for. */
  readonly slope?: number;
}

export interface LocalManifold extends Frame {
  readonly status: "verified";
  /** Holds the equilibrium or periodic point, and no other. */
  readonly point: Box;
  /** The parameters that the proof is for: all of [−1, 1]^dimension, or those of Euclidean length up to 1. */
  readonly domain: "box" | "ball";
  /** At each parameter of the domain, these hold a point of the manifold. */
  readonly models: Record<string, TaylorModel>;
  /** Their largest remainder. */
  readonly error: number;
  /** That point has the coordinates `(u, w)`, with `w` within `thickness` of `graph(u)` in Euclidean length. */
  readonly graph: Polynomial[];
  readonly thickness: number;
  readonly slope: number;
}

export type ProofStop =
  | FrameStop
  /** Every eigenvalue is of the kind asked for, so the manifold fills a neighbourhood. */
  | "not-a-saddle"
  | "tube-fails"
  | "cone-fails";

export type ManifoldResult = LocalManifold | Unverified<ProofStop>;

export interface PropagationOptions
  extends ManifoldProofOptions,
    Budget<{ readonly pieces: number; readonly waiting: number }> {
  /** For a flow: how long to follow the rim. A stable manifold is followed backward for this long. */
  readonly to?: number | string;
  /** For a map: how many times to apply its `period`-th iterate. */
  readonly iterates?: number;
  /** Follows only the part on which the first parameter has this sign. */
  readonly half?: "positive" | "negative";
  /** Ranges for some or all coordinates. What leaves them is dropped. */
  readonly region?: Readonly<Record<string, Value>>;
  /** The order of the models along an arc. Default: 12. */
  readonly modelOrder?: number;
  /** An arc is split once its highest terms exceed this. Default: 1e-12. */
  readonly tolerance?: number;
  /** Or once it is wider than this. Default: a sixteenth of the region's longest side, if there is one. */
  readonly maxLength?: number;
  /** The most pieces and arcs in all. Default: 100,000. */
  readonly maxBoxes?: number;
}

/** A patch of the manifold, in as many variables as it has dimensions. For a flow the last is the time. */
export interface ManifoldPiece {
  /** At each point of [−1, 1]^dimension, these hold a point of the manifold. */
  readonly models: Record<string, TaylorModel>;
  readonly box: Box;
  /** The largest remainder. */
  readonly error: number;
  /** For a flow, the times since the rim at which the last variable is −1 and 1. For a map, the iterates twice. */
  readonly span: readonly [number, number];
}

export type PropagationStop = "time-limit" | "stopped" | "box-limit" | "stalled" | "domain-error";

export type PropagationResult =
  | {
      readonly status: "verified";
      readonly local: LocalManifold;
      readonly pieces: ManifoldPiece[];
      /** The largest error of a piece. */
      readonly error: number;
      /** How many arcs left the region. */
      readonly dropped: number;
    }
  | (Unverified<ProofStop | PropagationStop> & {
      /** What was proved, if the local manifold was. These pieces lie on the manifold, but leave gaps. */
      readonly partial?: { readonly local: LocalManifold; readonly pieces: ManifoldPiece[] };
    });
