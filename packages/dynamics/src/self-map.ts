// Fixed points by Brouwer's and Banach's theorems, on a set of the caller's size.

import { ballArithmetic } from "@enclose/ball";
import { EncloseError, type Unverified } from "@enclose/core";
import { checkOptions, checkWhole, refuseValue } from "@enclose/core/checks";
import type { Model } from "@enclose/expression";
import type { SearchBudget, Stop } from "@enclose/optimize/search";
import { byName, endsOf, MAX_ITERATES, nearPoint } from "./input.js";
import type { Guess } from "./periodic/local.js";
import { type DecimalBounds, decimalsOf, MAX_DIGITS, polishIn } from "./periodic/precise.js";
import { bySubdivision, byTaylorModels } from "./self-map/methods.js";
import type { NormBounds } from "./self-map/norms.js";
import { eigenFrame, placeIn, preconditionedFrame } from "./self-map/operator.js";
import { mapOf } from "./system/index.js";
import { constantIn, orbitIn } from "./system/orbit-in.js";
import type { Box, ModelSettings } from "./system/types.js";

/** Below this radius, rounding in doubles takes a visible share of the set. */
const LEAST_DOUBLE_RADIUS = 1e-8;
/** The digits carried beyond those of the radius. */
const SPARE_DIGITS = 20;
const MAX_ORDER = 40;
const MAX_HALVED_AXES = 12;

export interface SelfMapOptions extends ModelSettings, SearchBudget {
  /** Default: 1. */
  readonly period?: number;
  /** The set's centre is found from here by Newton's method. */
  readonly guess: Guess;
  /** The set's half-width along each of its unit axes. */
  readonly radius: number | string;
  /**
   * `"eigen"`, the default: the iterate F itself, on a set along its eigenvectors, for an attracting
   * point. `"preconditioned"`: C_A F = A(F − id) + id on a box, for a point of any stability.
   */
  readonly operator?: "eigen" | "preconditioned";
  /** Default: `"taylor-model"`. Only `"subdivision"` takes a budget; its `maxBoxes` defaults to a million. */
  readonly method?: "taylor-model" | "subdivision";
  /** Of the Taylor models. Default: 10. */
  readonly order?: number;
  /** The working precision. Default: doubles for a radius from 1e-8, or else 20 digits beyond the radius. */
  readonly digits?: number;
}

export type SelfMapResult =
  | {
      readonly status: "verified";
      readonly method: "taylor-model" | "subdivision";
      /** Boxes around the set, in doubles and in decimals. */
      readonly box: Box;
      readonly precise: Record<string, DecimalBounds>;
      /** The set's axes, as columns. */
      readonly axes: number[][];
      /** The image lies in the set shrunk about its centre by this factor, which is below 1. */
      readonly reach: number;
      /** Each bounds the operator's derivative throughout the set, in the set's coordinates. */
      readonly norms: NormBounds;
      /** Whether the set is proved to hold only one fixed point, and to be drawn to it by F. */
      readonly unique: boolean;
      readonly attracting: boolean;
      readonly boxes: number;
    }
  | (Unverified<Stop | "not-inside" | "singular"> & {
      /** The bound found on the image's size, as a multiple of the set's. */
      readonly overreach?: number;
    });

function checkMethod(
  { operator = "eigen", method = "taylor-model", radius, digits }: SelfMapOptions,
  n: number,
): number {
  if (operator !== "eigen" && operator !== "preconditioned")
    refuseValue("operator", '"eigen" or "preconditioned"', operator);
  if (method !== "taylor-model" && method !== "subdivision")
    refuseValue("method", '"taylor-model" or "subdivision"', method);
  if (digits !== undefined) checkWhole("digits", digits, 1, MAX_DIGITS);
  if (method === "subdivision" && n > MAX_HALVED_AXES) {
    throw new EncloseError(
      "limit-exceeded",
      `subdivision takes up to ${MAX_HALVED_AXES} coordinates, not ${n}`,
    );
  }
  const [first, last] = endsOf("radius", radius);
  if (!(first.lo >= 1e-300 && last.lo <= first.hi))
    refuseValue("radius", "one number, from 1e-300 up", radius);
  return first.lo;
}

