import type { Ball } from "@enclose/ball";
import { checkOptions, checkWhole } from "@enclose/core/checks";
import type { Model } from "@enclose/expression";
import { byName, MAX_ITERATES } from "../input.js";
import { midpoints, pack, unpack } from "../matrices.js";
import { mapOf, pieceOf } from "../system/index.js";
import { constantIn } from "../system/orbit-in.js";
import type { Box, ModelSettings } from "../system/types.js";
import {
  type Described,
  describe,
  type Guess,
  type LocalStop,
  linearisation,
  locate,
  type NotFound,
} from "./local.js";
import { type Balls, type DecimalBounds, isolatePrecisely, MAX_DIGITS } from "./precise.js";

export interface PeriodicPointOptions extends ModelSettings {
  /** Default: 1, a fixed point. */
  readonly period?: number;
  /** A point near enough for Newton's method. Text may have any number of digits. */
  readonly guess: Guess;
  /** Encloses the point to within 10^-digits, relatively above 1. Up to 1000. */
  readonly digits?: number;
}

export type PeriodicPointResult =
  | (Described & {
      readonly status: "verified";
      /** Boxes around the point and its next `period − 1` images. */
      readonly orbit: Box[];
      /** The point, if `digits` was given or doubles were not enough for the proof. */
      readonly precise?: Record<string, DecimalBounds>;
    })
  | NotFound<LocalStop | "too-wide">;

/**
 * Proves a periodic point of a map near a guess, whatever its stability, by interval Newton. Where
 * doubles fail it goes on in high precision.
 *
 * Guarantee: if verified, `box` holds a fixed point of the `period`-th iterate, for each value of the
 * parameters. It is the only one in `precise` if that is present, and otherwise the only one in `box`.
 *
 * @example
 * provePeriodicPoint("var x\nnext x = 4*x*(1 - x)", { period: 2, guess: { x: 0.35 } }); // (5 − √5)/8
 */
export function provePeriodicPoint(
  model: string | Model,
  options: PeriodicPointOptions,
): PeriodicPointResult {
  checkOptions(options, ["period", "guess", "digits", "file"]);
  const map = mapOf(model, options);
  const { names } = map;
  const { guess, digits } = options;
  const period = checkWhole("period", options.period ?? 1, 1, MAX_ITERATES);
  if (digits !== undefined) checkWhole("digits", digits, 1, MAX_DIGITS);
  const found = locate(map, guess, period);
  if ("box" in found && digits === undefined) {
    const { box } = found;
    const boxAt = (k: number): Box =>
      byName(names, unpack(k === 0 ? box : map.image(pieceOf(box), k).box));
    return {
      status: "verified",
      ...describe(map, found, period),
      orbit: Array.from({ length: period }, (_, k) => boxAt(k)),
    };
  }
  const start = "box" in found ? [...midpoints(found.box)] : names.map((name) => guess[name]);
  const startIn = (balls: Balls): Ball[] => start.map((value) => constantIn(balls, value));
  const precise = isolatePrecisely(map, startIn, period, digits ?? 0);
  if (!precise) {
    if ("status" in found) return found;
    const advice = `A point is proved, but not to ${digits} digits. Is a parameter a range? Leave out digits.`;
    return {
      status: "unverified",
      reason: "too-wide",
      advice,
      candidate: byName(names, start as number[]),
    };
  }
  const { balls, decimals, leastPeriod } = precise;
  const { points, derivative, regularity } = precise.orbit;
  const orbit = points.slice(0, period).map((point) => byName(names, point.map(balls.bounds)));
  return {
    status: "verified",
    box: orbit[0],
    leastPeriod,
    ...linearisation({ derivative: pack(derivative.map(balls.bounds)), regularity }),
    orbit,
    precise: byName(names, decimals),
  };
}