const PROVE_SELF_MAP_OPTIONS = [
  "period",
  "guess",
  "radius",
  "operator",
  "method",
  "order",
  "digits",
  "file",
  "maxBoxes",
  "onBox",
  "timeLimit",
  "onProgress",
  "signal",
] as const;

/**
 * Proves that a small set about a periodic point is mapped into itself, and bounds the derivative on it.
 *
 * Guarantee: if verified, the set holds a fixed point of the `period`-th iterate, and lies in `box` and in
 * `precise`. If `unique`, the set holds no other. If `attracting`, all of the set converges to it.
 *
 * Source: Wittig, "Rigorous High-Precision Enclosures of Fixed Points and Their Invariant Manifolds" (2012),
 * sections 4.1 to 4.3.1.
 */
export function proveSelfMap(model: string | Model, options: SelfMapOptions): SelfMapResult {
  checkOptions(options, PROVE_SELF_MAP_OPTIONS);
  const map = mapOf(model, options);
  const { names } = map;
  const n = names.length;
  const {
    guess,
    radius,
    operator = "eigen",
    method = "taylor-model",
    maxBoxes = 1_000_000,
  } = options;
  const size = checkMethod(options, n);
  const period = checkWhole("period", options.period ?? 1, 1, MAX_ITERATES);
  const order = checkWhole("order", options.order ?? 10, 1, MAX_ORDER);
  nearPoint("guess", guess, names);
  const needed = Math.max(0, Math.ceil(-Math.log10(size))) + SPARE_DIGITS;
  const digits = options.digits ?? (size < LEAST_DOUBLE_RADIUS ? needed : undefined);

  const balls = ballArithmetic({ digits: Math.max(needed, digits ?? 0) });
  const z = polishIn(
    balls,
    map,
    names.map((name) => constantIn(balls, guess[name])),
    period,
  );
  const derivative = Float64Array.from(orbitIn(map, balls, period)(z).derivative, balls.toNumber);
  const frame =
    derivative.every(Number.isFinite) &&
    (operator === "eigen" ? eigenFrame : preconditionedFrame)(derivative, n);
  if (!frame) {
    const advice =
      "At the centre the derivative is undefined, or has a multiplier of 1. Try another guess.";
    return { status: "unverified", reason: "singular", advice };
  }
  const setting = { map, period, centre: z.map(balls.toRational), radius, frame };
  const { timeLimit, onProgress, signal, onBox } = options;
  const { reach, norms, boxes, stop } =
    method === "subdivision"
      ? bySubdivision(setting, { timeLimit, onProgress, signal, onBox, maxBoxes }, digits)
      : byTaylorModels(setting, order, digits);
  if (stop) {
    return {
      status: "unverified",
      reason: stop,
      advice: `The subdivision ended after ${boxes} boxes. Try Taylor models.`,
    };
  }
  if (!(reach < 1)) {
    const other = operator === "eigen" ? ', or the "preconditioned" operator' : "";
    const advice = `The set is not proved to be mapped into itself. Try a smaller radius${other}.`;
    return { status: "unverified", reason: "not-inside", advice, overreach: reach };
  }
  const set = placeIn(
    balls,
    setting,
    names.map(() => balls.fromBounds({ lo: -1, hi: 1 })),
  );
  const unique = Math.min(norms.spectral, norms.rows, norms.diagonal) < 1;
  return {
    status: "verified",
    method,
    box: byName(names, set.map(balls.bounds)),
    precise: byName(
      names,
      set.map((x) => decimalsOf(balls, x, needed - SPARE_DIGITS + 6)),
    ),
    axes: names.map((_, i) => [...frame.axes.lo.subarray(i * n, (i + 1) * n)]),
    ...{ reach, norms, unique, attracting: unique && operator === "eigen", boxes },
  };
}
